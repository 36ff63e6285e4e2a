"""The kinds of weather file that people download. Each holds the same twelve rows of rain."""

import re
import shlex
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from support import cli, simulate

import ddsnes
from ddsnes.cli.weather import course, value_of, weather
from ddsnes.options.given import Options
from ddsnes.options.sources import parse
from ddsnes.series import stairs_of

RAIN = [0, 3.2, 0, 11.5, 0.4, 0, 0, 7.1, 2.3, 0, 5.6, 0.9]  # mm
DAY, HOUR = 24, 1
SOIL = {"length": "cm", "time": "d", "head": "cm", "w": "cm2 d-1"}
GROUND = {"length": "m", "time": "s", "temperature": "degC", "w": "W m-1"}


def table(head, row, hours=DAY, start=datetime(2021, 12, 26), change=None):
    """`row` is a format of the moment t, its end e, the rain r, its tenths n and the count k."""
    lines = []
    for k, r in enumerate(RAIN):
        t, e = (start + timedelta(hours=hours * (k + j)) for j in (0, 1))
        lines.append(row.format(t=t, e=e, r=r, n=round(10 * r), k=k, one=k + 1, serial=44222 + k))
    for index, line in (change or {}).items():
        lines[index] = line
    return "\n".join([*[head] * bool(head), *filter(None, lines)]) + "\n"


def options(line):
    return Options(parse(shlex.split(line, comments=True)))


def means(series, edges):
    pairs = zip(edges[:-1], edges[1:], strict=True)
    return np.array([stairs_of(series).mean(a, b) for a, b in pairs])


def depths(text, line="", hours=DAY, count=12, which=0):
    """The millimetres in each interval."""
    Path("w.txt").write_text(text)
    series = weather(SOIL, options(f"-weather w.txt -weather_rain rain {line}"))[which]
    return 10 * hours / 24 * means(series, np.arange(count + 1) * hours / 24)


