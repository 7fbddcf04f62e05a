import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import BuoyMoments, EstimationParameters, InputError, compare, dirspec
from seaspec.estimation.methods import BUILT_IN_METHODS
from seaspec.qc.moments import nearest_possible
from tests import buoys

FREQS = [0.09, 0.1, 0.11]
DENSITY = [5, 15, 5]  # Hs 2 m


def off(bearing, wanted):
    return abs((bearing - wanted + 180) % 360 - 180)


@pytest.mark.parametrize("bearing", [0, 90, 180, 270, 237])
def test_every_method_finds_the_bearing_and_keeps_the_height(bearing):
    hour = buoys.sea([bearing], side_lobe=0).moments
    for method, (spectrum, info) in compare(hour, methods=BUILT_IN_METHODS).items():
        assert (info.hsig, info.tp) == pytest.approx((2, 10)), method
        assert off(info.dm, bearing) < 1, method
        assert spectrum.time.isoformat() == "2021-05-17T10:00:00+00:00"


@given(st.floats(0, 360), st.floats(5, 70), st.floats(0, 0.5))
def test_emep_and_bdm_keep_the_buoys_direction_and_spread(bearing, width, side_lobe):
    sea = buoys.sea([bearing], freqs=np.array(FREQS), width=width, side_lobe=side_lobe)
    for _, info in compare(sea.moments, methods=["EMEP", "BDM"]).values():
        assert off(info.dm, bearing) < 1
        assert info.dspr == pytest.approx(sea.spread[0, 0], abs=2)
        assert info.notes == []


@pytest.mark.parametrize("method", ["EMEP", "BDM"])
def test_the_second_moment_shows_two_opposed_swells(method):
    axis = 0.9 * np.exp(2j * np.radians(30))
    hour = BuoyMoments(FREQS, DENSITY, a1=0, b1=0, a2=axis.real, b2=axis.imag)
    efth = dirspec(hour, EstimationParameters(method))[0].to_xarray().efth.squeeze().sum("freq")
    assert efth.sel(dir=slice(0, 180)).idxmax() == 30
    assert efth.sel(dir=210).item() == pytest.approx(efth.sel(dir=30).item(), rel=0.05)


@pytest.mark.parametrize(
    ("convention", "bearing"), [("nautical", 30), ("oceanographic", 210), ("cartesian", 240)]
)
def test_conventions_of_arrays(convention, bearing):
    hour = BuoyMoments(
        FREQS, DENSITY, **buoys.sea([30], freqs=np.array(FREQS)).nautical, convention=convention
    )
    assert dirspec(hour)[1].dm == pytest.approx(bearing, abs=0.5)


def test_an_hour_without_directions_keeps_its_height_by_every_method():
    for _, info in compare(BuoyMoments(FREQS, DENSITY), methods=BUILT_IN_METHODS).values():
        assert info.hsig == pytest.approx(2)
        assert np.isnan(info.dm)
        assert "no directions" in info.notes[0]


def test_a_calm_hour_has_no_height_and_a_missing_one_no_spectrum():
    assert dirspec(BuoyMoments(FREQS, [0, 0, 0], a1=0.5, b1=0))[1].hsig == 0
    with pytest.raises(InputError, match="no spectrum"):
        dirspec(BuoyMoments(FREQS, [np.nan] * 3))


@given(st.complex_numbers(max_magnitude=1.2), st.complex_numbers(max_magnitude=1.2))
def test_shrunk_moments_are_those_of_some_spreading(first, second):
    [c1], [c2] = nearest_possible(np.array([first]), np.array([second]))
    toeplitz = [[1, c1, c2], [c1.conjugate(), 1, c1], [c2.conjugate(), c1.conjugate(), 1]]
    assert np.linalg.eigvalsh(toeplitz).min() > 0
    assert c1 == pytest.approx(first / max(abs(first), 1), abs=1e-3)


def test_impossible_moments_keep_their_direction_and_get_a_note():
    for _, info in compare(BuoyMoments(FREQS, DENSITY, 0, 0.95, 0.2, 0), methods=["EMEP", "BDM"]).values():
        assert (info.dm, info.dspr) == pytest.approx((90, 18.1), abs=2)
        assert "shrunk" in info.notes[0]


def test_the_band_is_obeyed_and_idle_settings_are_named():
    _, info = dirspec(BuoyMoments(FREQS, DENSITY, 0, 0.9), EstimationParameters(fmin=0.1, nfft=128))
    assert info.hsig == pytest.approx(4 * np.sqrt(0.2))
    assert "nfft" in info.notes[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"density": [1, 2]}, "shape"),
        ({"density": [1, -2, 1]}, "negative"),
        ({"a1": 85}, "per cent"),
        ({"convention": "polar"}, "nautical"),
        ({"times": ["soon"]}, "times"),
        ({"density": [DENSITY] * 2}, "2 hours"),
    ],
)
def test_bad_arrays_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        dirspec(BuoyMoments(**{"freqs": FREQS, "density": DENSITY} | changes))
