"""The short form from which an ADCP's cells are laid out."""

import re
from typing import Any

import numpy as np
import param

from seaspec.dashboard.state.fields import as_text, choice, number_or_text, text
from seaspec.io.records.record import Setup

UNSAID = "unsaid"  # the choice that leaves a key to the file
MAKES = {
    "awac": "Nortek AWAC",
    "aquadopp": "Nortek Aquadopp Profiler",
    "signature": "Nortek Signature",
    "workhorse": "RDI Workhorse",
    "sentinel v": "RDI Sentinel V",
}
_NUMBERS = ("beam_angle", "heading", "pitch", "roll", "height")
_MOST_POSITIONS = 1024  # that one FIRST:LAST may stand for


class AdcpForm(param.Parameterized):
    """A setup's [adcp] table as text. A field that is left alone keeps what the setup had."""

    make = choice({UNSAID: "Choose…"} | MAKES, label="Make", doc="It settles the beams' order and sign.")
    beam_angle = text(label="Beam angle (°)", doc="From the head's axis.")
    heading = text(label="Heading (°)", doc="As the instrument reports it.")
    pitch = text(label="Pitch (°)", doc="As the instrument reports it.")
    roll = text(label="Roll (°)", doc="As the instrument reports it.")
    height = text(label="Head height (m)", doc="Above the bed.")
    ranges = text(label="Cell ranges (m)", doc="From the head: 8, 10, 12, or first:last:step.")
    cells = text(label="Cells to use", doc="Counted from 1. If empty, up to three are chosen.")
    columns = text(label="Velocity columns", doc="Each beam of one cell, then the next: names, or 2:13.")
    coordinates = choice(
        {UNSAID: "Default: beams", "beam": "Along the beams", "XYZ": "XYZ", "ENU": "East, north, up"},
        label="Velocities",
        doc="The frame in which they were recorded.",
    )
    facing = choice({UNSAID: "Default: up", "up": "Up", "down": "Down"}, label="Facing", doc="Of the head.")

    def __init__(self, given: Setup) -> None:
        super().__init__()
        self._given = given
        for key in given.keys() & self.param:
            spelling = spelled(given[key])
            if isinstance(self.param[key], param.Selector):
                spelling = next(
                    (name for name in self.param[key].objects if name.lower() == spelling.lower()), UNSAID
                )
            setattr(self, key, spelling[:1000])
        self._untouched = self.param.values()

    def table(self) -> Setup:
        """Not yet checked. None stands for a key that was cleared."""
        changed = {key: value for key, value in self.param.values().items() if value != self._untouched[key]}
        return self._given | {key: _typed(key, spelling.strip()) for key, spelling in changed.items()}


def spelled(value: Any) -> str:
    """A value of the table as it would be typed.

    Examples
    --------
    >>> [spelled(value) for value in (25.0, [8.0, 10.0], [2.0, 2.5, 3.0, 3.5], ["b1", "b2"])]
    ['25', '8, 10', '2:3.5:0.5', 'b1, b2']
    """
    if not isinstance(value, list):
        return as_text(value)
    if len(value) > 3 and not any(isinstance(item, str) for item in value):
        steps = np.diff(value).round(4)
        if steps[0] > 0 and not np.ptp(steps):
            return f"{value[0]:g}:{value[-1]:g}:{steps[0]:g}"
    return ", ".join(map(as_text, value))


def _typed(key: str, spelling: str) -> Any:
    if spelling in ("", UNSAID):
        return None
    if key == "columns":
        return [column for item in spelling.split(",") for column in _columns(item.strip())]
    return number_or_text(spelling) if key in _NUMBERS else spelling


def _columns(item: str) -> list[Any]:
    """A name, a position, or a run of positions."""
    run = re.fullmatch(r"(\d{1,4})(?::(\d{1,4})(?::1)?)?", item)
    if not run:
        return [item] if item else []
    return list(range(int(run[1]), int(run[2] or run[1]) + 1))[:_MOST_POSITIONS] or [item]
