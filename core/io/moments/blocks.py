"""What a reader of moments hands over: the quantities that a file gives, hour by frequency."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.io.netcdf import check_unpacked
from seaspec.io.source import Source, open_source, source_name
from seaspec.io.tables.cells import numbers
from seaspec.io.text import plain_text, read_text
from seaspec.physics.sentinels import is_sentinel
from seaspec.physics.units import density_factor, unit_factor

UNITS = {"alpha1": "deg", "alpha2": "deg", "spread": "deg", "bandwidth": "Hz"}
LATEST_TIME = 7.3e9  # seconds since 1970, in the year 2201
LARGEST_BEARING = 360
SHARPEST_PEAK = 10  # times the next highest density; a swell's is about 3


@dataclass(frozen=True, eq=False)
class HourBlock:
    """Hours that share their frequencies.

    `values` holds (hour, freq) arrays of some of these: density in m²/Hz; a1, b1, a2 and b2 in `convention`;
    r1 and r2; alpha1 and alpha2, which are coming-from bearings; spread in degrees; bandwidth in Hz.
    """

    times: Array  # seconds since 1970; NaN if undated
    freqs: Array  # Hz
    values: dict[str, Array]
    companions: dict[str, Array] = field(default_factory=dict)  # (hour,): lon, lat, wspd, wdir
    convention: str = "nautical"
    depth: float | None = None
    station: str = ""


class Hour(NamedTuple):
    """One row of a file in which each row has its own frequencies."""

    time: float
    freqs: Array
    values: dict[str, Array]
    companions: Mapping[str, float] = {}


class MomentFormat(NamedTuple):
    """A kind of file that holds moments."""

    label: str
    recognises: Callable[[Source, str], bool]  # from the file, and its first bytes as text
    read: Callable[[Source, list[str]], list[HourBlock]]  # it adds to the notes that it is given
    members: Mapping[str, str] = {}  # where each quantity has a file of its own, what users call that file
    is_magnetic: bool = False


def stacked(hours: Iterable[Hour], convention: str = "nautical", station: str = "") -> list[HourBlock]:
    """A block for each set of hours that have the same frequencies and quantities."""
    groups = defaultdict(list)
    for hour in hours:
        groups[hour.freqs.tobytes(), *hour.values].append(hour)
    return [
        HourBlock(
            np.array([hour.time for hour in group]),
            group[0].freqs,
            {name: np.array([hour.values[name] for hour in group]) for name in group[0].values},
            {name: np.array([hour.companions[name] for hour in group]) for name in group[0].companions},
            convention,
            station=station,
        )
        for group in groups.values()
    ]


def whole_text(source: Source) -> str:
    """The text of a file that is within the size limit."""
    with open_source(source) as stream:
        check_unpacked(source_name(source), 2 * stream.seek(0, 2))
    return plain_text(read_text(source)).rstrip("\0\x1a")


def text_rows(source: Source, *, spaced: bool = False) -> Iterable[list[str]]:
    """The cells of each line that has any. With `spaced`, white space and brackets part cells too."""
    for line in whole_text(source).split("\n"):
        if cells := cells_of(line, spaced=spaced):
            yield cells


def cells_of(line: str, *, spaced: bool = False) -> list[str]:
    """A line's cells, also after a spreadsheet has saved it with semicolons or tabs and decimal commas.

    >>> cells_of('"0,05";1,5;;'), cells_of("0.3 (0.05)", spaced=True)
    (['0.05', '1.5'], ['0.3', '0.05'])
    """
    if ";" in line or "\t" in line or (spaced and "." not in line and " " in line.strip()):
        line = re.sub(r"(?<![^\d\s;(]),(?=\d)", ".", line)
    elif '"' in line:
        line = re.sub(r'"(-?\d+),(\d[\dEe+-]*)"', r"\1.\2", line)
    line = line.replace('"', "").replace("\ufeff", "").replace(";", ",").replace("\t", ",")
    if spaced:
        return line.replace(",", " ").replace("(", " ").replace(")", " ").split()
    return line.rstrip(", ").split(",") if line.strip(", ") else []


def floats(cells: Sequence[str]) -> Array:
    """The numbers in cells; NaN where there is none."""
    try:
        return np.array(cells, float)
    except ValueError:
        return numbers(list(cells), ".")


def without_fills(values: Array, quantity: str) -> Array:
    """NaN for the fill values. 99 is also a bearing, a percentage, and a density among others nearly as high.

    >>> without_fills(np.array([[40, 99, 999], [0.4, 99, 0.2]]), "density").tolist()
    [[40.0, 99.0, nan], [0.4, nan, 0.2]]
    """
    is_fill = is_sentinel(values)
    is_real = (values > 0) & (values <= LARGEST_BEARING)
    if quantity == "density":
        highest_other = np.fmax.reduce(np.where(is_fill, 0, values), axis=-1, keepdims=True)
        is_real &= values <= SHARPEST_PEAK * highest_other
    return np.where(is_fill & ~is_real, np.nan, values)


def in_our_units(values: Array, quantity: str, unit: str, what: str, is_toward: bool = False) -> Array:
    """A quantity in the units of HourBlock, from those that its file states."""
    values = without_fills(values, quantity)
    if quantity == "density":
        return values * density_factor(unit, what, directional=False)
    if quantity not in UNITS:
        return values / 100 if unit.strip().lower() in ("%", "percent") else values
    values = values * unit_factor(unit, UNITS[quantity], what)
    return (values + 180) % 360 if is_toward and quantity == "alpha1" else values


def note_damage(notes: list[str], source: Source, count: int, noun: str = "row") -> None:
    """Say that some of a file could not be used."""
    if count:
        what = f"1 {noun} that is" if count == 1 else f"{count:,} {noun}s that are"
        notes.append(f"Left out of {source_name(source)}: {what} cut short or damaged.")