LEGEND = "SOURCE: a, b\n\nRAIN = sum (in 0.1 mm) (-1 for <0.05 mm)\n\n# STN,YYYYMMDD, T, RAIN\n"
LOGGER = '"TOA5","Site","CR1000","1"\n"TIMESTAMP","N","Rain"\n"TS","RN","mm"\n"","","Tot"'
BLOCKS = "Name;Number\nSite;62060\n\nFrom;To;Height;Lat\n1945-01-01;2024-03-31;46.0;59.4\n\n"
READ = {
    "depth a day": (table("date,rain (mm)", "{t:%F},{r}"), "", DAY),
    "depth an hour": (table("time,rain (mm)", "{t:%FT%R},{r}", HOUR), "", HOUR),
    "unit in the name": (table("time,Rain_mm", "{t:%FT%R},{r}", HOUR), "-weather_rain 2", HOUR),
    "unit after a comma": (table('#,Date,"Rain, mm (S/N: 7)"', "{k},{t:%F},{r}"), "", DAY),
    "tenths after the name": (table("date,rain 0.1 mm", "{t:%F},{n}"), "-weather_rain 2", DAY),
    "a fraction": (table("date,Regen 1/10 mm", "{t:%F},{n}"), "-weather_rain 2", DAY),
    "tenths in words": (table("# rain = sum in tenths of mm\ndate,rain", "{t:%F},{n}"), "", DAY),
    "a column of AM and PM": (
        table("date,time,,rain (mm)", "{t:%F,%I:%M,%p},{r}", HOUR, datetime(2021, 12, 26, 7)),
        "",
        HOUR,
    ),
    "hours": (table("hour,rain (mm/h)", "{k},{r}"), "", HOUR),
    "days from one": (table("day,rain (mm/d)", "{one},{r}"), "", DAY),
    "since a date": (table("t (hours since 2021-01-01),rain (mm)", "{one},{r}"), "", HOUR),
    "saved by NumPy": (table("# year doy rain(mm)", "2.021000e+03 {one:e} {r:e}"), "", DAY),
    "units among dashes": (table("year,doy,sun,rain (mm)\n-,-,s,-", "{t:%Y,%j},7,{r}"), "", DAY),
    "serial dates": (table("date,rain (mm/d)", "{serial},{r}"), "", DAY),
    "legend": (table(LEGEND, " 901,{t:%Y%m%d},  ,{n}", change={2: "901,20211228,,-1"}), "", DAY),
    "station first": (
        table("ID;DAY; RAIN;eor", "19990101;{t:%Y%m%d}; {r};eor"),
        "-weather_unit mm",
        DAY,
    ),
    "start and end": (
        table(
            "# Site,,\nTIMESTAMP_END,TIMESTAMP_START,rain", "{e:%Y%m%d%H%M},{t:%Y%m%d%H%M},{r}", 0.5
        ),
        "-weather_unit mm",
        0.5,
    ),
    "year, month, day": (
        table("-BEGIN-\nrain     Rain (mm/day)\n-END-\nYEAR,MO,DY,rain", "{t:%Y,%m,%d},{r}"),
        "",
        DAY,
    ),
    "day of year": (table("Tile: 9\n\nyear,yday,rain (mm/day)", "{t:%Y.0,%j.0},{r}"), "", DAY),
    "stars": (
        table("*--\n* A: b\nSt,DD,MM,YYYY,Rain", "'9',{t:%d,%m,%Y},{r}"),
        "-weather_unit mm/d",
        DAY,
    ),
    "logger": (table(LOGGER, '"{t:%F %T}",{k},{r}', HOUR), "", HOUR),
    "row of units": (table("date,rain\nyyyy-mm-dd,mm", "{t:%F},{r}"), "-weather_unit mm/d", DAY),
    "blocks above": (table(BLOCKS + "Datum;Rain (mm);Quality;;Note", "{t:%F};{r};G"), "", DAY),
    "total below": (table("date,rain (mm)", "{t:%F},{r}") + "Total,31\nSource: us\n", "", DAY),
    "remark below the names": (table("date,rain (mm)\n# checked, twice", "{t:%F},{r}"), "", DAY),
    "names with spaces": (
        table("Day of obs  Air T  rain mm", "{t:%F}  {k}  {r}"),
        "-weather_rain 3",
        DAY,
    ),
    "spaces and decimal commas": (table("date rain (mm)", "{t:%F} {r}").replace(".", ","), "", DAY),
    "blank beside the rain": (
        table(
            "date        tmax  rain (mm)", "{t:%F}  21.5  {r:9}", change={4: f"2021-12-30{0.4:17}"}
        ),
        "",
        DAY,
    ),
    "trace as a letter": (
        table("date,rain (mm)", "{t:%F},{r}", change={0: "2021-12-26,T"}),
        "",
        DAY,
    ),
    "no header": (
        table("", "7 {t:%Y%m%d %H%M} {r}", HOUR),
        "-weather_rain 4 -weather_time 2,3 -weather_unit mm",
        HOUR,
    ),
    "own names": (table("J;T;rain (mm)", "{t:%Y;%j};{r}"), "-weather_time J,T", DAY),
    "own format": (table("d,rain (mm)", "{t:%d%m%Y},{r}"), "-weather_date_format %d%m%Y", DAY),
    "no times": (table("rain (mm)", "{r}"), "-weather_time rows -weather_time_unit 30min", 0.5),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", READ)
def test_it_is_read(kind, capsys):
    assert depths(*READ[kind]) == pytest.approx(RAIN)
    assert ", 31 mm in all" in capsys.readouterr().out


def daily(cell):
    return table("date,rain (mm/d)", "{t:%F},{r}", change={5: f"2021-12-31,{cell}"})


def local(*clock):
    rows = [f"{time},{rain}" for time, rain in zip(clock, RAIN, strict=True)]
    return "\n".join(["time,rain (mm/h)", *rows])


WET = table("date,rain (mm/d)", "{t:%F},{r}", change=dict.fromkeys((2, 5, 6, 9), ""))
BLANK = table(
    "date        rain(mm/d)  tmax", "{t:%F}  {r:10}  21.5", change={5: f"2021-12-31{21.5:18}"}
)
CITIES = table("city,date,rain (mm)", "Den Haag,{t:%F},{r}") + table("", "Bern,{t:%F},1")
YEARS = table("date,rain (mm)", "{t:%F},{r}", start=datetime(1999, 1, 26)).replace(
    "1999-02", "1987-02"
)
REFUSED = {
    "wet days only": (WET, "line 4: there is a gap between", DAY),
    "blank in aligned columns": (BLANK, "line 7: a value is missing", DAY),
    "-999": (daily(-999), "line 7: -999 .* missing value", DAY),
    "9999.9": (daily(9999.9), "line 7: 9999.9 .* missing value", DAY),
    "NetCDF's fill": (daily("9.97e36"), "line 7: .* missing value", DAY),
    "trace": (daily(-1), "line 7: -1 .* trace", DAY),
    "no unit": (table("time,rain", "{t:%F %T},{r}", HOUR), "has no unit, and a row each 1 h", HOUR),
    "a mere count": (table("step,rain (mm/h)", "{k},{r}"), "unit of the times", HOUR),
    "time, but in what": (table("time,rain (mm/h)", "{k},{r}"), "unit of the times", HOUR),
    "late start": (table("doy,rain (mm)", "1{k:02},{r}"), "starts at t = 100", DAY),
    "short year": (table("date,rain (mm)", "{t:%d/%m/%y},{r}"), "line 2: .* ambiguous", DAY),
    "year and day": (table("@DATE rain (mm)", "{t:%y%j} {r}"), "'21360' is ambiguous", DAY),
    "spring": (local(*(f"2021-03-28 {h}:00" for h in (0, 1, *range(3, 13)))), "daylight", HOUR),
    "autumn": (local(*(f"2021-11-07 {h}:00" for h in (0, 1, *range(1, 11)))), "daylight", HOUR),
    "two stations": (CITIES, "line 14: .* not later", DAY),
    "typical year": (YEARS, "line 8: .* not later", DAY),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusals_first_hint_reads_it_rightly(kind):
    text, message, hours = REFUSED[kind]
    with pytest.raises(ddsnes.InputError, match=re.compile(message, re.DOTALL)) as refusal:
        depths(text, "", hours)
    assert depths(text, str(refusal.value).splitlines()[1], hours) == pytest.approx(RAIN)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (daily(0), "-weather_unit cm/d", "contradicts column 'rain"),
        (READ["depth an hour"][0], "-weather_unit mm/d", "contradicts column 'rain"),
        (READ["legend"][0], "-weather_unit mm", "contradicts column 'RAIN'"),
        (READ["hours"][0], "-weather_time_unit d", "contradicts column 'hour'"),
        (daily(0).replace("mm/d", "W/m2"), "-weather_unit mm", "no depth of water"),
        (REFUSED["spring"][0], "-weather_uneven", "daylight saving"),
        (REFUSED["spring"][0], "-weather_timezone Mars/Olympus", "unknown time zone"),
        (daily("1.2.3"), "-weather_fill dry", "line 7: '1.2.3'"),
        (daily(0), "-weather_start 2021-12-01", "runs from 2021-12-26 to 2022-01-06"),
        (daily(0), "-weather_fill wet", "unknown fill"),
        ("day rain t\n0 1 20\n1 21\n2 0 22\n", "", "line 3: 2 values stand under 3"),
    ],
)
def test_what_cannot_be_right_is_refused(text, line, message):
    with pytest.raises(ddsnes.InputError, match=message):
        depths(text, line)


