"""Nortek's text exports: the `.wad` of an AWAC or Aquadopp Profiler, and a Vector's or Aquadopp's samples."""

from typing import NoReturn

import numpy as np

from seaspec.errors import InputError
from seaspec.io.records.instruments import nortek_columns as columns
from seaspec.io.records.instruments.bursts import (
    SLOWEST_STEP,
    with_later,
)
from seaspec.io.records.instruments.nortek_columns import Kind
from seaspec.io.records.instruments.nortek_records import burst_records
from seaspec.io.records.instruments.nortek_set import NortekSet, stamp_clock
from seaspec.io.records.instruments.sets import COMPANIONS, split_name
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, source_name
from seaspec.io.tables.table import Table

_FEWEST_COLUMNS = 9
_SET = "Give the .wad file with its .whd and .hdr, or a Vector's or Aquadopp's .dat or .dia with its .hdr."


def recognise(source: Source, table: Table, setup: Setup) -> Record | None:
    """The first burst, which carries the others, if a table without headings is one of Nortek's."""
    if not table.is_text or any(table.names) or columns.width(table) < _FEWEST_COLUMNS:
        return None
    files = NortekSet(source)
    named = _named(files, table)
    kind = columns.kind_of(named) if named else None
    has_own_sensors = "sensor" in setup and "adcp" not in setup
    if named is None or kind is None:
        if not has_own_sensors:
            _refuse_averages(source, table)
        return None
    if has_own_sensors and _needs_no_set(named, setup):
        advice = "Nortek velocities lie along the beams unless exported as XYZ or ENU: check the .hdr file."
        return (
            Record(kind.value, named, notes=[advice])
            if kind is Kind.WAVES and "year" in named.names
            else None
        )
    _refuse_averages(source, table)
    return with_later(burst_records(files, kind, named, setup), table.name)


def refuse_header(source: Source) -> NoReturn:
    """A `.hdr` file that came alone."""
    raise InputError(f"{source_name(source)} is the header of a Nortek export, and holds no samples. {_SET}")


def _named(files: NortekSet, table: Table) -> Table | None:
    """By the header, unless it lists another number of columns than there are."""
    extension = split_name(files.source)[1]
    if extension in COMPANIONS:
        return None
    layout = files.header.layouts.get(extension, [])
    if len(layout) == columns.width(table):
        return columns.as_listed(table, layout)
    if layout:
        files.notes.append(
            f"The .hdr file lists {len(layout)} columns, but {table.name} has {columns.width(table)}, which "
            "were told apart by their look. Check that the two belong together."
        )
    return columns.by_look(table)


def _needs_no_set(table: Table, setup: Setup) -> bool:
    """Whether a setup with sensors of its own says all, so that the file is read as any table is."""
    by_position = all(isinstance(sensor["column"], int) for sensor in setup["sensor"])
    if "year" in table.names:
        return by_position or columns.kind_of(table) is Kind.WAVES
    return by_position and "fs" in setup


def _refuse_averages(source: Source, table: Table) -> None:
    """Other files of a set start with the same stamp as the samples do."""
    if not columns.is_stamped(table):
        return
    extension = split_name(source)[1]
    if extension in COMPANIONS:
        raise InputError(f"{table.name} goes with a Nortek export's samples, and holds none itself. {_SET}")
    stamped = columns.named(table, columns.STAMP)
    clock = stamp_clock(stamped)
    block = next(stamped.blocks(clock.numeric, clock.text), None) if clock else None
    steps = np.diff(clock.seconds(block)) if clock and block else np.empty(0)
    steps = steps[np.isfinite(steps)]
    if not len(steps) or np.median(steps) <= SLOWEST_STEP:
        return
    held = "averaged currents or sensor readings" if columns.has_codes(table) else "results (wave parameters)"
    raise InputError(
        f"{table.name} has a row every {np.median(steps):,.0f} s, so it holds {held} and no wave "
        f"samples. {_SET}"
    )
