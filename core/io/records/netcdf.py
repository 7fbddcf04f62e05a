"""NetCDF records: each variable along the samples is a column."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.netcdf import netcdf_handle, reporting_damage
from seaspec.io.records.record import Record, Setup
from seaspec.io.records.variables import Variable, variables_record
from seaspec.io.source import NETCDF_LOCK, Source, Upload, source_name


@contextmanager
def open_record(source: Source, setup: Setup) -> Iterator[Record]:
    """The file's variables, read in slices. The lock is held only while a slice is read."""
    name = source_name(source)
    with netcdf_handle(source, whole=isinstance(source, Upload)) as dataset:
        with NETCDF_LOCK, reporting_damage(name):
            variables = number_attributes(dataset.__dict__)
            variables |= {key: _variable(stored, name) for key, stored in dataset.variables.items()}
        refuse_spectra(name, variables)
        yield variables_record("NetCDF", name, variables, setup)


def number_attributes(attributes: dict[Any, Any]) -> dict[str, Variable]:
    """The global attributes that are lone numbers, such as a sample rate."""
    lone = {key: value for key, value in attributes.items() if isinstance(value, int | float | np.number)}
    return {str(key): Variable.of(np.asarray(value)) for key, value in lone.items()}


def refuse_spectra(name: str, variables: dict[str, Variable]) -> None:
    """Say so if these are the variables of a spectrum."""
    if "efth" in variables:
        raise InputError(f"{name} holds spectra, not a sensor record. Open it as a spectrum (seaspec info).")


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
