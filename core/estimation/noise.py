"""Tell a sensor's noise from its signal."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.cross_spectra import Segments


def running_mean(values: Array, half_width: int) -> Array:
    """A moving average down the first axis, narrower at the ends."""
    width = 2 * half_width + 1
    padded = np.zeros((len(values) + width - 1, *values.shape[1:]))
    padded[half_width : half_width + len(values)] = values
    counts = np.convolve(np.ones(len(values)), np.ones(width))[half_width : half_width + len(values)]
    total = sum((padded[n : n + len(values)] for n in range(1, width)), padded[: len(values)])
    return (total.T / counts).T


def noise_floor(segments: Segments, power: Array) -> Array:
    """Each channel's white-noise density, erring low.

    The top quarter of the spectrum is noise if it is flat and unrelated to every other channel. Failing
    that, the noise is no higher than the deepest dip of the spectrum.
    """
    eighth = max(1, len(power) // 8)
    lower, upper = power[-2 * eighth : -eighth].mean(axis=0), power[-eighth:].mean(axis=0)
    top, scatter = (lower + upper) / 2, 3 / np.sqrt(segments.averages * eighth)
    flat = np.maximum(lower, upper) < (1.25 + scatter) * np.minimum(lower, upper)
    cross = segments.cross(slice(-2 * eighth, None, max(1, eighth // 16)))
    scale = np.maximum(np.sqrt(np.einsum("fii->fi", cross).real), 1e-150)
    coherence = (np.abs(cross / scale[:, :, None] / scale[:, None, :]) ** 2).mean(axis=0)
    np.fill_diagonal(coherence, 0)
    unrelated = coherence.max(axis=1) < 0.08 + 1.3 / segments.averages
    # The lowest of many noisy averages lies below their mean, by about this factor.
    dip = running_mean(power, 2).min(axis=0) * (1 + 1 / np.sqrt(segments.averages))
    return np.where(flat & unrelated & (top < 8 * dip), top, np.minimum(dip, top / 4))


def low_trough(density: Array, rise: float) -> int:
    """The bin where a spectrum stops falling from zero frequency and starts its first real climb.

    A climb is real when it reaches `rise` times the trough. Without one the answer is bin 0.
    """
    level = running_mean(np.log(np.maximum(density, 1e-300)), 1)
    climbing = np.flatnonzero(level - np.minimum.accumulate(level) > np.log(rise))
    return int(np.argmin(level[: climbing[0]])) if len(climbing) and climbing[0] else 0
