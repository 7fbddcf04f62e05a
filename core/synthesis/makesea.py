"""Seas made of several wave systems."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seaspec.arrays import Array
from seaspec.errors import InputError, as_number
from seaspec.limits import MAX_WAVE_SYSTEMS
from seaspec.model.instrument import InstrumentData
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics import grids
from seaspec.physics.conventions import axis_angle, wrap
from seaspec.synthesis import shapes
from seaspec.synthesis.simulation import Seed, check_below_nyquist, check_instrument, simulate

FREQ_RATIO = 1.02  # between neighbours on the default grid
BAND = (0.5, 5.0)  # times the peak frequency; over 99.8 % of a JONSWAP spectrum lies within
DEFAULT_DIRS = np.arange(0, 360, 3.0)
RANGES = {"hs": (1e-12, 100), "tp": (0.05, 1000), "s": (0, 1e9), "gamma": (1, 100)}
ALIASES = {"pm": "piersonmoskowitz", "halfplane": "cos2s", "halfplanecos2s": "cos2s"}


@dataclass(frozen=True)
class WaveSystem:
    """One swell or wind sea.

    Parameters
    ----------
    hs : significant wave height in metres.
    tp : peak period in seconds.
    direction : the compass bearing that the waves come from.
    shape : "JONSWAP", "TMA" (JONSWAP in finite depth) or "Pierson-Moskowitz".
    spreading : "Mitsuyasu", cos^(2s)(Δθ/2); "cos-2s", cos^(2s)(Δθ) on a half plane; or "Donelan".
    s : how narrow the spreading is: for Mitsuyasu, 10 is a wind sea and 100 a swell. Donelan has none.
    gamma : peak enhancement. Pierson-Moskowitz has none.

    Examples
    --------
    >>> WaveSystem(hs=2, tp=12, direction=-90, shape="tma", s=75)
    WaveSystem(hs=2.0, tp=12.0, direction=270.0, shape='TMA', spreading='Mitsuyasu', s=75.0, gamma=3.3)
    """

    hs: float
    tp: float
    direction: float
    shape: str = "JONSWAP"
    spreading: str = "Mitsuyasu"
    s: float = 10.0
    gamma: float = shapes.JONSWAP_GAMMA

    def __post_init__(self) -> None:
        checked = {name: in_range(name, getattr(self, name), *span) for name, span in RANGES.items()} | {
            "direction": wrap(as_number("direction", self.direction)),
            "shape": _choice("shape", self.shape, shapes.SHAPES),
            "spreading": _choice("spreading", self.spreading, shapes.SPREADINGS),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def makesea(
    systems: WaveSystem | Iterable[WaveSystem],
    *,
    instrument: InstrumentData,
    ndat: int,
    noise: float = 0.0,
    seed: Seed = None,
    freqs: ArrayLike | None = None,
    dirs: ArrayLike | None = None,
) -> tuple[SpectralMatrix, InstrumentData]:
    """The spectrum of a sea of several systems, and a simulated record of it.

    Parameters
    ----------
    systems : the wave systems, whose energies add.
    instrument : the layout, depth, sample rate, axes and current; any data in it is ignored.
    ndat : the number of samples.
    noise : white noise, as a fraction of each channel's variance.
    seed : the same seed gives the same record.
    freqs, dirs : the spectrum's grid, in Hz and axis angles; by default fitted to the systems.

    Returns
    -------
    The true spectrum, and the instrument with data. The surface over the first sensor has the true Hs.

    Examples
    --------
    >>> staff = InstrumentData(layout=[0, 0, 20], datatypes=["elev"], depth=20, fs=2)
    >>> systems = [WaveSystem(4, 14, 270, s=75), WaveSystem(3, 7, 180)]
    >>> _, record = makesea(systems, instrument=staff, ndat=2048, seed=1)
    >>> round(float(4 * record.data.std()), 2)
    5.0
    """
    check_instrument(instrument)
    systems = _systems(systems)
    for system in systems:
        check_below_nyquist("The peak", 1 / system.tp, instrument.fs)
    freqs = _default_freqs(systems, instrument.fs / 2) if freqs is None else freqs
    spectrum = sea_spectrum(systems, instrument.depth, freqs, dirs, instrument.xaxisdir)
    return spectrum, simulate(spectrum, instrument, ndat, noise, seed, exact_hs=True)


def sea_spectrum(
    systems: WaveSystem | Iterable[WaveSystem],
    depth: float | None = None,
    freqs: ArrayLike | None = None,
    dirs: ArrayLike | None = None,
    xaxisdir: float = 90.0,
) -> SpectralMatrix:
    """The sum of the systems' spectra, each scaled to its Hs on this grid. No `depth` is deep water."""
    systems = _systems(systems)
    depth = None if depth is None else as_number("depth (metres)", depth, positive=True)
    freqs, dirs = checked_grid(
        _default_freqs(systems) if freqs is None else freqs, DEFAULT_DIRS.copy() if dirs is None else dirs
    )
    density = np.zeros((len(freqs), len(dirs)))
    for system in systems:
        check_peak_in_band(1 / system.tp, freqs)
        density += system_density(system, freqs, dirs, depth, xaxisdir)
    return SpectralMatrix(freqs, dirs, density, xaxisdir, depth=depth)


