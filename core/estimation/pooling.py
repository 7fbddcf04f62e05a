"""Borrow information from neighbouring frequencies whose directions agree."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import shares

MAX_REACH = 24  # bins each side, which keeps the cost linear in the number of frequencies
# A difference this many times sampling noise halves a neighbour's weight, in the first and second test.
ROUGH_AGREEMENT, AGREEMENT = 3.0, 1.0
PEAK_GUARD = 3.0  # a neighbour weaker by more than this loses weight in proportion
BIN_CORRELATION = (4 / 9, 1 / 36)  # of Hann periodogram bins one and two apart


@dataclass(frozen=True, eq=False)
class Pool:
    """weights[f, j] is what frequency f takes from frequency f + j − reach. Each row sums to one."""

    weights: Array

    @classmethod
    def of(cls, freqs: Array, density: Array, pilot: Array, degrees: float, width: float) -> "Pool":
        """Weights that fall with disagreement, and with distance: to zero at the share `width` of f.

        `pilot` is the EMLM spreading at each frequency alone. Its logarithm has the known sampling variance
        1 / `degrees`, which makes the Hellinger distance between two of them a test that the sea is the same.
        """
        step = freqs[1] - freqs[0] if len(freqs) > 1 else np.inf
        reach = int(min(width * freqs[-1] / step, MAX_REACH, len(freqs) - 1))
        if reach == 0:
            return cls(np.ones((len(freqs), 1)))
        span = np.minimum(width * freqs / step, MAX_REACH + 1)[:, None]
        near = np.maximum(1 - (np.arange(-reach, reach + 1) / span) ** 2, 0) * _neighbours(
            np.ones(len(freqs)), reach
        )
        # A peak decides the mean direction, so it borrows little from far weaker bins.
        near *= np.minimum(PEAK_GUARD * _neighbours(density + 1e-200, reach) / (density[:, None] + 1e-200), 1)
        rough = cls(shares(near / (1 + (degrees * _distance(pilot, reach) / ROUGH_AGREEMENT) ** 4)))
        # Test again on the pooled pilots, which are steadier and so tell smaller differences apart.
        difference = degrees * rough.bins[:, None] * _distance(rough(pilot), reach)
        return cls(shares(near / (1 + (difference / AGREEMENT) ** 2)))

    def __call__(self, values: Array) -> Array:
        """The weighted mean of values[freq, ...] around each frequency."""
        reach = self.weights.shape[1] // 2
        if reach == 0:
            return values
        pooled = self.weights[:, None, :] @ _neighbours(values.reshape(len(values), -1), reach)
        return pooled.reshape(values.shape)

    @property
    def bins(self) -> Array:
        """How many independent bins each pooled value is worth."""
        w = self.weights
        shared = sum(2 * r * (w[:, n:] * w[:, :-n]).sum(axis=1) for n, r in enumerate(BIN_CORRELATION, 1))
        return 1 / ((w * w).sum(axis=1) + shared)


def _distance(spreading: Array, reach: int) -> Array:
    """Twice the squared Hellinger distance to each neighbour: half the variance of their log ratio."""
    root = np.sqrt(spreading)
    return 4 - 4 * (_neighbours(root, reach) @ root[:, :, None])[..., 0]


def _neighbours(values: Array, reach: int) -> Array:
    """A view [f, j, ...] of values[f + j − reach, ...], zero past the ends."""
    padded = np.zeros((len(values) + 2 * reach, *values.shape[1:]), values.dtype)
    padded[reach:-reach] = values
    shape, strides = (len(values), 2 * reach + 1, *values.shape[1:]), (padded.strides[0], *padded.strides)
    return np.ndarray(shape, padded.dtype, padded, strides=strides)
