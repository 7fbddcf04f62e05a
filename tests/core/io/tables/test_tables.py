"""A table gives the same record however it was saved."""

import re

import numpy as np
import pytest

from seaspec import InputError
from tests.core.io.records.samples import (
    SETUP,
    START,
    VALUES,
    by_position,
    lines,
    noted,
    read,
    times,
    with_pressure,
    workbook,
)

PLAIN = "\n".join(lines()) + "\n"
STAMPED = "\n".join(lines([time.isoformat(timespec="milliseconds") for time in times()])) + "\n"


def each_line(text, change):
    return "".join(change(n, line) + "\n" for n, line in enumerate(text.splitlines()))


def after_line(text, number, extra):
    return each_line(text, lambda n, line: f"{line}\n{extra}" if n == number else line)


def units_row(text):
    return after_line(text, 0, "UTC," * text.startswith("time") + "m,m/s,m/s")


FORMS = {
    **{name: lambda t, name=name: t.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": lambda t: ("Küste, 12 °C\n" + t).encode("cp1252"),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "doubled line ends": lambda t: t.replace("\n", "\r\r\n"),
    "no last newline": str.rstrip,
    "tabs": lambda t: t.replace(",", "\t"),
    "spaces": lambda t: t.replace(",", "   "),
    "bars": lambda t: t.replace(",", "|"),
    "padded": lambda t: t.replace(",", " , "),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": lambda t: t.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": lambda t: t.replace(",", " ").replace(".", ","),
    "quoted decimal commas": lambda t: re.sub(r"[^,\n]+", lambda m: f'"{m[0].replace(".", ",")}"', t),
    "quoted": lambda t: re.sub(r"[^,\n]+", r'"\g<0>"', t),
    "true minus": lambda t: t.replace(",-", ",−"),
    "negatives in brackets": lambda t: re.sub(r",-([\d.]+)", r",(\1)", t),
    "titles": lambda t: "Pier 4, winter\nDepth,8\nRate,2,Hz\n\n" + t,
    "long preamble": lambda t: "".join(f"setting {n}: on\n" for n in range(500)) + t,
    "comments": lambda t: "# a, b, c\n" + after_line(t, 200, "# cleaned, 1, 2"),
    "commented header": lambda t: "% from the pier\n% " + t,
    "units row": units_row,
    "logger header": lambda t: (
        "TOA5,site\n" + after_line(units_row(t), 1, "Smp," * t.startswith("time") + "Smp,Smp,Smp")
    ),
    "units in names": lambda t: t.replace("pres,u,v", "Pres (m),U [m/s],v_m_s"),
    "spaced units in names": lambda t: t.replace(",", " ").replace("pres u v", "pres (m) u (m/s) v (m/s)"),
    "stray case and spaces": lambda t: t.replace("pres,u,v", " PRES ,U\xa0, V"),
    "index": lambda t: each_line(t, lambda n, line: f"{n - 1 if n else ''},{line}"),
    "index without a heading": lambda t: each_line(t, lambda n, line: f'"{n}",{line}' if n else line),
    "text column": lambda t: each_line(t, lambda n, line: f'{line},"calm, {"ok" if n else "remark"}"'),
    "trailing cells": lambda t: t.replace("\n", ",,\n"),
    "ragged trailing cells": lambda t: each_line(t, lambda n, line: line + "," * (n % 3)),
    "trailing rows": lambda t: t + ",,\n,,,\n\n  \n",
    "blank line": lambda t: after_line(t, 2, "   "),
    "early remark": lambda t: after_line(t, 1, "restarted"),
    "repeated header": lambda t: after_line(t, 150, t.partition("\n")[0]),
    "footer": lambda t: t + "End of file\n\x1a",
    "padding after a power cut": lambda t: t + "\0" * 300,
    "cut-off row": lambda t: t + t.splitlines()[-1][:-9],
    "cut-off number": lambda t: t + t.splitlines()[-1][:-2],
}


@pytest.mark.parametrize("clean", [PLAIN, STAMPED], ids=["plain", "stamped"])
@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(form, clean):
    record = read(FORMS[form](clean), fs=2 if clean is PLAIN else None)
    np.testing.assert_array_equal(record.data, VALUES)
    assert (record.fs, record.time) == (2, None if clean is PLAIN else START)


@pytest.mark.parametrize("header", ["", "0,1,2\n", "Just a title\n"])
def test_columns_by_position(header):
    np.testing.assert_array_equal(read(header + PLAIN.partition("\n")[2], by_position(), fs=2).data, VALUES)


@pytest.mark.parametrize("mark", ".,")
def test_one_column(mark):
    text = "eta\n" + "".join(f"{value}\n".replace(".", mark) for value in VALUES[:, 1])
    np.testing.assert_array_equal(read(text, None, fs=2).data, VALUES[:, 1:2])


@pytest.mark.parametrize(
    ("name", "page"), [("Höhe", "cp850"), ("Höhe", "mac_roman"), ("давление", "cp1251"), ("水圧", "cp932")]
)
def test_names_in_old_code_pages(name, page):
    record = read(PLAIN.replace("pres", name).encode(page), with_pressure(column=name), fs=2)
    np.testing.assert_array_equal(record.data, VALUES)


@pytest.mark.parametrize(
    "spelling", ['"75,432.5","0.25"', "75.432,5;0,25", "75 432,5;0,25", "75'432.5\t0.25"]
)
def test_thousands(spelling):
    sensors = [{"column": 1, "type": "elev"}, {"column": 2, "type": "slpx"}]
    assert read([spelling] * 30, {"sensor": sensors}, fs=1).data[0].tolist() == [75432.5, 0.25]


def test_a_comma_that_could_be_either_is_asked_about():
    rows, setup = ["1,234\t5,678"] * 30, {"fs": 1, "sensor": [{"column": 2, "type": "elev"}]}
    with pytest.raises(InputError, match="decimals or thousands"):
        read(rows, setup)
    assert read(rows, setup, decimal=",").data[0, 0] == 5.678
    assert read(rows, setup, decimal=".").data[0, 0] == 5678


@pytest.mark.parametrize("row", [1, 2, 250])
@pytest.mark.parametrize(
    "cell", ["", "NaN", "n/a", "#DIV/0!", "ERR", "inf", "-9999", "-999.99", "9.96921e36"]
)
def test_a_missing_value_keeps_its_place(cell, row):
    rows = lines()
    rows[row] = ",".join([cell, *rows[row].split(",")[1:]])
    record = read(rows, with_pressure(unit="cm"), fs=2)
    assert np.argwhere(np.isnan(record.data)).tolist() == [[row - 1, 0]]
    assert noted(record, "missing")


@pytest.mark.parametrize("damaged", ["7.5,0.1", "7.5,0.1,0.27.4,0.3,0.1"])
def test_a_damaged_line_shifts_nothing(damaged):
    rows = lines()
    rows[200] = damaged
    np.testing.assert_array_equal(
        read(rows, fs=2).data, np.where(np.arange(400)[:, None] == 199, np.nan, VALUES)
    )


def test_a_reading_that_looks_like_a_sentinel_is_kept():
    heave = np.round(1500 * np.sin(np.arange(400) / 3))
    heave[7] = -999
    record = read(["heave (mm)", *map(str, heave)], None, fs=2)
    np.testing.assert_allclose(record.data[:, 0], heave / 1000)
    assert np.isnan(read(["heave (mm)", *map(str, heave)], None, fs=2, missing=-999).data[7, 0])


def test_workbook():
    rows = [[time.replace(tzinfo=None), *row] for time, row in zip(times(), VALUES.tolist(), strict=True)]
    book = workbook([["Read me"]], [["Pier 4"], [], ["time", "pres", "u", "v"], *rows])
    record = read(book)
    np.testing.assert_array_equal(record.data, VALUES)
    assert (record.fs, record.time, noted(record, "Sheet2")) == (2, START, True)
    with pytest.raises(InputError, match="Its sheets are: Sheet1, Sheet2"):
        read(book, sheet="data")


@pytest.mark.parametrize(
    ("content", "setup", "cause"),
    [
        (b"", SETUP, "is empty"),
        (bytes(range(256)) * 9, SETUP, "binary"),
        (b"\x1f\x8b\x08" + bytes(99), SETUP, "cut off or damaged"),
        (b"BZh9" + bytes(99), SETUP, "Unpack it"),
        ("pres,u,v\n", SETUP, "no rows of numbers"),
        (PLAIN.replace("pres", "depth"), SETUP, "no column 'pres'. Its columns are 'depth', 'u', 'v'"),
        (PLAIN.replace("pres,u,v", "pres,u,u"), SETUP, "2 columns named 'u'"),
        (PLAIN.partition("\n")[2], SETUP, "no header"),
        (PLAIN, by_position(2), "count from 1 to 3"),
        (FORMS["index"](PLAIN), by_position(), "counts rows"),
        (STAMPED, by_position(), "counts rows or time"),
        (re.sub(r",[-.\d]+\n", ",\n", PLAIN), SETUP, "'v' in record.csv holds no numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_refusals_name_the_cause(content, setup, cause):
    with pytest.raises(InputError, match=cause):
        read(content, setup, fs=2)
