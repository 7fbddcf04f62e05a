"""An opened file: its columns, and whatever its format says about them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from seaspec.io.tables.table import Table

Setup = dict[str, Any]  # in the shape of a setup file
SURFACE = "surface"  # the z of a sensor that follows the surface, whatever the depth


@dataclass(frozen=True)
class Record:
    """What a format's reader hands on. The user's setup is laid over `setup`."""

    format: str
    table: Table
    setup: Setup = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Looks up a lone number stored beside the columns, as in NetCDF and .mat files.
    constant: Callable[[str], float | None] = lambda name: None
    later: Iterable["Record"] = ()  # the file's further bursts, each with a setup of its own; read once
    amended: Setup = field(default_factory=dict)  # worked out from the user's setup, and laid over it
    questions: list[str] = field(default_factory=list)  # what the format needs to be told
    adcp: Setup = field(default_factory=dict)  # the [adcp] table, as far as the file and the setup give it


def buoy_sensors(
    heave: str | int, east: str | int, north: str | int, unit: str, *, west: bool = False
) -> list[Setup]:
    """The sensors of a displacement buoy, with x east and y north. With `west`, `east` points west."""
    place = {"x": 0.0, "y": 0.0, "z": SURFACE, "unit": unit}
    return [
        {"column": heave, "type": "elev", "name": "heave", **place},
        {"column": east, "type": "dspx", "name": "east", **place, **({"scale": -1.0} if west else {})},
        {"column": north, "type": "dspy", "name": "north", **place},
    ]
