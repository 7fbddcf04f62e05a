"""Where a layout cannot tell two directions apart, lobes keep to one side, and the other is their twin."""

from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import shares
from seaspec.estimation.geometry import Geometry
from seaspec.estimation.methods.joint.observations import circle


class Ambiguity(NamedTuple):
    """A wave toward θ looks like one toward `offset` + `sign`·θ. Angles are in radians."""

    side: float  # the middle of the half circle that is kept
    offset: float
    sign: int

    @classmethod
    def of(cls, layout: Geometry, by_direction: Array) -> "Ambiguity | None":
        """That of `layout`, if it has one, in a sea with this energy on evenly spaced directions."""
        if layout.mirror is not None:
            line = np.radians(layout.mirror)
            return cls(line + np.pi / 2, 2 * line, -1)
        if layout.opposite:
            return cls(-np.angle(np.fft.fft(by_direction)[2]) / 2, np.pi, 1)
        return None

    def keeps(self, angles: Array) -> Array:
        """Which directions lie on the side that is kept."""
        return np.cos(angles - self.side) >= 0

    def one_sided(self, spreading: Array) -> Array:
        """spreading[freq, direction] with the twins' energy moved to the side that is kept."""
        angles = circle(spreading.shape[1])
        twins = np.rint(self.twin(angles) / angles[1]).astype(int) % len(angles)
        return shares((spreading + spreading[:, twins]) * self.keeps(angles))

    def twin(self, angles: Array) -> Array:
        """The directions that look the same."""
        return self.offset + self.sign * angles
