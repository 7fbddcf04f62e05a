"""Whether the intervals of an assessment hold the truth of a sea from the independent simulator."""

import numpy as np

from seaspec import EstimationParameters, assess, dirspec
from tests import seas


def true_statistics(sea, freqs):
    """Hs, Tp, coming-from mean direction and spread, over the bins centred on `freqs`."""
    half = (freqs[1] - freqs[0]) / 2
    fine, step = np.linspace(freqs[0] - half, freqs[-1] + half, 1000, retstep=True)
    energy = seas.density(sea, fine) * step
    moment = energy.sum(axis=0) @ np.exp(1j * seas.THETA) / energy.sum()
    return {
        "hsig": 4 * np.sqrt(energy.sum()),
        "tp": 1 / fine[energy.sum(axis=1).argmax()],
        "dm": (270 - np.angle(moment, deg=True)) % 360,
        "dspr": np.degrees(np.sqrt(2 * (1 - abs(moment)))),
    }


def holds(name, interval, truth):
    if name == "dm":
        return (truth - interval.low) % 360 <= ((interval.high - interval.low) % 360 or 360)
    return interval.low <= truth <= interval.high


def covered(sea, record, method="EMEP", **options):
    """For each statistic, whether its interval holds the truth; and the assessment."""
    params = EstimationParameters(method)
    truth = true_statistics(sea, dirspec(record, params.replace(method="DFTM"))[0].freqs)
    result = assess(record, params, **{"methods": [method]} | options)
    return {name: holds(name, result.intervals[name], value) for name, value in truth.items()}, result
