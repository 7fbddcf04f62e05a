"""Statistics of a directional spectrum. Every sum is weighted by bin width."""

import math

import numpy as np

from seaspec import grids
from seaspec.arrays import Array
from seaspec.conventions import coming_from, turn
from seaspec.info import STATISTICS, Info
from seaspec.spectrum import SpectralMatrix, interpspec

FLAT = 1e-6  # a moment or a contrast this small, relative to the whole, points nowhere


def infospec(spectrum: SpectralMatrix) -> Info:
    """Wave height, periods and directions. Hs = 4√m₀, with no added tail.

    Examples
    --------
    >>> S = np.zeros((3, 4)); S[1, 0] = 1 / (16 * 0.05 * 90)  # 1 m of 10 s waves travelling east
    >>> info = infospec(SpectralMatrix([0.05, 0.1, 0.15], [0, 90, 180, 270], S))
    >>> round(info.hsig, 3), info.tp, info.dm
    (1.0, 10.0, 270.0)
    """
    freqs, dirs, xaxisdir = spectrum.freqs, spectrum.dirs, spectrum.xaxisdir
    df, widths = grids.freq_widths(freqs), grids.dir_widths(dirs)
    density, by_direction = spectrum.S @ widths, df @ spectrum.S
    m0, m1, m2 = (float(density @ (df * freqs**n)) for n in range(3))
    if m1 == 0:
        return Info(**dict.fromkeys(STATISTICS, math.nan) | {"hsig": 4 * math.sqrt(m0)})  # type: ignore[arg-type]
    peak = int(np.argmax(density * (freqs > 0)))
    phasors = widths * np.exp(1j * np.radians(dirs))
    overall, at_peak = by_direction @ phasors / m0, spectrum.S[peak] @ phasors / density[peak]
    dp, dtp = _highest(by_direction, dirs), _highest(spectrum.S[peak], dirs)
    return Info(
        hsig=4 * math.sqrt(m0),
        tp=float(1 / freqs[peak]),
        tm01=m0 / m1,
        tm02=math.sqrt(m0 / m2),
        dspr=math.nan if math.isnan(dp) else float(_spread(overall)),
        dp=coming_from(dp, xaxisdir),
        dtp=coming_from(dtp, xaxisdir),
        dpm=float(_bearing(at_peak, xaxisdir)),
        dm=float(_bearing(overall, xaxisdir)),
        dp_axis=0.0 - turn(dp, 0),
        dtp_axis=0.0 - turn(dtp, 0),
    )


def direction_by_frequency(spectrum: SpectralMatrix) -> tuple[Array, Array]:
    """The mean coming-from bearing and the spread at each frequency, in degrees; NaN without energy."""
    phasors = grids.dir_widths(spectrum.dirs) * np.exp(1j * np.radians(spectrum.dirs))
    density = spectrum.frequency_spectrum
    with np.errstate(invalid="ignore"):
        moment = spectrum.S @ phasors / density
    return _bearing(moment, spectrum.xaxisdir), _spread(moment)


def misplaced_energy(truth: SpectralMatrix, estimate: SpectralMatrix) -> float:
    """The share of energy put in the wrong direction: 0 is perfect, 1 is disjoint.

    Half the L1 distance between the two spreadings, weighted by the true S(f), over the frequencies at
    which the estimate holds energy.
    """
    turned = truth.replace(dirs=truth.dirs + estimate.xaxisdir - truth.xaxisdir)
    truth = interpspec(turned, estimate.freqs, estimate.dirs)
    true, found = truth.frequency_spectrum, estimate.frequency_spectrum
    kept = (true > 0) & (found > 0)
    if not kept.any():
        return 1.0
    gap = np.abs(truth.S[kept] / true[kept, None] - estimate.S[kept] / found[kept, None])
    weights = (true * grids.freq_widths(estimate.freqs))[kept]
    return float(np.average(gap @ grids.dir_widths(estimate.dirs), weights=weights) / 2)


def _highest(density: Array, dirs: Array) -> float:
    flat = np.ptp(density) <= FLAT * density.max()
    return math.nan if flat else float(dirs[np.argmax(density)])


def _bearing(moment: Array, xaxisdir: float) -> Array:
    angle = np.where(np.abs(moment) > FLAT, np.angle(moment, deg=True), np.nan)
    return coming_from(angle.round(9), xaxisdir)


def _spread(moment: Array) -> Array:
    return np.degrees(np.sqrt(2 * np.maximum(1 - np.abs(moment), 0)))
