"""Weather, and how tables are read."""

from ..values import Option, flag, path, text

TABLES = {
    "weather": Option(path, "FILE", "a table that drives atmospheric"),
    "weather_rain": Option(text, "COLUMN", "its column of rain"),
    "weather_evaporation": Option(text, "COLUMN", "its column of potential evaporation"),
    "weather_time": Option(text, "COLUMN", "its column of dates or times (the first)"),
    "weather_unit": Option(text, "UNIT", "of the rates (as in the header, or else mm/d)"),
    "weather_date_order": Option(text, "ORDER", "dmy or mdy, where the dates leave it open"),
    "weather_uneven": Option(flag, "", "a long interval is meant, and is no gap"),
    "table_decimal": Option(text, "MARK", "point or comma, where a table leaves it open"),
}