def test_only_wet_days_at_nearly_even_steps():
    text = "date,rain (mm/d)\n" + "".join(f"2021-05-{d:02},1\n" for d in (1, 3, 5, 8, 10))
    assert depths(text, "-weather_fill dry", count=10).sum() == pytest.approx(5)


def test_each_column_has_its_own_unit():
    text = table("time,rain,pet (mm/d)", "{t:%FT%R},{r},2.4", HOUR)
    line = "-weather_evaporation pet -weather_unit rain=mm"
    assert depths(text, line, HOUR) == pytest.approx(RAIN)
    assert depths(text, line, HOUR, which=1) == pytest.approx([0.1] * 12)


def test_filling_is_reported(capsys):
    text = "date,rain (mm),pet (mm)\n2021-05-01,2,1\n2021-05-02,NA,-999\n2021-05-04,4,4\n"
    line = "-weather_evaporation pet -weather_fill"
    assert depths(text, f"{line} dry", count=4, which=1) == pytest.approx([1, 2, 3, 4])
    assert capsys.readouterr().out == (
        "weather     w.txt: 3 rows of 1 d from 2021-05-01 to 2021-05-04 by 'date'; "
        "rain 'rain' in mm, 6 mm in all (2 d filled with 0 mm); "
        "evaporation 'pet' in mm, 10 mm in all (2 d filled with 5 mm)\n"
    )
    assert depths(text, f"{line} linear", count=4) == pytest.approx([2, 8 / 3, 10 / 3, 4])


