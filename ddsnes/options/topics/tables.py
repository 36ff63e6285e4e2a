"""Weather, and how tables are read."""

from ..values import Option, flag, path, several, text

TABLES = {
    "weather": Option(path, "FILE", "a table that drives atmospheric; also BOOK.xlsx[:SHEET]"),
    "weather_rain": Option(text, "COLUMN", "its column of rain, by name or number"),
    "weather_evaporation": Option(text, "COLUMN", "its column of potential evaporation"),
    "weather_transpiration": Option(text, "COLUMN", "its column of potential transpiration"),
    "weather_leaf_area": Option(text, "COLUMN", "its column of the leaf area index"),
    "weather_root_depth": Option(text, "COLUMN", "its column of the roots' depth"),
    "weather_limiting_head": Option(text, "COLUMN", "its column of the limiting head"),
    "weather_unit": Option(text, "UNIT", "mm, in/d, 0.1mm, ... or COLUMN=UNIT,... (the header's)"),
    "weather_start": Option(text, "DATE", "the date or time of t = 0 (the first)"),
    "weather_end": Option(text, "DATE", "the run's last day, or its end as a date and time"),
    "weather_select": Option(text, "COLUMN=VALUE", "only those rows, such as one station's"),
    "weather_fill": Option(text, "HOW", "what is missing: dry (no rain) or linear (refused)"),
    "weather_missing": Option(several(text), "CODE,...", "more marks of a missing value; or none"),
    "weather_trace": Option(several(text), "CODE,...", "marks of a trace, which is read as 0"),
    "weather_time": Option(
        text, "COLUMN,...", "the columns of the time, largest part first; or rows"
    ),
    "weather_time_unit": Option(text, "UNIT", "of times that are numbers: d, h, 10min, ..."),
    "weather_stamp": Option(
        text, "WHICH", "a row's time is the start or end of its interval (start)"
    ),
    "weather_timezone": Option(text, "ZONE", "of a clock with daylight saving, as Europe/Berlin"),
    "weather_date_order": Option(text, "ORDER", "dmy, mdy or ymd, where the dates leave it open"),
    "weather_date_format": Option(text, "FORMAT", "of %Y %y %m %b %d %j %H %M %S; or serial, unix"),
    "weather_uneven": Option(flag, "", "a long interval is meant, and is no gap"),
    "table_decimal": Option(text, "MARK", "point or comma, where a table leaves it open"),
}
# A restart may add these, since a longer run or a stricter release may meet a doubt in the table.
SETTLING = {
    f"weather_{name}"
    for name in ("unit", "time_unit", "timezone", "uneven", "fill", "missing", "trace")
}
