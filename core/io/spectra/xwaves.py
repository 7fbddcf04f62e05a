"""XWaves' MATLAB file: spec2d[time, freq, dir] per radian, with td, fd and thetad for its axes."""

from collections.abc import Sized
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from seaspec.errors import InputError
from seaspec.io.matfile import is_matfile, load_matfile
from seaspec.io.netcdf import reporting_damage
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format

if TYPE_CHECKING:
    import xarray as xr


def read(source: Source) -> "xr.Dataset":
    """Not through wavespectra, which would unpack the file without a limit on its size."""
    import xarray as xr

    from seaspec.model.efth import standardise

    name, contents = source_name(source), load_matfile(source)
    if not {"spec2d", "td", "fd", "thetad"} <= contents.keys():
        raise InputError(
            f"{name} holds no XWaves spectra. If it is a sensor record, estimate a spectrum first."
        )
    with reporting_damage(name, "XWaves"):
        times = [datetime(*row) for row in np.reshape(contents["td"], (-1, 6)).astype(int).tolist()]
        coords: dict[str, Sized] = {
            "time": times,
            "freq": np.ravel(contents["fd"]),
            "dir": np.ravel(contents["thetad"]),
        }
        density = np.reshape(contents["spec2d"], [len(axis) for axis in coords.values()])
        return standardise(xr.DataArray(density * (np.pi / 180), coords, list(coords)))


FORMAT = Format("XWaves .mat", is_matfile, read)
