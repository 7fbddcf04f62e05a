"""A spectrum's directions frequency by frequency, and how far they are from another's."""

import numpy as np

from seaspec.arrays import Array
from seaspec.model.spectrum import SpectralMatrix, interpspec
from seaspec.model.statistics import circular_spread, mean_bearing
from seaspec.physics import grids


def direction_by_frequency(spectrum: SpectralMatrix) -> tuple[Array, Array]:
    """The mean coming-from bearing and the spread at each frequency, in degrees; NaN without energy."""
    phasors = grids.dir_widths(spectrum.dirs) * np.exp(1j * np.radians(spectrum.dirs))
    density = spectrum.frequency_spectrum
    with np.errstate(invalid="ignore"):
        moment = spectrum.S @ phasors / density
    return mean_bearing(moment, spectrum.xaxisdir), circular_spread(moment)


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
