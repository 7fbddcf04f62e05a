"""The data model: dispersion, instruments, settings, grids and statistics."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import (
    EstimationParameters,
    InputError,
    InstrumentData,
    SpectralMatrix,
    infospec,
    interpspec,
    wavenumber,
)
from seaspec.dispersion import doppler_wavenumber
from seaspec.sensors import BUILT_IN
from seaspec.statistics import misplaced_energy
from seaspec.transfer import transfer_functions
from tests import seas

PUV = {
    "layout": [[0, 0, 0], [0, 0, 0], [1, 1, 1]],
    "datatypes": ["pres", "velx", "vely"],
    "depth": 8,
    "fs": 2,
}
FREQS = np.linspace(0.04, 0.5, 47)
SEA = SpectralMatrix(FREQS, np.degrees(seas.THETA), seas.density([seas.System(2, 0.1, 10)], FREQS) / 2)


@given(st.floats(1e-3, 300), st.floats(0.01, 11_000))
def test_wavenumber_solves_the_dispersion_relation(omega, depth):
    k = wavenumber(omega, depth)
    assert 9.81 * k * np.tanh(k * depth) == pytest.approx(omega**2, rel=1e-12)


def test_wavenumber_limits():
    assert wavenumber([0, 1], np.inf) == pytest.approx([0, 1 / 9.81])
    assert wavenumber(0.001, 4) == pytest.approx(0.001 / np.sqrt(9.81 * 4))
    with pytest.raises(InputError, match="depth"):
        wavenumber(1, 0)


def test_doppler_shift_matches_the_deep_water_formula():
    along = np.array([-2.4, -1, 0.5, 2])
    expected = 4 / 9.81 / (1 + np.sqrt(1 + 4 * along / 9.81)) ** 2
    assert doppler_wavenumber(np.array(1.0), 4000, along) == pytest.approx(expected)
    assert np.isnan(doppler_wavenumber(np.array(1.0), 4000, np.array([-2.5]))).all()


@pytest.mark.parametrize("kind", sorted(BUILT_IN))
def test_transfer_functions_match_the_hyperbolic_forms_and_survive_deep_water(kind):
    instrument, omega = InstrumentData(None, [3, -4, 6], [kind], 9, 2), 2 * np.pi * FREQS[:, None]
    k = seas.wavenumber(omega, 9)
    shift = np.exp(1j * k * (3 * np.cos(seas.THETA) - 4 * np.sin(seas.THETA)))
    expected = seas.response(kind, omega, omega, k, 6, 9) * shift
    np.testing.assert_allclose(transfer_functions(instrument, FREQS, SEA.dirs)[:, 0], expected, atol=1e-8)
    assert np.isfinite(transfer_functions(instrument.replace(depth=11_000), FREQS * 50, SEA.dirs)).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": np.ones((3, 100))}, "Transpose"),
        ({"data": np.ones((100, 2))}, r"\(samples, 3\)"),
        ({"data": [["a", "b", "c"]]}, "real numbers"),
        ({"layout": np.zeros((3, 2))}, r"\(3, 3\) was expected"),
        ({"layout": [[0, 0, 0], [0, 0, 0], [1, 9, 1]]}, "'velx' at z = 9 m is above the surface"),
        ({"layout": [[0, 0, 0], [0, 0, 0], [-7, 1, 1]]}, "below the bed"),
        ({"layout": [[0, 0, np.nan], [0, 0, 0], [1, 1, 1]]}, "no position"),
        ({"datatypes": ["pres", "u", "vely"]}, "Sensor 2 has the unknown type 'u'"),
        ({"datatypes": ["elev"] * 65}, "1 to 64"),
        ({"depth": None}, "depth"),
        ({"fs": 0}, "sample rate"),
        ({"current": 1.0}, r"\(u, v\)"),
    ],
)
def test_a_bad_instrument_is_named(change, message):
    with pytest.raises(InputError, match=message):
        InstrumentData(**PUV | change)


@pytest.mark.parametrize(
    "setting",
    [
        {"method": "mem"},
        {"nfft": 2**20},
        {"nfft": 100.5},
        {"dres": None},
        {"fmin": np.nan},
        {"fmax": "x"},
        {"nft": 1},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        EstimationParameters(**setting)


def test_settings_take_the_usual_spellings_and_pickle():
    params = EstimationParameters(method=" imlm", smooth="OFF", nfft=np.int64(256), dres=90.0)
    expected = {"method": "IMLM", "nfft": 256, "smooth": False, "dres": 90}
    assert pickle.loads(pickle.dumps(params)).as_dict(changed=True) == expected
    with pytest.raises(InputError, match="iter"):
        params.iter = 0


def test_statistics_of_a_planted_sea():
    info = infospec(SEA)
    assert (info.hsig, info.tp, info.dspr) == pytest.approx((2, 10, 20), rel=0.01)
    assert (info.dm, info.dpm, info.dp, info.dtp, info.dp_axis) == pytest.approx((260, 260, 260, 260, 10))
    assert info.tm01 / info.tp == pytest.approx(0.834, abs=0.01)  # JONSWAP with γ = 3.3


def test_a_calm_has_no_period_or_direction():
    numbers = infospec(SEA.replace(S=0 * SEA.S)).as_dict()
    assert numbers.pop("hsig") == 0 and not any(numbers.values())


@given(st.integers(20, 300), st.integers(8, 400), st.floats(-400, 400), st.booleans())
def test_regridding_conserves_energy_and_direction(nf, nd, start, closed):
    dirs = np.linspace(start, start + 360, nd + closed, endpoint=closed)
    moved = interpspec(SEA, np.geomspace(0.03, 0.6, nf), dirs)
    assert infospec(moved).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-9)
    assert infospec(moved).dm == pytest.approx(260, abs=1)
    assert infospec(interpspec(moved, dirs=SEA.dirs)).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-9)


def test_a_finer_grid_keeps_the_peak_and_a_sector_across_zero_keeps_its_energy():
    assert infospec(interpspec(SEA, np.arange(0.04, 0.5, 0.001))).tp == pytest.approx(10, rel=0.02)
    sector = interpspec(SEA, dirs=np.arange(-80, 101, 4) % 360)
    assert infospec(sector).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-3)
    assert misplaced_energy(SEA, interpspec(sector, dirs=SEA.dirs)) < 0.005


def test_misplaced_energy_runs_from_zero_to_one_in_compass_terms():
    assert misplaced_energy(SEA, SEA.replace(dirs=SEA.dirs + 30, xaxisdir=120)) == pytest.approx(0, abs=1e-9)
    assert misplaced_energy(SEA, SEA.replace(xaxisdir=270)) == pytest.approx(1, abs=1e-3)
