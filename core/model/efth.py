"""Bring any dataset in wavespectra's convention to one standard form."""

import math
import re
from typing import Any

import numpy as np
import xarray as xr

from seaspec.arrays import Array
from seaspec.errors import InputError, as_array
from seaspec.model.cf import check_format, describe, notes_in, settings_in, storable
from seaspec.model.compass import EVEN, on_compass
from seaspec.model.gaps import mended
from seaspec.physics import grids

COMPANIONS = ("dpt", "wspd", "wdir", "lon", "lat")
ORDER = ("time", "site", "freq", "dir")
NO_DIRECTION = np.arange(0.0, 360, 10)


def standardise(given: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """`efth([time], [site], freq, dir)` per degree, with rising frequencies and the whole compass.

    A spectrum is either finite and not negative, or NaN throughout. What was changed is in the notes.
    """
    dataset = given.to_dataset(name="efth") if isinstance(given, xr.DataArray) else given
    if not isinstance(dataset, xr.Dataset) or "efth" not in dataset or "freq" not in dataset["efth"].indexes:
        raise InputError("Spectra must be an xarray dataset with efth(freq, dir), as wavespectra names them.")
    check_format(dataset.attrs)
    if dataset["efth"].size == 0:
        raise InputError("The dataset holds no spectrum: one of its dimensions is empty.")
    grids.check_grid_size(dataset.sizes["freq"], dataset.sizes.get("dir", 1))
    return dataset if _is_standard(dataset) else _rebuilt(dataset)


def _is_standard(dataset: xr.Dataset) -> bool:
    """Whether it is ours and unaltered. Such a dataset is left on disk, however long."""
    efth = dataset["efth"]
    if "seaspec_format" not in dataset.attrs or "dir" not in efth.indexes or _per_radian(efth):
        return False
    bearings, freqs = as_array("dir", efth["dir"]), as_array("freq", efth["freq"])
    return bool(
        efth.dims == tuple(dim for dim in ORDER if dim in efth.dims)
        and ("time" not in dataset.variables or dataset["time"].dtype.kind == "M")
        and 0 <= bearings[0] < bearings[-1] < 360
        and np.ptp(np.diff(bearings, append=bearings[0] + 360)) < EVEN
        and np.all(np.diff(freqs) > 0)
    )


def _per_radian(efth: xr.DataArray) -> bool:
    return bool(re.search("rad", str(efth.attrs.get("units", "")), re.IGNORECASE))


def _rebuilt(dataset: xr.Dataset) -> xr.Dataset:
    notes = notes_in(dataset.attrs)
    dataset = dataset.sortby("freq")
    efth = dataset["efth"]
    density, bearings = _density(efth, notes)
    places = [dim for dim in efth.dims if dim not in ("time", "freq", "dir")]
    leading = {dim: efth.sizes[dim] for dim in ["time", *places] if dim in efth.dims}
    sizes = {
        "time": leading.get("time"),
        "site": math.prod(map(leading.__getitem__, places)) if places else None,
    }
    shape = {dim: size for dim, size in sizes.items() if size}
    coords: dict[str, Any] = {"freq": grids.as_freqs(efth["freq"].values), "dir": bearings}
    density = density.reshape(*shape.values(), *density.shape[-2:])
    result = xr.Dataset({"efth": ((*shape, "freq", "dir"), density)}, coords)
    for name in COMPANIONS:
        if name in dataset.variables and set(dataset[name].dims) <= set(leading):
            values = as_array(name, dataset[name].variable.set_dims(leading).values)
            result[name] = tuple(shape), values.reshape(tuple(shape.values()))
            if name in ("lon", "lat") and "time" not in dataset[name].dims:
                result[name] = result[name].isel(time=0, missing_dims="ignore")
    if "time" in efth.coords and efth["time"].dtype.kind == "M" and set(efth["time"].dims) <= {"time"}:
        result.coords["time"] = efth["time"].dims, efth["time"].values
    elif "time" in efth.coords:
        notes.append("The times are not dates in the standard calendar, so they were left out.")
    axes = {key: dataset.attrs[key] for key in ("xaxisdir", "first_axis_angle") if key in dataset.attrs}
    result.attrs = storable(settings_in(dataset.attrs) | axes | {"notes": notes})
    return describe(result)


def _density(efth: xr.DataArray, notes: list[str]) -> tuple[Array, Array]:
    """The values as [time, places..., freq, dir] on the whole compass, and their bearings."""
    ordered = efth.transpose("time", ..., "freq", "dir", missing_dims="ignore")
    density = ordered.values if ordered.dtype.kind == "f" else as_array("efth", ordered.values)
    if efth.sizes.get("dir", 1) == 1:
        notes.append("The spectrum has no directions, so its energy is spread evenly over the compass.")
        density = density if "dir" in efth.dims else density[..., None]
        density, bearings = np.repeat(density / 360, len(NO_DIRECTION), axis=-1), NO_DIRECTION
    elif "dir" not in efth.indexes:
        raise InputError("efth has no values for its dir dimension. Give dir in degrees, coming from.")
    else:
        density = density * (np.pi / 180) if _per_radian(efth) else density
        bearings = grids.as_dirs(efth["dir"].values)
        if "to_direction" in str(efth["dir"].attrs.get("standard_name")):
            bearings = bearings + 180
    absent = ~np.isfinite(density).any(axis=(-2, -1))
    density, bearings = on_compass(mended(density, notes), bearings)
    density[absent] = np.nan
    return density, bearings
