"""The registry of record formats, all of which are recognised by their content."""

import dataclasses
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import chain
from typing import Any

from seaspec.errors import InputError
from seaspec.io.matfile import is_matfile
from seaspec.io.netcdf import is_netcdf
from seaspec.io.records import cdip, datawell, matlab, mhkit, netcdf, objects, spotter
from seaspec.io.records.instruments import nortek, rbr, rdi, seabird
from seaspec.io.records.instruments.bursts import unreadable
from seaspec.io.records.instruments.mounting import from_first_wet
from seaspec.io.records.instruments.nortek_header import is_header
from seaspec.io.records.instruments.profiler import place_beams
from seaspec.io.records.instruments.rdi_packets import is_rdi
from seaspec.io.records.instruments.sets import unpack_sets
from seaspec.io.records.instruments.velocimeter import is_velocimeter, place_velocimeter
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, source_name
from seaspec.io.tables.table import open_table
from seaspec.io.text import is_file, read_head


def _open_rdi(source: Source, setup: Setup) -> AbstractContextManager[Record]:
    return (rdi.open_record if rdi.holds_waves(source) else mhkit.open_record)(source, setup)


# Files that are no plain table, by their first bytes: instruments' own, and then all.
INSTRUMENT_FILES = [
    (rbr.is_sqlite, rbr.open_record),
    (mhkit.is_nortek_binary, mhkit.open_record),
    (is_rdi, _open_rdi),
    (seabird.is_wave_bursts, seabird.open_record),
]
CONTAINERS = [(is_netcdf, netcdf.open_record), (is_matfile, matlab.open_record), *INSTRUMENT_FILES]
# Instruments, by their columns. Each returns the record with its sensors described, or None.
INSTRUMENTS = [
    spotter.recognise,
    datawell.recognise,
    cdip.recognise,
]


@contextmanager
def open_record(source: Any, setup: Setup) -> Iterator[Record]:
    """A path, upload, set of files, DataFrame or Dataset as a record, of which little has been read yet."""
    first, *others = unpack_sets(source)
    with _open_one(first, setup) as record:
        if others:
            record = dataclasses.replace(record, later=chain(record.later, _bursts_of(others, setup)))
        yield record


def is_instrument_file(source: Any) -> bool:
    """Whether a file, or a set, is an ADCP's, a velocimeter's or a pressure logger's own."""
    try:
        first = unpack_sets(source)[0]
        head = read_head(first)
        if is_header(head) or any(starts_so(head) for starts_so, _ in INSTRUMENT_FILES):
            return True
        with _open_container(first, {}) as record:
            return bool(record.adcp)
    except InputError:
        return False


@contextmanager
def _open_one(source: Any, setup: Setup) -> Iterator[Record]:
    with _open_container(source, setup) as opened:
        record = next(filter(None, (recognise(opened, setup) for recognise in INSTRUMENTS)), opened)
        record = from_first_wet(record, setup)
        later = (_with_layout(burst, setup) for burst in record.later) if record.later else ()
        yield dataclasses.replace(_with_layout(record, setup), later=later)


def _with_layout(record: Record, setup: Setup) -> Record:
    return place_velocimeter(record, setup) if is_velocimeter(record) else place_beams(record, setup)


def _bursts_of(sources: list[Source], setup: Setup) -> Iterator[Record]:
    """The bursts of a deployment's further files. One that cannot be opened does not stop the rest."""
    for source in sources:
        try:
            with _open_one(source, setup) as record:
                yield from chain([record], record.later)
        except InputError as error:
            yield unreadable(source_name(source), str(error))


def _open_container(source: Any, setup: Setup) -> AbstractContextManager[Record]:
    if not is_file(source):
        return nullcontext(objects.object_record(source, setup))
    head = read_head(source)
    for starts_so, opener in CONTAINERS:
        if starts_so(head):
            return opener(source, setup)
    if is_header(head):
        nortek.refuse_header(source)
    table = open_table(source, decimal=setup.get("decimal"), sheet=setup.get("sheet"))
    return nullcontext(nortek.recognise(source, table, setup) or Record("table", table))
