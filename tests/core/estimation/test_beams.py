"""Acoustic beams, against records made here from the velocity potential of linear waves."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seaspec import EstimationParameters, InstrumentData, compare, dirspec, read_instrument
from seaspec.estimation.transfer import transfer_functions
from seaspec.physics.conventions import turn
from tests import seas
from tests.seas import THETA, G, System

DEPTH = 15.0
HEAD = 0.6
FS = 2.0
BAND = EstimationParameters(fmin=0.04, fmax=0.25)
METHODS = ["DFTM", "EMLM", "IMLM", "EMEP", "BDM", "JOINT"]
SEA = [System(1.5, 0.11, 30, spread=22)]
FROM = 240  # the bearing that SEA comes from
PRESSURE = ("pres", 0, 0, HEAD, 0, 0)
SURFACE = ("elev", 0, 0, DEPTH, 0, 0)


def cells(count, tilt, heights=(11.6,), heading=17):
    """(type, x, y, z, azimuth, tilt) of each cell on `count` beams."""
    found = []
    for z in heights:
        radius = (z - HEAD) * np.tan(np.radians(tilt))
        for azimuth in heading + 360 * np.arange(count) / count:
            angle = np.radians(azimuth)
            found.append(("beam", radius * np.cos(angle), radius * np.sin(angle), z, azimuth, tilt))
    return found


RIGS = {
    "three beams": cells(3, 25),
    "four beams": cells(4, 20),
    "three layers": cells(4, 20, (8, 10, 12)),
    "with pressure": [PRESSURE, *cells(4, 20)],
    "with pressure and surface": [PRESSURE, SURFACE, *cells(3, 25)],
}


def instrument(sensors, data=None):
    kinds, x, y, z, azimuth, tilt = zip(*sensors, strict=True)
    return InstrumentData(data, [x, y, z], kinds, DEPTH, FS, azimuth=azimuth, tilt=tilt)


def reading(sensor, omega, theta):
    """For η = Re exp(i(k·x − ωt)). A beam reads the slope of the potential φ along itself."""
    kind, x, y, z, azimuth, tilt = sensor
    k = seas.wavenumber(omega, DEPTH)

    def potential(x, y, z):
        phase = k * (x * np.cos(theta) + y * np.sin(theta))
        return -1j * G / omega * np.cosh(k * z) / np.cosh(k * DEPTH) * np.exp(1j * phase)

    if kind != "beam":
        return 1j * omega / G * potential(x, y, z)  # Bernoulli: the head is −(∂φ/∂t) / g
    azimuth, tilt = np.radians([azimuth, tilt])
    step = 1e-4 * np.array([np.sin(tilt) * np.cos(azimuth), np.sin(tilt) * np.sin(azimuth), np.cos(tilt)])
    cell = np.array([x, y, z])
    return (potential(*(cell + step)) - potential(*(cell - step))) / 2e-4


def record(sensors, doppler, sea=SEA, seed=0, samples=2048):
    """The record, with `doppler` m/s of noise on each beam, and the S(f) of the very waves in it."""
    rng = np.random.default_rng(seed)
    freqs = np.fft.rfftfreq(samples, 1 / FS)[1 : samples // 4]
    draws = rng.normal(size=(len(freqs), len(THETA[::3]), 2)) @ [1, 1j]
    amplitude = np.sqrt(3 * seas.density(sea, freqs)[:, ::3] * FS / samples) * draws

    def series(sensor):
        felt = (amplitude * reading(sensor, 2 * np.pi * freqs[:, None], THETA[::3])).sum(axis=1)
        return np.fft.fft(np.append(0, felt), samples).real

    noise = {"beam": doppler, "pres": 0.002, "elev": 0.02}
    columns = [series(sensor) + rng.normal(0, noise[sensor[0]], samples) for sensor in sensors]
    return instrument(sensors, np.column_stack(columns)), instrument([SURFACE], series(SURFACE))


@settings(max_examples=20)
@given(azimuth=st.floats(0, 360), tilt=st.floats(0, 90), z=st.floats(1, 14))
def test_a_beams_response_is_the_slope_of_the_potential(azimuth, tilt, z):
    sensor = ("beam", 3.0, -2.0, z, azimuth, tilt)
    freqs = np.array([0.06, 0.12, 0.24])
    found = transfer_functions(instrument([sensor]), freqs, np.degrees(THETA))[:, 0]
    np.testing.assert_allclose(found, reading(sensor, 2 * np.pi * freqs[:, None], THETA), atol=1e-5)


@pytest.mark.parametrize("rig", RIGS)
def test_every_method_finds_the_height_and_direction_through_doppler_noise(rig):
    adcp, surface = record(RIGS[rig], doppler=0.05)
    true_hs = dirspec(surface, BAND)[1].hsig
    for method, (_, info) in compare(adcp, BAND, methods=METHODS).items():
        assert info.hsig == pytest.approx(true_hs, rel=0.08), method
        assert abs(turn(FROM, info.dm)) < 6, method


LOW_SEA = [System(0.25, 0.08, 30, spread=15)]


def test_beams_that_are_mostly_noise_give_direction_beside_a_clean_pressure():
    adcp, surface = record([PRESSURE, *cells(4, 20, (8, 10, 12))], doppler=0.1, sea=LOW_SEA)
    _, info = dirspec(adcp, BAND)
    assert any("used for direction only" in note for note in info.notes)
    assert info.hsig == pytest.approx(dirspec(surface, BAND)[1].hsig, rel=0.05)
    assert abs(turn(FROM, info.dm)) < 15


@pytest.mark.parametrize("seed", range(3))
def test_beams_that_are_nothing_but_noise_give_no_direction(seed):
    adcp, _ = record(RIGS["with pressure"], doppler=0.1, sea=LOW_SEA, seed=seed)
    adcp.data[:, 1:] = np.random.default_rng(seed).normal(0, 0.1, (len(adcp.data), 4))
    _, info = dirspec(adcp, BAND)
    assert any("never rises above the noise" in note for note in info.notes)
    assert np.isnan(info.dm)


def estimate_reference(reference, name, method):
    folder = reference / "instruments"
    adcp = read_instrument(folder / f"{name}.csv", folder / f"{name}.toml")
    return dirspec(adcp, BAND.replace(method=method))[1]


@pytest.mark.parametrize("method", METHODS)
def test_the_reference_profilers_give_their_heights(reference, method):
    assert estimate_reference(reference, "three-beams", method).hsig == pytest.approx(1.77, rel=0.08)
    assert estimate_reference(reference, "four-beams", method).hsig == pytest.approx(1.44, rel=0.08)


@pytest.mark.parametrize("method", METHODS)
def test_four_reference_beams_give_their_direction(reference, method):
    assert abs(turn(85, estimate_reference(reference, "four-beams", method).dm)) < 8


# The two systems are some 125° apart. A method that broadens one more than the other turns their mean.
BROADENS = pytest.mark.xfail(reason="DFTM is 8.5° off and EMLM 10.5°", raises=AssertionError, strict=True)


@pytest.mark.parametrize("method", [*(pytest.param(m, marks=BROADENS) for m in METHODS[:2]), *METHODS[2:]])
def test_three_reference_beams_give_the_mean_direction_of_two_systems(reference, method):
    assert abs(turn(260, estimate_reference(reference, "three-beams", method).dm)) < 8
