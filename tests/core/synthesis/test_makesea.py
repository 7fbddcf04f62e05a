"""Synthetic spectra against wavespectra's constructors and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wavespectra.construct import direction, frequency

from seaspec import InputError, WaveSystem, infospec, makespec, testspec
from seaspec.estimation.parameters import EstimationParameters
from seaspec.synthesis.instruments import preset_instrument
from seaspec.synthesis.makesea import sea_spectrum
from seaspec.synthesis.natural_seas import NATURAL_SEAS
from seaspec.synthesis.shapes import SHAPES, SPREADINGS

FREQS, DIRS = np.arange(0.03, 0.5, 0.002), np.arange(0, 360, 2.0)
PUV = preset_instrument("puv", 8)
SETTINGS = {"freqlph": [0.04, 0.1, 0.3], "theta": [45, -90], "spread": [25, 100], "weights": [3, 1]}


def make(**changes):
    return makespec(**SETTINGS | {"hsig": 2, "instrument": PUV, "ndat": 512} | changes)


def shape_of(density):
    return np.asarray(density) / np.sum(np.asarray(density))


@pytest.mark.parametrize(
    ("shape", "theirs", "tolerance"),
    [
        ("JONSWAP", lambda: frequency.jonswap(FREQS, 0.1), 1e-6),
        ("Pierson-Moskowitz", lambda: frequency.pierson_moskowitz(FREQS, 0.1), 1e-6),
        ("TMA", lambda: frequency.tma(FREQS, 0.1, dep=8), 0.04),  # theirs is φ itself, not its approximation
    ],
)
def test_shapes_match_wavespectra(shape, theirs, tolerance):
    ours = shape_of(sea_spectrum(WaveSystem(2, 10, 0, shape), 8, FREQS).frequency_spectrum)
    np.testing.assert_allclose(ours, shape_of(theirs()), atol=tolerance * ours.max())


def test_mitsuyasu_matches_wavespectra():
    ours = sea_spectrum(WaveSystem(2, 10, 350, s=10), dirs=DIRS).to_xarray().efth.sum("freq")
    theirs = direction.cartwright(ours.dir.values, 350, np.degrees(np.sqrt(2 / 11)))
    np.testing.assert_allclose(shape_of(ours), shape_of(theirs), atol=1e-8)


def test_half_plane_cosine_squared_has_its_closed_form():
    sea = sea_spectrum(WaveSystem(2, 10, 270, spreading="cos-2s", s=1), dirs=DIRS)
    expected = np.maximum(np.cos(np.radians(DIRS)), 0) ** 2 / 90
    np.testing.assert_allclose(sea.S[40] / sea.frequency_spectrum[40], expected, atol=1e-12)


@pytest.mark.parametrize(("ratio", "beta"), [(0.5, 1.24), (0.8, 1.953), (1, 2.28), (1.5, 1.346), (2, 0.960)])
def test_donelan_narrows_at_the_peak(ratio, beta):
    sea = sea_spectrum(WaveSystem(2, 10, 270, spreading="Donelan"), freqs=[0.05, 0.08, 0.1, 0.15, 0.2])
    row = np.abs(sea.freqs - ratio / 10).argmin()
    per_radian = np.degrees(sea.S[row, 0] / sea.frequency_spectrum[row])
    assert per_radian == pytest.approx(beta / 2 / np.tanh(beta * np.pi), rel=2e-3)


systems = st.builds(
    WaveSystem,
    st.floats(0.01, 15),
    st.floats(0.6, 25),
    st.floats(-360, 720),
    st.sampled_from(SHAPES),
    st.sampled_from(SPREADINGS),
    st.floats(0.5, 200),
)


@given(systems, st.floats(0.5, 4000), st.floats(0, 360))
def test_a_system_has_its_height_and_direction_in_any_axes(system, depth, xaxisdir):
    info = infospec(sea_spectrum([system], depth, xaxisdir=xaxisdir))
    assert info.hsig == pytest.approx(system.hs)
    assert abs((info.dm - system.direction + 180) % 360 - 180) < 0.1
    assert info.tp == pytest.approx(system.tp, rel=0.05)


@given(st.lists(systems, min_size=2, max_size=5))
def test_energies_add(several):
    assert infospec(sea_spectrum(several, 20)).hsig == pytest.approx(np.linalg.norm([s.hs for s in several]))


@pytest.mark.parametrize(
    ("dirs", "share"), [(np.arange(-180, 181, 10), 1), (np.arange(1, 180, 2), 0.5), ([0, 120, 240], 1)]
)
def test_any_direction_grid_holds_its_share(dirs, share):
    assert infospec(sea_spectrum(WaveSystem(1, 8, 270), dirs=dirs)).hsig ** 2 == pytest.approx(
        share, rel=1e-3
    )


def test_a_needle_between_two_directions_keeps_its_energy():
    assert infospec(sea_spectrum(WaveSystem(1, 8, 271.4, s=1e8))).hsig == pytest.approx(1)


@pytest.mark.parametrize(
    "change", [{"hs": 0}, {"tp": -1}, {"direction": np.nan}, {"shape": "box"}, {"spreading": 3}, {"s": -1}]
)
def test_an_impossible_system_is_named(change):
    with pytest.raises(InputError, match=f"^{next(iter(change))} must"):
        WaveSystem(**{"hs": 1, "tp": 8, "direction": 0} | change)


def test_makespec_is_tma_with_lobes_weighted_by_energy():
    spectrum, record = make()
    assert spectrum.S.shape == (50, 60) and record.data.shape == (512, 3)
    assert spectrum.freqs[[0, -1]] == pytest.approx([0.04, 0.3])
    assert infospec(spectrum).hsig == pytest.approx(2)
    ours = shape_of(spectrum.frequency_spectrum)
    np.testing.assert_allclose(ours, shape_of(frequency.tma(spectrum.freqs, 0.1, 8, gamma=2)), atol=0.003)
    moment = shape_of(spectrum.S.sum(axis=0)) @ np.exp(1j * np.radians(spectrum.dirs))
    assert moment == pytest.approx(0.75 * 25 / 26 * np.exp(1j * np.pi / 4) - 0.25j * 100 / 101)


def test_makespec_takes_scalars_and_hrms():
    spectrum, _ = make(theta=0, spread=10, weights=1, hsig=None, hrms=1, instrument=PUV.replace(xaxisdir=30))
    assert (infospec(spectrum).hsig, infospec(spectrum).dm) == pytest.approx((np.sqrt(2), 210))


def test_a_band_past_nyquist_is_cut_with_a_note_and_keeps_its_hs():
    _, record = make(freqlph=[0.1, 0.4, 3], instrument=preset_instrument("buoy", 30))
    assert "Nyquist" in record.notes[-1]
    assert 4 * record.data[:, 0].std() == pytest.approx(2, rel=0.005)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"freqlph": [0.04, 0.5, 0.3]}, "outside the band"),
        ({"freqlph": [0.04, 1.2, 2]}, "Nyquist"),
        ({"freqlph": [0.3, 0.1, 0.04]}, "lowest, peak and highest"),
        ({"freqlph": 0.1}, "lowest, peak and highest"),
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [0, 0]}, "above zero"),
        ({"spread": [10]}, "equal length"),
        ({"weights": [1, 2, 3]}, "equal length"),
        ({"spread": [-1, 10]}, "spread must"),
        ({"theta": []}, "theta must"),
        ({"hrms": 1}, "not both"),
        ({"hsig": None}, "hsig or hrms"),
        ({"hsig": -2}, "hsig must"),
    ],
)
def test_impossible_makespec_settings_are_named(change, message):
    with pytest.raises(InputError, match=message):
        make(**change)


def test_testspec_shows_the_direct_method_pointing_right_but_too_broad():
    true, estimated, error, params = trial = testspec(PUV, 40, 25, 1, EstimationParameters("DFTM", dres=72))
    assert trial.dirs.tolist() == list(range(0, 360, 5)) and params.method == "DFTM"
    assert (true.sum() * 5, estimated.sum() * 5) == pytest.approx((1, 1))
    assert trial.dirs[true.argmax()] == trial.dirs[estimated.argmax()] == 40
    assert error == pytest.approx(np.abs(true - estimated).sum() * 5 / 2) and error > 0.4


def test_testspec_shows_an_array_resolving_two_lobes_and_a_line_failing_to():
    lobes = [30, 120], [50, 50], [1, 1]
    assert testspec(preset_instrument("array", 15), *lobes).error < 0.1
    assert testspec(preset_instrument("line", 15), *lobes).error > 0.45
    with pytest.raises(InputError, match="Nyquist"):
        testspec(PUV, *lobes, freq=1.5)


@pytest.mark.parametrize("spreading", SPREADINGS)
@pytest.mark.parametrize("dirs", [DIRS, np.arange(0, 360, 5.0) + 1])
def test_a_veering_sea_turns_clockwise_with_frequency(spreading, dirs):
    system = WaveSystem(2, 10, 350, spreading=spreading, veer=30)
    spectrum = sea_spectrum(system, freqs=[0.1, 0.2, 0.25], dirs=dirs)
    travel = np.angle(spectrum.S @ np.exp(1j * np.radians(dirs)), deg=True)
    np.testing.assert_allclose((270 - travel[:2]) % 360, [350, 20], atol=0.2)
    assert infospec(spectrum).hsig == pytest.approx(2)


def test_an_ewans_sea_has_one_lobe_at_the_peak_and_two_above_it():
    rows = sea_spectrum(WaveSystem(2, 10, 90, spreading="Ewans"), freqs=[0.1, 0.3], dirs=DIRS).S
    tops = [DIRS[(row > np.roll(row, 1)) & (row > np.roll(row, -1))] for row in rows]
    assert list(tops[0]) == [180]
    # The lobes are 93° apart at three times the peak frequency, and overlap a little.
    assert list(tops[1]) == pytest.approx([180 - 46, 180 + 46], abs=2)


@pytest.mark.parametrize("systems", NATURAL_SEAS.values(), ids=NATURAL_SEAS)
def test_the_natural_seas_have_the_height_of_their_systems(systems):
    assert infospec(sea_spectrum(systems)).hsig == pytest.approx(np.linalg.norm([one.hs for one in systems]))
