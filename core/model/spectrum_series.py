"""Many spectra in one dataset: stack them, choose among them and go through them."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from seaspec.errors import InputError
from seaspec.model.cf import describe
from seaspec.model.compass import on_compass
from seaspec.model.efth import standardise
from seaspec.model.spectrum import SpectralMatrix, interpspec
from seaspec.model.xarray_form import (
    Fields,
    as_datetime64,
    axis_attrs,
    count_spectra,
    each_fields,
    first_present,
)
from seaspec.physics.conventions import coming_from


def stack_spectra(spectra: Iterable[SpectralMatrix]) -> xr.Dataset:
    """Spectra, each with its time, as `efth(time, freq, dir)` on the grid of the first."""
    spectra = list(spectra)
    first = spectra[0]
    turned = (each.replace(dirs=each.dirs + first.xaxisdir - each.xaxisdir) for each in spectra)
    density = np.stack([interpspec(each, first.freqs, first.dirs).S for each in turned])
    density, bearings = on_compass(density, coming_from(first.dirs, first.xaxisdir))
    times = np.array([as_datetime64(each.time) for each in spectra])
    coords = {"time": times, "freq": first.freqs, "dir": bearings}
    dataset = xr.Dataset(
        {"efth": (("time", "freq", "dir"), density)}, coords, axis_attrs(Fields(**vars(first)))
    )
    if any(each.depth is not None for each in spectra):
        dataset["dpt"] = "time", np.array([each.depth for each in spectra], dtype=float)
    return describe(dataset)


def as_dataset(spectra: SpectralMatrix | xr.Dataset) -> xr.Dataset:
    """Either kind of spectra as a dataset in the standard form."""
    return spectra.to_xarray() if isinstance(spectra, SpectralMatrix) else standardise(spectra)


def select(dataset: xr.Dataset, time: int | None = None, site: int | None = None) -> xr.Dataset:
    """A standard dataset cut down to one time or site, counted from 0."""
    for dim, index in {"time": time, "site": site}.items():
        count = dataset.sizes.get(dim, 1)
        if index is not None and not (isinstance(index, int | np.integer) and -count <= index < count):
            raise InputError(f"{dim} must be a position from 0 to {count - 1}, but it is {index!r}.")
        if index is not None and dim in dataset.dims:
            dataset = dataset.isel({dim: [index]})
    return dataset


def pick_spectrum(dataset: xr.Dataset, time: int | None = None, site: int | None = None) -> SpectralMatrix:
    """The spectrum at a time and site of a standard dataset; of several, the first with data."""
    chosen = select(dataset, time, site)
    spectrum = SpectralMatrix(**first_present(chosen)._asdict())
    if count_spectra(chosen) > 1:
        spectrum.attrs["notes"].append(
            f"This is the first of {count_spectra(chosen):,} spectra; choose another by time or site."
        )
    return spectrum


def each_spectrum(dataset: xr.Dataset) -> Iterator[tuple[dict[str, Any], SpectralMatrix | None]]:
    """Each spectrum of a standard dataset, None where missing, with its labels."""
    for labels, fields in each_fields(dataset):
        yield labels, None if fields is None else SpectralMatrix(**fields._asdict())
