"""A long series stays on disk."""

import tracemalloc

import netCDF4
import numpy as np
import pytest

from seaspec import infospec, readspec, writespec
from seaspec.io.spectra import netcdf, parsing, read_spectra
from seaspec.model.efth import blocks, standard
from tests.spectra import FREQS, TIME, swell, three_hours

EFTH = swell().to_xarray().efth


def test_one_time_is_read_from_thirty_years(tmp_path):
    hours = 263_000  # 2 GB as floats, of which only one spectrum is stored
    with netCDF4.Dataset(tmp_path / "long.nc", "w") as file:
        for name, values in {"time": np.arange(hours), "freq": FREQS, "dir": EFTH.dir.values}.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 1994-03-01 12:00"
        efth = file.createVariable("efth", "f8", ["time", "freq", "dir"], chunksizes=[1, *EFTH.shape])
        efth[262_992] = EFTH.values
    tracemalloc.start()
    spectrum = readspec(tmp_path / "long.nc", time=262_992)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (infospec(spectrum).hsig, spectrum.time) == (pytest.approx(2), TIME)
    assert peak < 40e6


@pytest.mark.parametrize("target", ["copy.nc", "copy.sp2", "copy.zarr"])
@pytest.mark.parametrize("source", ["long.nc", "long.sp2"])
def test_a_series_read_in_blocks_is_the_series(tmp_path, monkeypatch, source, target):
    if target.endswith(".zarr"):
        pytest.importorskip("zarr")
    writespec(three_hours(), tmp_path / source)
    for module, name in [(netcdf, "LOADED_BYTES"), (blocks, "BLOCK_CELLS"), (standard, "BLOCK_CELLS")]:
        monkeypatch.setattr(module, name, 1000)
    monkeypatch.setattr(parsing, "SCAN_BYTES", 1000)
    with read_spectra(tmp_path / source) as series:
        writespec(series, tmp_path / target)
    heights = [infospec(readspec(tmp_path / target, time=hour)).hsig for hour in range(3)]
    assert heights == pytest.approx([1, 2, 3], rel=1e-4)
    assert {path.name for path in tmp_path.iterdir()} == {source, target}