def test_a_value_that_looks_like_a_code_can_be_kept():
    assert depths(daily(99.9), "-weather_missing none")[5] == pytest.approx(99.9)
    assert depths(daily("lost"), "-weather_missing lost -weather_fill dry") == pytest.approx(RAIN)


def test_a_stamp_that_ends_its_interval(capsys):
    text = "time,rain (mm)\n2021-05-01 01:00,1\n2021-05-01 02:00,2\n2021-05-01 05:00,6\n"
    assert depths(text, "-weather_stamp end -weather_uneven", HOUR, 5) == pytest.approx(
        [1] + [2] * 4
    )
    assert depths(text, "-weather_stamp end -weather_fill dry", HOUR, 5) == pytest.approx(
        [1, 2, 0, 0, 6]
    )
    assert "from 2021-05-01 to 2021-05-01T05:00" in capsys.readouterr().out


def test_hours_that_run_to_24_end_their_intervals(capsys):
    rows = [f"202105{day:02},{hour},1" for day in (1, 2) for hour in range(1, 25)]
    depths("\n".join(["YYYYMMDD,HH,rain (mm)", *rows]), hours=HOUR)
    assert "48 rows of 1 h from 2021-05-01 to 2021-05-02 " in capsys.readouterr().out


def test_faults_outside_the_chosen_dates_do_not_count():
    assert depths(daily("NA"), "-weather_start 2022-01-01", count=6) == pytest.approx(RAIN[6:])
    assert depths(daily("NA"), "-weather_end 2021-12-30", count=5) == pytest.approx(RAIN[:5])


def test_monthly_depths():
    Path("w.txt").write_text("year,month,rain (mm)\n2023,12,31\n2024,1,62\n2024,2,87\n")
    series = ddsnes.read_series("w.txt", "rain", unit="mm/d")
    assert means(series, [0, 31, 62, 91]) == pytest.approx([1, 2, 3])


def test_years_of_365_days(capsys):
    rows = [f"{year},{day},1" for year in (2020, 2021) for day in range(1, 366)]
    found = depths("\n".join(["year,yday,rain (mm)", *rows]), count=731)
    assert (found.sum(), found[365]) == pytest.approx((730, 0))
    assert "365 days" in capsys.readouterr().out


def test_a_running_total_is_pointed_out():
    rows = [f"2021-05-{day:02},{day // 3}" for day in range(1, 31)]
    with pytest.warns(UserWarning, match="running total"):
        depths("\n".join(["date,rain (mm)", *rows]))


def test_a_workbook():
    book = openpyxl.Workbook()
    rows = [[datetime(2021, 1, 1 + k), rain] for k, rain in enumerate(RAIN)]
    for row in (["Latitude", "Height"], [51.97, 7], ["DAY", "RAIN"], ["date", "mm"], *rows):
        book.active.append(row)
    book.create_sheet("Notes").append([1, 2])
    book.save("w.xlsx")
    with pytest.raises(ddsnes.InputError, match="as w.xlsx:Sheet or w.xlsx:Notes"):
        ddsnes.read_series("w.xlsx")
    series = ddsnes.read_series("w.xlsx:Sheet", unit="mm/d")
    assert means(series, range(13)) == pytest.approx(RAIN)
    Path("w.xlsx").write_bytes(Path("w.xlsx").read_bytes()[:2000])
    with pytest.raises(ddsnes.InputError, match="damaged"):
        ddsnes.read_series("w.xlsx")