def system_density(
    system: WaveSystem, freqs: Array, dirs: Array, depth: float | None = None, xaxisdir: float = 90.0
) -> Array:
    """One system's E[freq, dir] in m²/Hz/degree, on axis angles."""
    peak, mean = 1 / system.tp, axis_angle(system.direction, xaxisdir)
    if system.shape == "TMA" and depth is not None:
        shape = shapes.tma(freqs, peak, system.gamma, depth)
    else:
        shape = shapes.jonswap(freqs, peak, 1 if system.shape == "Pierson-Moskowitz" else system.gamma)
    if system.spreading == "Donelan":
        spreading = shapes.donelan(dirs, mean, freqs / peak)
    else:
        lobe = shapes.mitsuyasu if system.spreading == "Mitsuyasu" else shapes.half_plane
        spreading = lobe(dirs, mean, system.s)
    return shapes.scaled_to_hs(shape, freqs, system.hs)[:, None] * spreading


def checked_grid(freqs: ArrayLike, dirs: ArrayLike) -> tuple[Array, Array]:
    """Checked frequencies and directions, within the limits."""
    freqs, dirs = grids.as_freqs(freqs), grids.as_dirs(dirs)
    grids.check_grid_size(len(freqs), len(dirs))
    return freqs, dirs


def peak_in_band(peak: float, freqs: Array) -> bool:
    """Whether the frequencies reach to both sides of the peak."""
    return bool(freqs[0] * (1 - 1e-6) <= peak <= freqs[-1] * (1 + 1e-6))


def check_peak_in_band(peak: float, freqs: Array) -> None:
    """Refuse a peak that the frequencies do not cover."""
    if not peak_in_band(peak, freqs):
        raise InputError(
            f"The peak of {peak:.3g} Hz ({1 / peak:.3g} s) is outside the band from {freqs[0]:.3g} to "
            f"{freqs[-1]:.3g} Hz. Widen the band or move the peak."
        )


def in_range(name: str, value: Any, low: float, high: float) -> float:
    """`value` as a float, or say what range `name` should have been in."""
    number = as_number(name, value, positive=0 < low < 1)
    if not low <= number <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, but it is {number:g}.")
    return number


def _default_freqs(systems: list[WaveSystem], nyquist: float = math.inf) -> Array:
    """A logarithmic grid through the peak of the system that stands highest."""
    peaks = [1 / system.tp for system in systems]
    anchor = 1 / max(systems, key=lambda system: system.hs**2 * system.tp).tp
    top = min(BAND[1] * max(peaks), nyquist / FREQ_RATIO)
    first, last = (math.floor(math.log(end / anchor, FREQ_RATIO)) for end in (BAND[0] * min(peaks), top))
    freqs = anchor * FREQ_RATIO ** np.arange(first, last + 1)
    return freqs if peak_in_band(max(peaks), freqs) else np.append(freqs, max(peaks))


def _systems(given: Any) -> list[WaveSystem]:
    systems = list(given) if isinstance(given, Iterable) else [given]
    if not 1 <= len(systems) <= MAX_WAVE_SYSTEMS or not all(isinstance(one, WaveSystem) for one in systems):
        raise InputError(
            f"systems must be a list of 1 to {MAX_WAVE_SYSTEMS} WaveSystem(hs, tp, direction), "
            f"but it is {reprlib.repr(given)}."
        )
    return systems


def _choice(name: str, given: Any, choices: Sequence[str]) -> str:
    def plain(text: Any) -> str:
        letters = "".join(filter(str.isalnum, str(text).lower()))
        return ALIASES.get(letters, letters)

    for choice in choices:
        if plain(choice) == plain(given):
            return choice
    raise InputError(f"{name} must be one of {', '.join(choices)}, but it is {reprlib.repr(given)}.")
