"""How spectra are drawn and how directions are worded."""

import math
from dataclasses import dataclass
from typing import Any

from seaspec.dashboard.quantities import NONE
from seaspec.physics.conventions import axis_angle, compass_point, turn, wrap

DIRECTIONS = {"from": "Coming from", "toward": "Going toward", "axis": "Axis angle (DIWASP)"}
RADII = {"frequency": "Frequency", "period": "Period", "log": "Log frequency"}
COLOURS = {"linear": "Linear", "log": "Logarithmic"}
TRUTH = "Truth"  # the name of a simulated sea among its estimates
KINDS = {"polar": "Polar", "map": "Map", "surface": "3D surface"}


@dataclass(frozen=True)
class Look:
    """The viewer's choices, which every plot and number follows."""

    directions: str = "from"
    radius: str = "frequency"
    colour: str = "linear"
    dark: bool = False

    @property
    def ink(self) -> str:
        """The colour of text and outlines."""
        return "#e6e9ec" if self.dark else "#263238"

    @property
    def on_compass(self) -> bool:
        """Whether angles run clockwise from north."""
        return self.directions != "axis"

    @property
    def first_angle(self) -> int:
        """Where a straight axis of directions starts."""
        return 0 if self.on_compass else -180

    def unrolled(self, angles: Any) -> Any:
        """Angles as they lie on a straight axis."""
        return (angles - self.first_angle) % 360 + self.first_angle

    @property
    def caption(self) -> str:
        """What an angle means."""
        return {
            "from": "Direction waves come from",
            "toward": "Direction waves go toward",
            "axis": "Travel, anticlockwise from +x",
        }[self.directions]

    @property
    def preposition(self) -> str:
        """The word before an angle."""
        return "axis angle" if self.directions == "axis" else self.directions

    def angle(self, bearing_from: Any, xaxisdir: float) -> Any:
        """A coming-from bearing in this convention, from 0 to 360. The mapping is its own inverse."""
        if self.directions == "axis":
            return axis_angle(bearing_from, xaxisdir)
        return wrap(bearing_from + 180 if self.directions == "toward" else bearing_from)

    def number(self, bearing_from: float, xaxisdir: float) -> int:
        """The angle in whole degrees; an axis angle is in (−180, 180], as in DIWASP."""
        angle = round(self.angle(bearing_from, xaxisdir))
        return angle % 360 if self.on_compass else -turn(angle, 0)

    def say(self, bearing_from: float, xaxisdir: float, *, point: bool = False) -> str:
        """A direction in words.

        >>> [Look(way).say(294, 90, point=True) for way in DIRECTIONS]
        ['from 294° WNW', 'toward 114° ESE', 'axis angle -24°']
        """
        if math.isnan(bearing_from):
            return NONE
        angle = self.number(bearing_from, xaxisdir)
        words = f"{self.preposition} {angle}°"
        return f"{words} {compass_point(angle)}" if point and self.on_compass else words

    def say_arc(self, low: float, high: float, xaxisdir: float) -> str:
        """The directions clockwise from one bearing to another.

        >>> Look().say_arc(355, 365, 90), Look("axis").say_arc(260, 280, 90)
        ('from 355° to 5°', 'axis angle -10° to 10°')
        """
        if math.isnan(low) or high - low >= 360:
            return "any direction"
        first, last = (low, high) if self.on_compass else (high, low)
        return f"{self.say(first, xaxisdir)} to {self.number(last, xaxisdir)}°"