@pytest.mark.parametrize(
    ("header", "units", "quantity", "expected"),
    [
        ("time (d),q (mm/d)", SOIL, "flux", 0.2),
        ("time (h),q (mm)", SOIL, "flux", 4.8),
        ("time,head_m", SOIL, "head", 200),
        ("time,head (kPa)", SOIL, "head", 20.394),
        ("time,flux_in", SOIL, "flux", 2),
        ("time,T (K)", GROUND, "temperature", -271.15),
        ("time,T (°F)", GROUND, None, -16.6667),
        ("time,c (kW m-2 K-1)", GROUND, None, 2000),
        ("time,q (kW/m²)", GROUND, "flux", 2000),
        ("time,q (mm/d)", {}, "flux", 2),
        ("time,suction", SOIL, "head", -2),
        ("time,Soil water tension (m)", SOIL, None, -200),
        ("time,pF", SOIL, "head", -100),
        ("time,h (pF)", SOIL, None, -100),
        ("time,tension", {}, None, 2),
    ],
)
def test_a_boundarys_unit_counts(header, units, quantity, expected):
    Path("b.csv").write_text(f"{header}\n0,2\n1,2\n2,2\n")
    series = value_of("b.csv", units, options(""), quantity)
    assert means(series, [0, 0.1]) == pytest.approx(expected, rel=1e-4)


def test_a_name_is_a_unit_of_time_only_in_a_model_with_units():
    Path("b.csv").write_text("hour,h\n0,1\n24,2\n48,3\n")
    assert means(value_of("b.csv", SOIL, options("")), range(4)) == pytest.approx([1, 2, 3])
    assert means(value_of("b.csv", {}, options("")), [0, 24, 48]) == pytest.approx([1, 2])


def test_a_tensiometers_record_holds_a_side_below_saturation():
    Path("b.csv").write_text("t,suction (hPa)\n0,98.0665\n1,\n2,98.0665\n")
    line = "-model soil -domain 0,2 -cells 2 -t_end 3 -initial_head -50 -weather_fill linear"
    with pytest.warns(UserWarning, match="filled"):
        heads = simulate(f"{line} -bc_bottom head:b.csv")["head", -1]
    assert heads == pytest.approx([-100.5, -101.5], abs=0.05)


def test_a_limiting_head_may_be_a_pf():
    Path("w.csv").write_text("day,pet (cm/d),pF\n0,1,3\n1,1,4\n")
    given = options("-weather w.csv -weather_evaporation pet -weather_limiting_head pF")
    assert means(course("limiting_head", SOIL, given), range(3)) == pytest.approx([-1e3, -1e4])


def test_a_boundarys_faults():
    Path("b.csv").write_text("t,theta\n0,0.3\n1,0.2\n2,0.3\n")
    with pytest.raises(ddsnes.InputError, match="is no head"):
        value_of("b.csv", SOIL, options(""), "head")
    Path("b.csv").write_text("t,h (mm/d)\n0,-50\n1,-60\n2,-70\n")
    with pytest.raises(ddsnes.InputError, match="is in mm/d, but the run needs cm"):
        value_of("b.csv", SOIL, options(""), "head")
    Path("b.csv").write_text("t,h\n0,-50\n1,-9999\n2,-70\n")
    with pytest.raises(ddsnes.InputError, match="line 3: -9999 .* missing"):
        value_of("b.csv", SOIL, options(""), "head")
    with pytest.warns(UserWarning, match="1 d filled"):
        series = value_of("b.csv", SOIL, options("-weather_fill linear"), "head")
    assert means(series, range(4)) == pytest.approx([-50, -60, -70])


def test_wet_days_as_a_boundarys_flux():
    rows = "".join(f"2021-05-{day:02},1\n" for day in (1, 2, 6, 13, 16))
    Path("b.csv").write_text(f"date,P (mm)\n{rows}")
    with pytest.raises(ddsnes.InputError, match="gap"):
        value_of("b.csv", SOIL, options(""), "flux")
    Path("b.csv").write_text(f"date,P (mm/d)\n{rows}")
    with pytest.warns(UserWarning, match="only wet days"):
        value_of("b.csv", SOIL, options(""), "flux")


