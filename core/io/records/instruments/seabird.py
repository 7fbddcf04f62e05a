"""Sea-Bird `.wb` files: an SBE 26plus's wave bursts, of absolute pressure in psi, several samples a row."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime

import numpy as np

from seaspec.errors import InputError
from seaspec.io.records.instruments.bursts import (
    BURST_VALUES,
    LOGGER_CLOCK,
    burst_table,
    clock_notes,
    cut_short,
    unreadable,
    with_later,
)
from seaspec.io.records.instruments.velocimeter import place_gauge
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, source_name, unpacked
from seaspec.io.tables.cells import is_comment, is_value, number, numbers
from seaspec.io.text import detect_encoding, open_text, plain_text, read_head

# A star, then the burst's number, its start, the seconds between samples, and their number.
_BURST = re.compile(r'[\s"]*\*[\s,;"]*(\d+)[\s,;"]+(\d{1,10})[\s,;"]+(\d*[.,]?\d+)[\s,;"]+(\d{1,9})[\s,;"]*')
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC).timestamp()
_FIRST_LINES = 12
_LONGEST_LINE = 1000
_SENSOR = {"column": "pressure", "type": "pres", "x": 0, "y": 0, "unit": "psia"}


def is_wave_bursts(head: bytes) -> bool:
    """Whether one of a file's first lines starts a burst."""
    try:
        text = head[:4096].decode(detect_encoding(head, ""), "replace")
    except InputError:
        return False
    lines = plain_text(text).splitlines()[:_FIRST_LINES]
    if re.match(r"\W?SBE\W?26\w*\W*\*\W*\d", "\n".join(lines)):  # even if that burst's first line is damaged
        return True
    return any(_BURST.fullmatch(line[:100]) for line in lines)


@contextmanager
def open_record(source: Source, setup: Setup) -> Iterator[Record]:
    """The first burst, which carries the others."""
    source = unpacked(source)
    name = source_name(source)
    with closing(open_text(source, detect_encoding(read_head(source), name))) as stream:
        lines = iter(lambda: stream.readline(_LONGEST_LINE), "")
        records = (_record(name, heading, cells, setup) for heading, cells in _bursts(lines))
        yield with_later(records, name)


def _bursts(lines: Iterator[str]) -> Iterator[tuple[str, list[str]]]:
    """Each burst's first line, and its samples as text."""
    heading = ""
    cells: list[str] = []
    for line in map(plain_text, lines):
        if "*" in line[:4]:
            if cells:
                yield heading, cells
            heading, cells = line[:100], []
        elif heading and len(cells) < BURST_VALUES and not is_comment(line):
            row = re.findall(
                r'[^\s,;"\x1a]+' if "." in line and ";" not in line else r'[^\s,;"\x1a][^\s;"\x1a]*', line
            )
            if not line.endswith("\n") and row and cells and len(row[-1]) < len(cells[-1]):
                row.pop()  # cut off in the middle of a number
            if any(map(is_value, row)):
                cells += [cell.replace(",", ".") for cell in row]
    if cells:
        yield heading, cells


def _record(name: str, heading: str, cells: list[str], setup: Setup) -> Record:
    found = _BURST.fullmatch(heading)
    period = number(found[3].replace(",", ".")) if found else 0
    if not found or not period > 0:
        return unreadable(name, f"{heading.strip()[:40]!r} in {name} does not give a burst's time and rate.")
    expected = int(found[4])
    notes = cut_short(len(cells), expected) + clock_notes(setup)
    if len(cells) > expected:
        notes.append(f"{len(cells) - expected:,} samples past the burst's stated end were left out.")
    pressure = numbers(cells[:expected])
    seconds = _EPOCH + int(found[2]) + period * np.arange(len(pressure))
    table = burst_table(name, {"pressure": (pressure, "psia"), "time": (seconds, LOGGER_CLOCK)})
    return place_gauge(Record("Sea-Bird wb", table, {"sensor": [_SENSOR], "time": ["time"]}, notes), setup)
