"""The frequencies at which a costly method is solved. Between them its answer is interpolated.

Pooling gives neighbouring frequencies nearly the same data, and so nearly the same answer. Where the sea
changes with frequency, or nothing is pooled, they share little and every frequency is a knot.
"""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import ROUNDING, shares

SPACING = 1.3  # in standard errors of a pooled value. Two values that share no data are √2 or more apart


@dataclass(frozen=True, eq=False)
class Knots:
    """The frequencies to solve, and where every frequency lies among them."""

    rows: Array  # indices of frequencies, with the first and the last
    place: Array  # (freq,): 2.5 is halfway from knot 2 to knot 3

    @classmethod
    def along(cls, steps: Array) -> "Knots":
        """Knots that are neighbours or at most SPACING apart, given the `steps` between frequencies."""
        distance = np.concatenate([[0], np.cumsum(steps + ROUNDING)])
        furthest = np.searchsorted(distance, distance + SPACING).tolist()
        rows = [0]
        while rows[-1] < len(steps):
            rows.append(max(furthest[rows[-1]] - 1, rows[-1] + 1))
        return cls(np.array(rows), np.interp(distance, distance[rows], np.arange(len(rows))))

    def interpolate(self, spreading: Array) -> Array:
        """The spreading at every frequency, from that at the knots."""
        spreading = shares(spreading)
        if len(self.rows) == len(self.place):
            return spreading
        below, above = self._sides()
        beyond = (self.place - below)[:, None]
        return (1 - beyond) * spreading[below] + beyond * spreading[above]

    def nearest(self, values: Array) -> Array:
        """For every frequency, the value at the nearest knot."""
        return values[np.rint(self.place).astype(int)]

    def on_both_sides(self, holds: Array) -> Array:
        """For every frequency, whether something holds at the knots that it is interpolated from."""
        below, above = self._sides()
        return holds[below] & holds[above]

    def _sides(self) -> tuple[Array, Array]:
        return np.floor(self.place).astype(int), np.ceil(self.place).astype(int)