def test_tables_share_the_weathers_calendar():
    Path("w.txt").write_text(daily(0))
    Path("b.csv").write_text(table("date,h", "{t:%F},{k}", start=datetime(2021, 12, 23)))
    given = options("-bc_top atmospheric -weather w.txt -weather_rain rain")
    assert means(value_of("b.csv", SOIL, given, "head"), range(3)) == pytest.approx([3, 4])


def hourly(name, head, zone, stamp="{:%FT%R%z}"):
    """Each value is its hour in UTC. The clocks of Berlin change on the third day."""
    times = [datetime(2023, 3, 24, tzinfo=timezone.utc) + timedelta(hours=k) for k in range(150)]
    rows = [f"{stamp.format(t.astimezone(ZoneInfo(zone)))},{t.hour}\n" for t in times]
    Path(name).write_text("".join([f"date,{head}\n", *rows]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("zones", "stamp", "line", "hour"),
    [
        (("UTC", "Australia/Brisbane"), "{:%FT%R%z}", "2023-03-25", 0),
        (("UTC", "Europe/Berlin"), "{:%FT%R%z}", "2023-03-28T00:00+05:00", 19),
        (("Europe/Berlin",) * 2, "{:%F %R}", "2023-03-28 -weather_timezone Europe/Berlin", 22),
    ],
)
def test_tables_on_other_clocks_start_at_one_instant(zones, stamp, line, hour):
    hourly("w.txt", "rain (cm/d)", zones[0], stamp)
    hourly("b.csv", "h", zones[1], stamp)
    given = options(f"-weather w.txt -weather_rain rain -weather_start {line}")
    both = [stairs_of(each) for each in (weather(SOIL, given)[0], value_of("b.csv", SOIL, given))]
    assert [each.mean(0, 0.04) for each in both] == pytest.approx([hour, hour])
    assert both[0].start_date == both[1].start_date


def test_rows_at_another_pace_are_pointed_to_uneven():
    days = [datetime(2023, 1, 1) + timedelta(7 * k + (k == 5)) for k in range(12)]
    text = "date,rain (mm),pet (mm)\n" + "".join(f"{day:%F},14,21\n" for day in days)
    with pytest.raises(ddsnes.InputError, match=r"more\.\n +-weather_uneven"):
        depths(text, "-weather_evaporation pet")
    assert depths(
        text, "-weather_evaporation pet -weather_uneven", 84 * DAY, 1, 1
    ) == pytest.approx(252)


def test_wet_days_that_lie_even_days_apart_last_one_day():
    text = "date,rain (mm)\n" + "".join(f"2023-01-{day:02},5\n" for day in (1, 3, 7, 9, 15))
    assert depths(text, "-weather_fill dry", count=4) == pytest.approx([5, 0, 5, 0])


@pytest.mark.parametrize(("head", "units"), [("pet (mm)", SOIL), ("T (C)", GROUND)])
def test_minus_99_is_a_code_in_a_boundary_table(head, units):
    Path("b.csv").write_text(table(f"date,{head}", "{t:%F},4", change={3: "2021-12-29,-99"}))
    with pytest.raises(ddsnes.InputError, match="line 5: -99 .* is a code"):
        value_of("b.csv", units, options(""))


def test_an_end_before_that_of_the_weather_gets_a_warning():
    with pytest.warns(UserWarning, match="ends at -t_end 2, before -weather_end, which is t = 6"):
        depths(daily(0), "-t_end 2 -weather_end 2021-12-31", count=2)


def test_the_rain_of_a_boundary_table_reaches_the_soil(capfd):
    Path("q.csv").write_text(daily(0))
    result = simulate("-model soil -cells 10 -bc_top atmospheric:q.csv:0 -t_end 2")
    assert result["steps/rain", -1] == pytest.approx(0.32)
    assert "31 mm in all" in capfd.readouterr().out


def test_one_line_is_printed_by_one_rank():
    Path("w.txt").write_text(daily(0))
    line = "-model soil -cells 8,8 -weather w.txt -weather_rain rain -t_end 0.01"
    printed = cli(f"{line} -bc_top atmospheric@x=0:40,atmospheric@x=60:100", ranks=2).stdout
    assert printed.count("31 mm in all") == 1
