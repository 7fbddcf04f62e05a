"""Nortek `.wad` wave bursts: the time, pressure in dbar and, from an AWAC, the distance to the surface."""

import dataclasses

import numpy as np

from seaspec.errors import InputError
from seaspec.io.records.channels import metres_per_pascal
from seaspec.io.records.record import SURFACE, Record, Setup
from seaspec.io.tables.table import Table
from seaspec.physics.units import unit_factor

_TIME = ["month", "day", "year", "hour", "minute", "second"]
_AWAC = ["distance1", "distance2", "quality", "analog"]
_AWAC += [f"{quantity}{beam}" for quantity in ("velocity", "amplitude") for beam in "123"]
_PRESSURE, _DISTANCE = 6, 7
_TIDE = 0.1  # the share of the depth by which a stated depth may fall short of the pressure


def recognise(record: Record, setup: Setup) -> Record | None:
    """The record with its sensors described, if its unnamed columns start month, day, year."""
    table = record.table
    if not table.is_text or any(table.names) or len(table.names) < 13:
        return None
    month, day, year, _, _, _, _, distance = (_typical(table, index) for index in range(8))
    if not (1 <= month <= 12 and 1 <= day <= 31 and 1990 <= year <= 2100):
        return None
    tracked = sum(map(any, zip(*table.head, strict=True))) == 17 and distance > 0
    blanks = [""] * len(table.names)
    names = [*_TIME, "pressure", *_AWAC * tracked, *blanks][: len(blanks)]
    units = [*[""] * 6, "dbar", *["m", "m"] * tracked, *blanks][: len(blanks)]
    table = dataclasses.replace(table, names=names, units=units)
    if "sensor" in setup:
        advice = "Nortek velocities lie along the beams unless exported as XYZ or ENU: check the .hdr file."
        return Record("Nortek wad", table, notes=[advice])
    sensors, notes = _sensors(table, setup, tracked)
    notes.append(
        "The velocities in a .wad file lie along the beams and are not x and y, so they were left out "
        "and the record gives no direction."
    )
    return Record("Nortek wad", table, {"sensor": sensors}, notes)


def _typical(table: Table, index: int) -> float:
    values = table.numbers(index)
    return float(np.median(values)) if len(values) else np.nan


def _sensors(table: Table, setup: Setup, tracked: bool) -> tuple[list[Setup], list[str]]:
    """The surface track, and the pressure if its height is given or follows from the depth."""
    place = {"x": 0.0, "y": 0.0}
    surface = [{"column": "distance1", "type": "elev", "name": "surface", **place, "z": SURFACE, "unit": "m"}]
    pressure: Setup = {"column": "pressure", "type": "pres", **place, "unit": "dbar"}
    notes = []
    if "depth" in setup and "z" not in setup:
        pressure["z"] = _height(table, setup)
        notes.append(f"Depth less mean pressure puts the sensor {pressure['z']:.2f} m above the bed.")
    elif tracked and "z" not in setup:
        return surface, [
            "Only the surface track was used. To use the pressure too, give the depth, "
            "or the instrument's height above the bed as z."
        ]
    return [*surface * tracked, pressure], notes


def _height(table: Table, setup: Setup) -> float:
    dbar = next(table.blocks([_PRESSURE], []))[_PRESSURE]
    dbar = dbar[np.abs(dbar) < 999]
    head = (
        (dbar.mean() if len(dbar) else 0.0) * unit_factor("dbar", "Pa", "pressure") * metres_per_pascal(setup)
    )
    if head > setup["depth"] * (1 + _TIDE):
        raise InputError(
            f"The mean pressure in {table.name} shows {head:.1f} m of water over the instrument, but depth "
            f"is {setup['depth']:g} m. Correct the depth, or give the instrument's height above the bed as "
            "z."
        )
    return round(max(float(setup["depth"] - head), 0.0), 3)
