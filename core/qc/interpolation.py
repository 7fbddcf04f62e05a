"""Fill bad samples from the good ones around them."""

import numpy as np

from seaspec.arrays import Array

NEIGHBOURS = 12  # good samples that each filled sample is predicted from
BATCH = 4096  # samples filled at once, to bound memory


def bridge_straight(values: Array, bad: Array) -> Array:
    """A copy with straight lines across the bad samples."""
    good, filled = np.flatnonzero(~bad), values.copy()
    filled[bad] = np.interp(np.flatnonzero(bad), good, values[good]) if good.size else 0
    return filled


def bridge_waves(values: Array, bad: Array, wanted: Array) -> Array:
    """A copy in which the `wanted` bad samples continue the waves around them; other bad ones are straight.

    A straight line cuts off crests, which lowers Hs and adds false short waves. This is the best linear
    prediction (kriging) under the channel's own autocovariance, enlarged to make up the variance that it
    cannot explain.
    """
    filled = bridge_straight(values, bad)
    good, holes = np.flatnonzero(~bad), np.flatnonzero(wanted)
    if len(good) < 4 * NEIGHBOURS or not holes.size:
        return filled
    mean = values[good].mean()
    anomalies = filled - mean
    for _ in range(2):  # the first filling gives the second a truer autocovariance
        covariance = _autocovariance(filled)
        for batch in np.split(holes, range(BATCH, len(holes), BATCH)):
            filled[batch] = mean + _predict(anomalies, good, batch, covariance)
    return filled


def _autocovariance(values: Array) -> Array:
    """Relative to the variance. The taper keeps the record's ends from looking like short waves."""
    tapered = (values - values.mean()) * np.hanning(len(values))
    size = 2 ** (2 * len(values) - 1).bit_length()
    covariance = np.fft.irfft(np.abs(np.fft.rfft(tapered, size)) ** 2)[: len(values)]
    return covariance / (covariance[0] or 1)


def _predict(anomalies: Array, good: Array, holes: Array, covariance: Array) -> Array:
    first = np.clip(np.searchsorted(good, holes) - NEIGHBOURS // 2, 0, len(good) - NEIGHBOURS)
    near = good[first[:, None] + np.arange(NEIGHBOURS)]
    jitter = 1e-4 * (covariance[0] - covariance[1]) + 1e-12  # noise-free waves are singular without it
    among = covariance[np.abs(near[:, :, None] - near[:, None, :])] + jitter * np.eye(NEIGHBOURS)
    toward = covariance[np.abs(near - holes[:, None])]
    weights = np.linalg.solve(among, toward[..., None])[..., 0]
    explained = np.clip(np.sum(weights * toward, axis=1), 0.25, 1)
    return np.sum(weights * anomalies[near], axis=1) / np.sqrt(explained)
