"""Tell the swells and wind seas of a spectrum apart."""

import math
import threading
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.model.spectrum import SpectralMatrix, infospec, interpspec
from seaspec.model.wavespectra_import import import_wavespectra
from seaspec.physics import grids
from seaspec.physics.dispersion import GRAVITY

FREQ_RATIO, DIR_STEP = 1.03, 5.0  # the grid on which peaks are sought
BLUR = (2.5, 1.4)  # in its cells: 7.5 % in frequency and 7° in direction
LEVELS = 400  # of the watershed
DEEP_VALLEY = 0.7  # two peaks are distinct if the pass between them is under this share of the lower
SMALLEST_SHARE = 0.04  # of the energy; anything smaller joins its neighbour
WIND_SEA_STEEPNESS = 0.015  # 2π·Hs/(g·Tp²); a fully developed sea has 0.026
SHORTEST_SWELL = 6.0  # s
KIND_NOTE = "There is no wind data, so steep or short waves are called wind sea and the rest swell."

_WATERSHED_LOCK = threading.Lock()  # wavespectra's C routine keeps its working arrays between calls


class FoundSystem(NamedTuple):
    """One peak of a spectrum and the energy around it."""

    kind: str  # "swell" or "wind sea"; see KIND_NOTE
    hsig: float  # m
    tp: float  # s
    direction: float  # the mean bearing that it comes from; NaN if the spectrum has no directions
    spread: float  # degrees
    share: float  # of the whole energy


def wave_systems(spectrum: SpectralMatrix) -> list[FoundSystem]:
    """The wave systems, highest first, from wavespectra's watershed. Their energies add up to the whole.

    >>> from seaspec.synthesis.makesea import WaveSystem
    >>> from seaspec.synthesis.makesea import sea_spectrum
    >>> sea = sea_spectrum([WaveSystem(2, 14, 270, s=75), WaveSystem(1.5, 6, 150)])
    >>> [(found.kind, round(found.hsig, 1), round(found.direction)) for found in wave_systems(sea)]
    [('swell', 2.0, 270), ('wind sea', 1.5, 150)]
    """
    whole = infospec(spectrum)
    if math.isnan(whole.tp):
        return []
    labels = _label(spectrum)
    parts = [infospec(spectrum.replace(S=spectrum.S * (labels == label))) for label in np.unique(labels)]
    found = [
        FoundSystem(_kind(p.hsig, p.tp), p.hsig, p.tp, p.dm, p.dspr, (p.hsig / whole.hsig) ** 2)
        for p in parts
        if not math.isnan(p.tp)
    ]
    return sorted(found, key=lambda system: -system.hsig)


def _kind(hsig: float, tp: float) -> str:
    steep = 2 * math.pi * hsig / (GRAVITY * tp**2) >= WIND_SEA_STEEPNESS
    return "wind sea" if steep or tp < SHORTEST_SWELL else "swell"


def _label(spectrum: SpectralMatrix) -> Array:
    """The number of the system that each cell belongs to."""
    from scipy.ndimage import gaussian_filter

    held = spectrum.freqs[(spectrum.frequency_spectrum > 0) & (spectrum.freqs > 0)]
    steps = math.ceil(math.log(held[-1] / held[0], FREQ_RATIO))
    if steps < 3:
        freqs = held[0] * FREQ_RATIO ** np.arange(-1, 4)
    else:
        freqs = np.geomspace(held[0], held[-1], min(steps, 400) + 1)
    coarse = interpspec(spectrum, freqs, np.arange(0, 360, DIR_STEP)).S
    # Energy per cell, not per hertz, so that a wind sea is not lost beside a narrow swell.
    energy = gaussian_filter(coarse * freqs[:, None], BLUR, mode=("nearest", "wrap"))
    directionless = np.ptp(energy, axis=1).max() <= 1e-6 * energy.max()
    if directionless:
        energy = np.repeat(energy[:, :1], energy.shape[1], axis=1)
    watershed = import_wavespectra("partition.specpart").partition
    with _WATERSHED_LOCK:
        basins = watershed(np.sqrt(energy / energy.max()).astype(np.float32), LEVELS)
    basins = _merge(np.unique(basins, return_inverse=True)[1].reshape(energy.shape), energy)
    rows = np.searchsorted(grids.freq_edges(freqs)[1:-1], spectrum.freqs)
    columns = np.rint(spectrum.dirs / DIR_STEP).astype(int) % energy.shape[1]
    return basins[np.ix_(rows, columns * (not directionless))]


def _merge(basins: Array, energy: Array) -> Array:
    """Join basins that only noise divides: those with a shallow pass, then those with little energy."""
    count = basins.max() + 1
    owner, passes, peaks = np.arange(count), _passes(basins, energy), np.zeros(count)
    np.maximum.at(peaks, basins, energy)
    shares = np.bincount(basins.ravel(), energy.ravel()) / energy.sum()
    for _ in range(count - 1):
        shallowness = passes / np.maximum(np.minimum.outer(peaks, peaks), 1e-300)
        keep, gone = np.unravel_index(shallowness.argmax(), passes.shape)
        if shallowness[keep, gone] < DEEP_VALLEY:
            gone = shares.argmin()
            keep = passes[gone].argmax()
            if shares[gone] >= SMALLEST_SHARE:
                break
        owner[owner == gone] = keep
        peaks[keep], shares[keep] = max(peaks[keep], peaks[gone]), shares[keep] + shares[gone]
        passes[keep] = passes[:, keep] = np.maximum(passes[keep], passes[gone])
        passes[gone] = passes[:, gone] = passes[keep, keep] = -1
        shares[gone] = np.inf
    return owner[basins]


def _passes(basins: Array, energy: Array) -> Array:
    """The highest point on the border of each two basins; −1 where they do not meet."""
    passes = np.full((basins.max() + 1,) * 2, -1.0)
    np.maximum.at(passes, (basins[1:], basins[:-1]), np.minimum(energy[1:], energy[:-1]))
    np.maximum.at(passes, (basins, np.roll(basins, 1, 1)), np.minimum(energy, np.roll(energy, 1, 1)))
    np.fill_diagonal(passes, -1)
    return np.maximum(passes, passes.T)
