"""NetCDF spectra: ours and wavespectra's, and through wavespectra WAVEWATCH III, SWAN, WWM, ERA5 and NDBC."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

from seaspec.errors import InputError
from seaspec.io.netcdf import check_unpacked, is_netcdf, open_xarray
from seaspec.io.source import NETCDF_LOCK, Source, Upload, source_name
from seaspec.io.spectra.formats import Format, Spectra
from seaspec.limits import MAX_UNPACKED_MB
from seaspec.model.cf import check_format

if TYPE_CHECKING:
    import xarray as xr

# The variables that mark a model's file, and wavespectra's name for that model.
MODELS = {
    ("efth", "frequency"): "ww3",
    ("density", "frequency"): "ncswan",
    ("AC", "SPSIG"): "wwm",
    ("d2fd",): "era5",
    ("spectral_wave_density",): "ndbc",
    ("waveEnergyDensity",): "ndbc",
}
NDBC_DIRS = 36  # that wavespectra spreads each density of a buoy's file over


def read(source: Source) -> "xr.Dataset":
    """Every time and site. A series of ours that is too long for memory stays on disk."""
    import xarray as xr

    from seaspec.model.efth import standardise

    name = source_name(source)
    with open_xarray(source, whole=False, decode_timedelta=False) as dataset:
        check_format(dataset.attrs)
        size = 8 * sum(variable.size for variable in dataset.variables.values())
        if (
            size > MAX_UNPACKED_MB * 1e6
            and "seaspec_format" in dataset.attrs
            and not isinstance(source, Upload)
        ):
            return standardise(xr.open_dataset(Path(source).resolve(), cache=False))
        check_unpacked(name, size)
        return standardise(_in_convention(dataset, name).load()).copy()


def _in_convention(dataset: "xr.Dataset", name: str) -> "xr.Dataset":
    if {"efth", "freq"} <= dataset.variables.keys():
        return dataset
    for marks, model in MODELS.items():
        if set(marks) <= dataset.variables.keys():
            return _from_model(dataset, model, marks[0], name)
    raise InputError(
        f"{name} is NetCDF but holds no wave spectra, such as efth(freq, dir). "
        "If it is a sensor record, estimate a spectrum from it first."
    )


def _from_model(dataset: "xr.Dataset", model: str, density: str, name: str) -> "xr.Dataset":
    check_unpacked(name, 8 * dataset[density].size * (NDBC_DIRS if model == "ndbc" else 1))
    if model == "ww3":
        if "log" in str(dataset["efth"].attrs.get("units", "")):
            dataset["efth"] = (10 ** dataset["efth"] - 1e-12).clip(min=0)  # packed as log10(E + 1e-12)
        if "from_direction" in str(dataset["direction"].attrs.get("standard_name")):
            dataset["direction"] = dataset["direction"] + 180  # wavespectra takes them as going toward
    convert = getattr(importlib.import_module(f"wavespectra.input.{model}"), f"from_{model}")
    return convert(dataset.load()).drop_attrs()


def write(spectra: Spectra, path: Path) -> None:
    """As wavespectra reads it."""
    from seaspec.model.spectrum_series import as_dataset
    from seaspec.model.xarray_form import in_blocks

    dataset = in_blocks(as_dataset(spectra))
    with NETCDF_LOCK:
        if dataset["efth"].chunks:
            dataset.to_netcdf(path, engine="netcdf4", compute=False).compute(scheduler="synchronous")
        else:
            dataset.to_netcdf(path, engine="netcdf4")


FORMAT = Format("NetCDF", is_netcdf, read)
