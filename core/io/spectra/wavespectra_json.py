"""wavespectra's JSON: an xarray dataset as a dictionary."""

import json
from typing import TYPE_CHECKING

import numpy as np

from seaspec.io.netcdf import reporting_damage
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, marked_by
from seaspec.io.spectra.layouts import in_wavespectra_names
from seaspec.io.spectra.parsing import whole_text
from seaspec.io.times.dates import parse_stamps

if TYPE_CHECKING:
    import xarray as xr


def read(source: Source) -> "xr.Dataset":
    """Every time and site, with the attributes that declare their units."""
    import xarray as xr

    name = source_name(source)
    with reporting_damage(name, "wavespectra's JSON"):
        dataset = xr.Dataset.from_dict(json.loads(whole_text(source)))
        if "time" in dataset.variables and dataset["time"].dtype.kind == "U":
            time = dataset["time"].variable
            seconds = parse_stamps(np.char.encode(time.values.ravel())).reshape(time.shape)
            dataset["time"] = time.dims, seconds, {"units": "seconds since 1970-01-01"}
        return in_wavespectra_names(dataset, name)


FORMAT = Format("wavespectra JSON", marked_by(r'\A\{\s*"(coords|attrs|dims|data_vars)"\s*:'), read)
