"""A small record with known values, and ways to write it down."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np

from seaspec.io.records import read_instrument
from seaspec.io.source import Upload

START = datetime(2024, 3, 25, 23, 59, tzinfo=UTC)  # the record runs past midnight
VALUES = np.round(np.random.default_rng(1).normal([7.5, 0, 0], 0.3, (400, 3)), 4)
SETUP = {
    "depth": 8.0,
    "sensor": [
        {"column": "pres", "type": "pres", "x": 0, "y": 0, "z": 0.5},
        {"column": "u", "type": "velx", "x": 0, "y": 0, "z": 1},
        {"column": "v", "type": "vely", "x": 0, "y": 0, "z": 1},
    ],
}


def by_position(first=1):
    return SETUP | {"sensor": [s | {"column": n} for n, s in enumerate(SETUP["sensor"], first)]}


def with_pressure(**changes):
    return SETUP | {"sensor": [SETUP["sensor"][0] | changes, *SETUP["sensor"][1:]]}


def times(fs=2.0, count=400, start=START):
    return [start + timedelta(seconds=n / fs) for n in range(count)]


def lines(stamps=None, heading="time", values=VALUES):
    """The header and rows of a clean table; with no stamps, it has no time column."""
    rows = ["pres,u,v", *(",".join(f"{value:.4f}" for value in row) for row in values)]
    return rows if stamps is None else [f"{a},{b}" for a, b in zip([heading, *stamps], rows, strict=True)]


def upload(content, name="record.csv"):
    content = "\n".join(content) + "\n" if isinstance(content, list) else content
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read(content, setup=SETUP, **overrides):
    return read_instrument(upload(content), setup, **overrides)


def noted(record, words):
    return any(words in note for note in record.notes)


def workbook(*sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def matfile(compress=True, **variables):
    from scipy.io import savemat

    savemat(stream := io.BytesIO(), variables, do_compression=compress)
    return stream.getvalue()


def diwasp_id(**changes):
    fields = {
        "data": VALUES,
        "layout": np.array([[0, 0, 0], [0, 0, 0], [0.5, 1, 1]]),
        "datatypes": np.array(["pres", "velx", "vely"], dtype=object),
        "depth": 8,
        "fs": 2.0,
    }
    return {key: value for key, value in (fields | changes).items() if value is not None}
