"""One series, written in random combinations of the forms that files have, is read back."""

import random
import warnings
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import ddsnes
from ddsnes.series import stairs_of

# Each gives the names of the time's columns, and their cells at a moment.
TIMES = {
    "iso": (["date"], lambda t: [f"{t:%Y-%m-%dT%H:%M}"]),
    "with a space": (["Timestamp"], lambda t: [f"{t:%Y-%m-%d %H:%M:%S}"]),
    "compact": (["MESS_DATUM"], lambda t: [f"{t:%Y%m%d%H%M}"]),
    "dots": (["Zeit"], lambda t: [f"{t:%d.%m.%Y %H:%M}"]),
    "american": (["Date (MM/DD/YYYY)", "Time"], lambda t: [f"{t:%m/%d/%Y}", f"{t:%I:%M%p}"]),
    "month's name": (["when"], lambda t: [f"{t:%d-%b-%Y %H:%M}"]),
    "date and time": (["date", "time"], lambda t: [f"{t:%Y/%m/%d}", f"{t:%H:%M}"]),
    "split": (
        ["DD", "MM", "YYYY", "hour", "minute"],
        lambda t: [t.day, t.month, t.year, t.hour, t.minute],
    ),
    "day of year": (
        ["year", "doy", "hhmm"],
        lambda t: [t.year, t.timetuple().tm_yday, 100 * t.hour + t.minute],
    ),
    "serial": (["date"], lambda t: [round((t - datetime(1899, 12, 30)) / timedelta(1), 6)]),
    "unix": (["timestamp"], lambda t: [int(t.replace(tzinfo=timezone.utc).timestamp())]),
}
# One of each unit, in mm during an interval of s seconds.
UNITS = {
    "mm": lambda s: 1,
    "millimetres": lambda s: 1,
    "in": lambda s: 25.4,
    "0.1 mm": lambda s: 0.1,
    "kg/m2": lambda s: 1,
    "in/d": lambda s: 25.4 * s / 86400,
    "0.1mm/d": lambda s: 0.1 * s / 86400,
    "mm d-1": lambda s: s / 86400,
    "mm per hour": lambda s: s / 3600,
    "kg m-2 s-1": lambda s: s,
}
TITLES = [
    [],
    [["Station 12 of 1998"], []],
    [["# made on 2021-10-09"], ["* by a logger"]],
    [["Site"], ["Latitude", "Longitude"], [51.97, 5.67], ["Observations"]],
]


def write(rng, titles, header, rows):
    delimiter = rng.choice([",", ";", "\t", "aligned", "xlsx"])
    if delimiter == "xlsx":
        book = openpyxl.Workbook()
        for row in (*titles, *header, *rows):
            book.active.append(row)
        book.save("w.xlsx")
        return "w.xlsx"
    mark = rng.choice(".,") if delimiter in ";\t" else "."
    quote = '"' if delimiter != "aligned" and rng.random() < 0.3 else ""

    def cell(value):
        text = f"{value:.12g}".replace(".", mark) if isinstance(value, float) else str(value)
        return text.rjust(26) if delimiter == "aligned" else f"{quote}{text}{quote}"

    join = "" if delimiter == "aligned" else delimiter
    lines = [join.join(map(cell, row)) for row in (*titles, *header, *rows)]
    text = rng.choice(["\n", "\r\n"]).join(lines)
    Path("w.txt").write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return "w.txt"


@pytest.mark.parametrize("seed", range(4))
def test_the_same_rain_comes_back(seed):
    for case in range(60):
        check(random.Random(1000 * seed + case))


def check(rng):
    step, count = rng.choice([600, 3600, 86400]), rng.randint(8, 40)
    depths = [rng.choice([0, round(rng.uniform(0.1, 20), 1)]) for _ in range(count)]
    depths[1] = 1.5
    start = rng.choice([datetime(2020, 2, 28, 22), datetime(2021, 12, 31, 23)])
    settings = {"stamp": rng.choice(["start", "end"])}
    moments = [
        start + timedelta(0, step * (k + (settings["stamp"] == "end"))) for k in range(count)
    ]
    form, unit = rng.choice(list(TIMES)), rng.choice(list(UNITS))
    if step < 86400 and form not in ("serial", "unix") and rng.random() < 0.3:
        change = rng.choice([datetime(2021, 3, 27, 23), datetime(2021, 10, 30, 22, 30)])
        utc = [(change + (t - start)).replace(tzinfo=timezone.utc) for t in moments]
        moments = [t.astimezone(ZoneInfo("Europe/Berlin")) for t in utc]
        settings["timezone"] = "Europe/Berlin"
    names, cells = TIMES[form]
    values = [depth / UNITS[unit](step) for depth in depths]
    rows = [[*cells(t), rng.randint(-99, 99) / 10, v] for t, v in zip(moments, values, strict=True)]
    if rng.random() < 0.5:
        lost, how = rng.randrange(3, count - 2), rng.choice(["", "NA", -9999, 9999.9, "row"])
        if how != "row" or "timezone" not in settings:
            rows[lost : lost + 1] = [] if how == "row" else [[*rows[lost][:-1], how]]
            depths[lost], settings["fill"] = 0, "dry"
    if "timezone" not in settings and rng.random() < 0.2:
        rows.reverse()

    titles, where = rng.choice(TITLES), rng.choice(["name", "row", "legend", "option"])
    header = [[*names, "Tair", f"Rain ({unit})" if where == "name" else "Rain"]]
    if where == "row":
        header.append([*["(-)"] * len(names), "(°C)", f"({unit})"])
    elif where == "legend":
        titles = [*titles, [f"Rain = what fell ({unit})"]]
    elif where == "option":
        settings["column_unit"] = unit
    path = write(rng, titles, header, rows)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        series = ddsnes.read_series(path, "rain", unit="mm/s", time_unit="s", **settings)
    assert ["filled" in str(each.message) for each in said] == [True] * ("fill" in settings), [
        str(w.message) for w in said
    ]
    found = [step * stairs_of(series).mean(k * step, (k + 1) * step) for k in range(count)]
    assert found == pytest.approx(depths, abs=1e-7), (form, unit, where, settings)
