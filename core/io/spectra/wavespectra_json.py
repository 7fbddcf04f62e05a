"""wavespectra's JSON: an xarray dataset as a dictionary."""

import json
from typing import TYPE_CHECKING

from seaspec.io.netcdf import reporting_damage
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, marked_by
from seaspec.io.spectra.layouts import in_wavespectra_names
from seaspec.io.spectra.parsing import whole_text

if TYPE_CHECKING:
    import xarray as xr


def read(source: Source) -> "xr.Dataset":
    """Every time and site, with the attributes that declare their units."""
    import xarray as xr

    name = source_name(source)
    with reporting_damage(name, "wavespectra's JSON"):
        return in_wavespectra_names(xr.Dataset.from_dict(json.loads(whole_text(source))), name)


FORMAT = Format("wavespectra JSON", marked_by(r'\A\{\s*"(coords|attrs|dims|data_vars)"\s*:'), read)
