"""NetCDF records: each variable along the samples is a column."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.netcdf import check_unpacked, netcdf_handle, reporting_damage
from seaspec.io.records.record import Record, Setup
from seaspec.io.records.variables import Variable, variables_record
from seaspec.io.source import NETCDF_LOCK, Source, Upload, source_name, unpacked

_MOST_COMPRESSION = 100  # a file on disk may be of any length, if the samples are really in it


@contextmanager
def open_record(source: Source, setup: Setup) -> Iterator[Record]:
    """The file's variables, read in slices. The lock is held only while a slice is read."""
    source = unpacked(source)
    name = source_name(source)
    with netcdf_handle(source, whole=isinstance(source, Upload)) as dataset:
        with NETCDF_LOCK, reporting_damage(name):
            attributes = dataset.__dict__
            variables = {key: _variable(stored, name) for key, stored in dataset.variables.items()}
        declared = 8 * sum(math.prod(variable.shape) for variable in variables.values())
        if not isinstance(source, Upload) and declared > _MOST_COMPRESSION * Path(source).stat().st_size:
            check_unpacked(name, declared)
        yield dataset_record("NetCDF", name, variables, attributes, setup)


def dataset_record(
    format_name: str, name: str, variables: dict[str, Variable], attributes: Mapping[Any, Any], setup: Setup
) -> Record:
    """A dataset's variables, and those global attributes that are lone numbers, such as a sample rate."""
    if "efth" in variables:
        raise InputError(f"{name} holds spectra, not a sensor record. Open it as a spectrum (seaspec info).")
    lone = {
        str(key): value for key, value in attributes.items() if isinstance(value, int | float | np.number)
    }
    constants = {key: Variable.of(np.asarray(value)) for key, value in lone.items()}
    # By the CF conventions, a lone variable named depth is the sensor's depth and not the water's.
    kept = {key: variable for key, variable in variables.items() if variable.extent or key.lower() != "depth"}
    return variables_record(format_name, name, constants | kept, setup)


def _variable(stored: Any, name: str) -> Variable:
    is_text = stored.dtype == "S1" and stored.ndim == 2 and stored.shape[1] <= 64  # rows of characters
    stored.set_auto_chartostring(False)
    if isinstance(chunk := stored.chunking(), list) and stored.dtype is not str:
        stored.set_var_chunk_cache(size=max(1 << 22, 2 * int(np.prod(chunk)) * 8))

    def read(slices: tuple[slice, ...]) -> Array:
        with NETCDF_LOCK, reporting_damage(name):
            values = np.ma.asarray(stored[slices or ...])
        return (
            np.ascontiguousarray(values.filled(b"")).view(f"S{values.shape[1]}")[:, 0] if is_text else values
        )

    return Variable(stored.shape[:1] if is_text else stored.shape, str(getattr(stored, "units", "")), read)
