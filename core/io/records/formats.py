"""The registry of record formats, all of which are recognised by their content."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from seaspec.io.matfile import is_matfile
from seaspec.io.netcdf import is_netcdf
from seaspec.io.records import cdip, datawell, matlab, netcdf, nortek, objects, spotter
from seaspec.io.records.record import Record, Setup
from seaspec.io.tables.table import open_table
from seaspec.io.text import is_file, read_head

# Binary files, by their first bytes. Anything else is a table.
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
    """A path, upload, DataFrame or Dataset as a record, of which little has been read yet."""
    with _open_container(source, setup) as record:
        yield next(filter(None, (recognise(record, setup) for recognise in INSTRUMENTS)), record)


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
