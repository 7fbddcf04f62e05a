from pathlib import Path

import numpy as np
import pytest
import wavespectra
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from seaspec import InputError, SpectralMatrix, infospec, readspec
from seaspec.io.spectra import read_spectra
from tests.spectra import TIME, swell, three_hours

FIXTURES = Path(__file__).parents[2] / "fixtures"
GRIDS = {
    "whole": np.arange(0, 360, 5),
    "both ends": np.arange(-180, 181, 2),
    "falling": np.arange(357.5, 0, -5),
    "sector": np.arange(-70, 71, 5),
    "sector with an odd step": np.arange(-77, 78, 7),
    "uneven": 180 * np.linspace(-1, 1, 60, endpoint=False) ** 3,
}


@pytest.mark.parametrize("grid", GRIDS)
@settings(max_examples=6)
@given(xaxisdir=st.sampled_from([90, 180, 245, 11.93]) | st.floats(-360, 360), axis=st.floats(-10, 10))
def test_wavespectra_finds_our_height_peak_and_direction(grid, xaxisdir, axis):
    spectrum = swell(2, xaxisdir + 180 - axis, GRIDS[grid], xaxisdir)
    dataset, ours = spectrum.to_xarray(), infospec(spectrum)
    assert 0 <= dataset.dir[0] < dataset.dir[-1] < 360
    assert (
        float(dataset.spec.hs(tail=False)) == pytest.approx(ours.hsig, rel=1e-6) == pytest.approx(2, rel=0.01)
    )
    assert float(dataset.efth.spec.oned().idxmax()) == pytest.approx(0.1)
    assert (float(dataset.efth.spec.dm()) - ours.dm + 180) % 360 == pytest.approx(180, abs=0.1)


@pytest.mark.parametrize("first", [0, -180, 2.5])
def test_a_spectrum_survives_netcdf_with_its_settings(tmp_path, first):
    attrs = {"method": "BDM", "nfft": 256, "smooth": False, "fmin": 0.04, "notes": ["One.", "Two ± ½."]}
    spectrum = swell(
        dirs=first + np.arange(0, 360, 5), xaxisdir=33.3, depth=8.0, time=TIME, attrs=attrs | {"end": None}
    )
    spectrum.to_xarray().to_netcdf(tmp_path / "a.nc")
    back = readspec(tmp_path / "a.nc")
    assert np.array_equal(back.S, spectrum.S)
    assert back.dirs == pytest.approx(spectrum.dirs)
    assert (back.xaxisdir, back.depth, back.time, back.attrs) == (33.3, 8, TIME, attrs)
    with wavespectra.read_netcdf(str(tmp_path / "a.nc")) as theirs:
        assert float(theirs.spec.hs(tail=False)) == pytest.approx(theirs.attrs["hsig"]) == pytest.approx(2)
        assert theirs.efth.attrs["units"] == "m2 s degree-1"


def test_a_wavespectra_construction_comes_in_whatever_its_order_and_unit():
    from wavespectra.construct import construct_partition

    freq = {"freq": np.linspace(0.04, 0.4, 37), "fp": 0.1, "hs": 1.5}
    theirs = construct_partition(
        "jonswap", "cartwright", freq, {"dir": np.arange(0, 360, 10), "dm": 40, "dspr": 20}
    )
    per_radian = (theirs * 180 / np.pi).assign_attrs(units="m2 s rad-1")
    for form in (
        theirs,
        per_radian,
        theirs.T[::-1, ::-1],
        theirs.expand_dims(site=[7], lat=[1]).to_dataset(name="efth"),
    ):
        info = infospec(SpectralMatrix.from_xarray(form))
        assert (info.hsig, info.tp, info.dm) == pytest.approx((float(theirs.spec.hs(tail=False)), 10, 40))


@pytest.mark.parametrize("model", ["ww3", "ncswan"])
def test_a_model_that_wavespectra_has_converted_is_not_converted_twice(tmp_path, model):
    efth = swell().to_xarray().efth
    name, angles, attrs = {
        "ww3": ("efth", (efth.dir.values + 180) % 360, {"units": "degree", "globwave_name": "direction"}),
        "ncswan": ("density", np.radians(efth.dir.values), {"units": "radians"}),
    }[model]
    direction = "direction", angles, attrs | {"standard_name": "sea_surface_wave_to_direction"}
    density = ("frequency", "direction"), efth.values * 180 / np.pi
    stored = xr.Dataset({name: density}, {"frequency": efth.freq.values, "direction": direction})
    stored.to_netcdf(tmp_path / "model.nc")
    with getattr(wavespectra, f"read_{model}")(str(tmp_path / "model.nc")) as theirs:
        info = infospec(SpectralMatrix.from_xarray(theirs))
    assert (info.hsig, info.dm) == pytest.approx((2, 300))


def test_changes_to_another_programs_values_are_noted():
    efth = swell().to_xarray().efth
    flat = SpectralMatrix.from_xarray(efth.spec.oned())
    assert (infospec(flat).hsig, infospec(flat).dm) == pytest.approx((2, np.nan), nan_ok=True)
    assert "no directions" in flat.attrs["notes"][0]
    wavy = efth + 1e-4 * np.cos(np.radians(efth.dir))
    wavy[0] = np.nan
    mended = SpectralMatrix.from_xarray(wavy)
    assert infospec(mended).hsig == pytest.approx(2, rel=1e-4)
    assert [note[:10] for note in mended.attrs["notes"]] == ["36 missing", "Negative e"]


def test_what_is_not_one_spectrum_is_refused():
    with pytest.raises(InputError, match=r"3 spectra.*isel\(time=0\)"):
        SpectralMatrix.from_xarray(three_hours())
    with pytest.raises(InputError, match="efth"):
        SpectralMatrix.from_xarray(xr.Dataset({"hs": 1.0}))
    with pytest.raises(InputError, match="Upgrade"):
        SpectralMatrix.from_xarray(swell().to_xarray().assign_attrs(seaspec_format=2))


def test_files_of_format_1_still_open():
    spectrum = readspec(FIXTURES / "spectrum_v1.nc")
    assert (infospec(spectrum).hsig, infospec(spectrum).dm) == pytest.approx((2, 300))
    assert (spectrum.time, spectrum.attrs["method"]) == (TIME, "EMEP")
    series = read_spectra(FIXTURES / "series_v1.nc")
    assert series.quality_flag.values.tolist() == [0, 0, 16, 0]
    assert infospec(readspec(FIXTURES / "series_v1.nc", time=3)).hsig == pytest.approx(float(series.hsig[3]))
