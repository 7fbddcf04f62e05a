"""Statistics of a directional spectrum. Every sum is weighted by bin width."""

import math

import numpy as np

from seaspec.arrays import Array
from seaspec.model.info import STATISTICS, Info
from seaspec.physics import grids
from seaspec.physics.conventions import coming_from, turn

FLAT = 1e-6  # a moment or a contrast this small, relative to the whole, points nowhere


def bulk_statistics(freqs: Array, dirs: Array, energy: Array, xaxisdir: float) -> Info:
    """The statistics of energy[freq, dir] on axis angles."""
    df, widths = grids.freq_widths(freqs), grids.dir_widths(dirs)
    density, by_direction = energy @ widths, df @ energy
    m0, m1, m2 = (float(density @ (df * freqs**n)) for n in range(3))
    if m1 == 0:
        return Info(**dict.fromkeys(STATISTICS, math.nan) | {"hsig": 4 * math.sqrt(m0)})  # type: ignore[arg-type]
    peak = int(np.argmax(density * (freqs > 0)))
    phasors = widths * np.exp(1j * np.radians(dirs))
    overall, at_peak = by_direction @ phasors / m0, energy[peak] @ phasors / density[peak]
    dp, dtp = _highest(by_direction, dirs), _highest(energy[peak], dirs)
    return Info(
        hsig=4 * math.sqrt(m0),
        tp=float(1 / freqs[peak]),
        tm01=m0 / m1,
        tm02=math.sqrt(m0 / m2),
        dspr=math.nan if math.isnan(dp) else float(circular_spread(overall)),
        dp=coming_from(dp, xaxisdir),
        dtp=coming_from(dtp, xaxisdir),
        dpm=float(mean_bearing(at_peak, xaxisdir)),
        dm=float(mean_bearing(overall, xaxisdir)),
        dp_axis=0.0 - turn(dp, 0),
        dtp_axis=0.0 - turn(dtp, 0),
    )


def _highest(density: Array, dirs: Array) -> float:
    flat = np.ptp(density) <= FLAT * density.max()
    return math.nan if flat else float(dirs[np.argmax(density)])


def mean_bearing(moment: Array, xaxisdir: float) -> Array:
    """Where waves with the first moment a₁ + ib₁ come from; NaN if it points nowhere."""
    angle = np.where(np.abs(moment) > FLAT, np.angle(moment, deg=True), np.nan)
    return coming_from(angle.round(9), xaxisdir)


def circular_spread(moment: Array) -> Array:
    """√(2(1 − r₁)) in degrees (Kuik, van Vledder and Holthuijsen 1988)."""
    return np.degrees(np.sqrt(2 * np.maximum(1 - np.abs(moment), 0)))
