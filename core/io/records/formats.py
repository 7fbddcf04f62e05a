"""The registry of record formats, all of which are recognised by their content."""

import dataclasses
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import chain
from typing import Any

from seaspec.errors import InputError
from seaspec.io.matfile import is_matfile
from seaspec.io.netcdf import is_netcdf
from seaspec.io.records import cdip, datawell, matlab, netcdf, nortek, objects, spotter
from seaspec.io.records.instruments.bursts import unreadable
from seaspec.io.records.instruments.profiler import place_beams
from seaspec.io.records.instruments.sets import unpack_sets
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, source_name
from seaspec.io.tables.table import open_table
from seaspec.io.text import is_file, read_head

# Files that are no plain table, by their first bytes.
CONTAINERS = [
    (is_netcdf, netcdf.open_record),
    (is_matfile, matlab.open_record),
]
# Instruments, by their columns. Each returns the record with its sensors described, or None.
INSTRUMENTS = [
    spotter.recognise,
    datawell.recognise,
    nortek.recognise,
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


@contextmanager
def _open_one(source: Any, setup: Setup) -> Iterator[Record]:
    with _open_container(source, setup) as opened:
        record = next(filter(None, (recognise(opened, setup) for recognise in INSTRUMENTS)), opened)
        later = (_with_layout(burst, setup) for burst in record.later) if record.later else ()
        yield dataclasses.replace(_with_layout(record, setup), later=later)


def _with_layout(record: Record, setup: Setup) -> Record:
    return place_beams(record, setup)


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
    return nullcontext(
        Record("table", open_table(source, decimal=setup.get("decimal"), sheet=setup.get("sheet")))
    )
