"""NDBC's and CDIP's NetCDF files of spectra. Both give directions as coming from, clockwise from north."""

import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.moments.blocks import HourBlock, MomentFormat, in_our_units
from seaspec.io.netcdf import AS_STORED, check_unpacked, open_netcdf, open_xarray
from seaspec.io.source import source_name
from seaspec.io.text import is_file
from seaspec.physics.units import unit_factor

if TYPE_CHECKING:
    import xarray as xr

QUANTITIES = {
    "spectral_wave_density": "density",
    "mean_wave_dir": "alpha1",
    "principal_wave_dir": "alpha2",
    "wave_spectrum_r1": "r1",
    "wave_spectrum_r2": "r2",
    "waveEnergyDensity": "density",
    "waveMeanDirection": "alpha1",
    "waveSpread": "spread",
    "waveA1Value": "a1",
    "waveB1Value": "b1",
    "waveA2Value": "a2",
    "waveB2Value": "b2",
    "waveBandwidth": "bandwidth",
}
COMPANIONS = {
    "longitude": "lon",
    "latitude": "lat",
    "metaDeployLongitude": "lon",
    "metaDeployLatitude": "lat",
}
QUESTIONABLE, BAD, MISSING = 3, 4, 9  # CDIP's waveFlagPrimary; 1 is good, and 2 not evaluated


def recognises(source: Any, head: str) -> bool:
    """Whether a file or a dataset has either agency's name for S(f)."""
    names = _variable_names(source)
    return _density_name(names) is not None and "efth" not in names


def has_samples(source: Any) -> bool:
    """Whether it also holds a Waverider's displacements, as CDIP's deployment files do."""
    return "xyzZDisplacement" in _variable_names(source)


def read(source: Any, notes: list[str]) -> list[HourBlock]:
    """Every time of a file or a dataset, with its fill values, scale factors, units and flags obeyed."""
    if not is_file(source):
        return [_block(source, "The dataset", notes)]
    import xarray as xr

    with open_xarray(source, whole=False, **AS_STORED) as stored:
        wanted = [*QUANTITIES, *COMPANIONS, "waveFlagPrimary", "metaWaterDepth"]
        chosen = stored[[name for name in wanted if name in stored.variables]]
        check_unpacked(source_name(source), 8 * sum(each.size for each in chosen.variables.values()))
        return [_block(xr.decode_cf(chosen, decode_timedelta=False).load(), source_name(source), notes)]


def _variable_names(source: Any) -> set[str]:
    if not is_file(source):
        return set(source.variables)
    with open_netcdf(source, whole=False) as dataset:
        return set(dataset.variables)


def _density_name(names: Collection[Any]) -> str | None:
    return next((name for name in QUANTITIES if QUANTITIES[name] == "density" and name in names), None)


def _block(dataset: "xr.Dataset", name: str, notes: list[str]) -> HourBlock:
    density = dataset[_density_name(dataset.variables)]
    freq, time = (
        next((str(d) for d in density.dims if key in str(d).lower()), "") for key in ("freq", "time")
    )
    if freq not in dataset.variables or not density.size:
        raise InputError(f"{name} holds no spectrum with its frequencies. Download it again, whole.")
    shape = (density.sizes.get(time, 1), density.sizes[freq])
    if density.size != shape[0] * shape[1]:
        raise InputError(f"{name} holds spectra of several places. Save one buoy to a file.")
    values = {}
    for key in QUANTITIES.keys() & dataset.variables.keys():
        variable = dataset[key].variable.set_dims(dict(density.sizes)).transpose(..., freq)
        values[QUANTITIES[key]] = _converted(variable, QUANTITIES[key], f"{key} in {name}").reshape(shape)
    hertz = unit_factor(dataset[freq].attrs.get("units"), "Hz", f"{freq} in {name}")
    if not density.attrs.get("units"):
        values["density"] /= hertz  # then it is per unit of the file's own frequency
    if "waveFlagPrimary" in dataset and dataset["waveFlagPrimary"].size == shape[0]:
        _obey_flags(values["density"], dataset["waveFlagPrimary"].values.ravel(), notes)
    companions = {
        ours: np.full(shape[0], float(dataset[theirs].values.item()))
        for theirs, ours in COMPANIONS.items()
        if theirs in dataset.variables and dataset[theirs].size == 1
    }
    freqs = _shortest(dataset[freq].values) * hertz
    station = str(dataset.attrs.get("station", dataset.attrs.get("cdip_station_id", "")))[:20].lower()
    times = _seconds(dataset, time, shape[0], notes)
    return HourBlock(times, freqs, values, companions, depth=_depth(dataset, name), station=station)


def _converted(variable: "xr.Variable", quantity: str, what: str) -> Array:
    unit = str(variable.attrs.get("units", ""))
    words = " ".join(str(variable.attrs.get(key, "")) for key in ("standard_name", "long_name", "units"))
    is_toward = bool(re.search(r"to_direction|toward", words, re.I))
    return in_our_units(np.array(variable.values, float), quantity, unit, what, is_toward)


def _shortest(freqs: Array) -> Array:
    """Single-precision 0.1 as 0.1 and not 0.100000001, so that fmin and fmax cut where they are put."""
    return freqs.astype(str).astype(float)


def _obey_flags(density: Array, flags: Array, notes: list[str]) -> None:
    density[np.isin(flags, (BAD, MISSING))] = np.nan
    if bad := np.count_nonzero(flags == BAD):
        notes.append(f"Spectra that CDIP flags as bad were taken as missing: {bad:,}.")
    if doubted := np.count_nonzero(flags == QUESTIONABLE):
        notes.append(f"Spectra that CDIP flags as questionable were kept: {doubted:,}.")


def _seconds(dataset: "xr.Dataset", dim: str, hours: int, notes: list[str]) -> Array:
    name = dim or next((str(key) for key in dataset.coords if "time" in str(key).lower()), "")
    if name in dataset.variables and dataset[name].dtype.kind == "M":
        return np.ravel((dataset[name].values - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
    if name:
        notes.append("The times are not dates in the standard calendar, so they were left out.")
    return np.full(hours, np.nan)


def _depth(dataset: "xr.Dataset", name: str) -> float | None:
    if "metaWaterDepth" not in dataset or dataset["metaWaterDepth"].size != 1:
        return None
    stated = dataset["metaWaterDepth"]
    depth = float(stated.values.item()) * unit_factor(stated.attrs.get("units"), "m", f"the depth in {name}")
    return depth if depth > 0 else None


FORMAT = MomentFormat("NetCDF", recognises, read)
