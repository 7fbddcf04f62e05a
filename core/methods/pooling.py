"""Borrow information from neighbouring frequencies whose directions agree."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array

MAX_REACH = 24  # bins each side, which keeps the cost linear in the number of frequencies
AGREEMENT = 2.0  # a difference this many times sampling noise halves a neighbour's weight
BIN_CORRELATION = (4 / 9, 1 / 36)  # of Hann periodogram bins one and two apart


@dataclass(frozen=True, eq=False)
class Pool:
    """weights[f, j] is what frequency f takes from frequency f + j − reach. Each row sums to one."""

    weights: Array

    @classmethod
    def of(cls, freqs: Array, pilot: Array, degrees: float, width: float, energy: Array) -> "Pool":
        """Weights that fall with distance, to zero at `width` (a share of the frequency), and with disagreement.

        `pilot` is the EMLM spreading at each frequency alone. Its logarithm has the known sampling variance
        1 / `degrees`, which makes the Hellinger distance between two of them a test that the sea is the same.
        """
        step = freqs[1] - freqs[0] if len(freqs) > 1 else np.inf
        reach = int(min(width * freqs[-1] / step, MAX_REACH, len(freqs) - 1))
        if reach == 0:
            return cls(np.ones((len(freqs), 1)))
        span = np.minimum(width * freqs / step, MAX_REACH + 1)[:, None]
        near = np.maximum(1 - (np.arange(-reach, reach + 1) / span) ** 2, 0) * _neighbours(np.ones(len(freqs)), reach)
        root = np.sqrt(pilot)
        distance = 2 - 2 * (_neighbours(root, reach) @ root[:, :, None])[..., 0]
        weights = near / (1 + (2 * degrees * distance / AGREEMENT) ** 4)
        weights /= weights.sum(axis=1, keepdims=True)
        # Test again on the pooled pilots, which are steadier and so tell smaller differences apart.
        first = cls(weights)
        root = np.sqrt(first(pilot))
        distance = 2 - 2 * (_neighbours(root, reach) @ root[:, :, None])[..., 0]
        weights = near / (1 + (2 * degrees * first.bins[:, None] * distance / AGREEMENT2) ** 2)
        weights *= _neighbours(energy, reach) ** EPOW
        return cls(weights / weights.sum(axis=1, keepdims=True))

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

AGREEMENT2=2.0
EPOW=0.5

def _neighbours(values: Array, reach: int) -> Array:
    """A view [f, j, ...] of values[f + j − reach, ...], zero past the ends."""
    padded = np.zeros((len(values) + 2 * reach, *values.shape[1:]), values.dtype)
    padded[reach:-reach] = values
    return np.moveaxis(np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=0), -1, 1)
