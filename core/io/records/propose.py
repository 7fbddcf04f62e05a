"""Propose sensors from the names and units of a table's columns."""

import re

import numpy as np

from seaspec.io.records.channels import find_unit
from seaspec.io.records.record import SURFACE, Setup
from seaspec.io.tables.table import Table, fold
from seaspec.physics.sensors import SENSOR_TYPES
from seaspec.physics.units import conversion, parse_unit

_AXES = {
    "x": "x|e|east(ward|ing)?",
    "y": "y|n|north(ward|ing)?",
    "z": "z|up(ward)?|vert(ical)?",
    "-x": "west(ward)?",
    "-y": "south(ward)?",
    "-z": "down(ward)?",
}
_QUANTITIES = {
    "vel": "v|u|vel|velocity|seawatervelocity|cur|current",
    "acc": "a|acc|accel|acceleration",
    "dsp": "d|dsp|disp|displ|displacement",
    "slp": "slp|slope|tilt",
}
_WHOLE_NAMES = {
    "pres": "(abs|absolute|gauge|sea|water|seawater|bottom)?(p|prs|pres|press|pressure)(abs)?|druck|pression",
    "elev": "z?eta|η|heave|(sea)?surface(elevation)?|elevation|ast|wg|(wave)?(gauge|staff|probe)|waterlevel",
    "velx": "u",
    "vely": "v",
    "velz": "w",
    "slpx": "pitch",
    "slpy": "roll",
}
_BY_UNIT = {"m": "dsp", "m/s": "vel", "m/s²": "acc", "m/m": "slp", "rad": "slp"}
_DEEPEST_GAUGE = 200  # a larger reading with no unit is hardly in metres


def propose_sensors(table: Table) -> tuple[list[Setup], list[str]]:
    """The sensors that the columns appear to be, without what cannot be known; and questions on units."""
    numeric = [i for i in range(len(table.names)) if len(table.numbers(i)) or not table.cells(i)]
    guesses = {
        i: kind for i in numeric if table.names[i] and (kind := _guess(table.label(i), table.units[i]))
    }
    guesses = _settle(guesses, {fold(table.label(i)) for i in range(len(table.names))}, table)
    kinds = [kind.lstrip("-") for kind in guesses.values()]
    floats = "pres" not in kinds and bool({"elev", "accs", "vels"} & set(kinds))
    sensors = []
    for (column, signed), kind in zip(guesses.items(), kinds, strict=True):
        unique = table.names.count(table.names[column]) == 1
        sensor: Setup = {"column": table.names[column] if unique else column + 1, "type": kind}
        if len(set(kinds)) == len(kinds):
            sensor |= {"x": 0.0, "y": 0.0}
        if not SENSOR_TYPES[kind].submerged or (floats and kind[:3] in ("dsp", "acc")):
            sensor["z"] = SURFACE
        if table.units[column] and (unit := find_unit(kind, table.units[column])):
            sensor["unit"] = unit
        if signed.startswith("-"):
            sensor["scale"] = -1.0
        if kind == "pres" and "abs" in fold(table.names[column]):
            sensor["absolute"] = True
        sensors.append(sensor)
    unsure = [
        table.label(i) for i, sensor in zip(guesses, sensors, strict=True) if _needs_unit(table, i, sensor)
    ]
    return sensors, [f"What unit is {label!r} in? Give unit for its sensor." for label in unsure]


def _guess(label: str, written_unit: str) -> str | None:
    """A sensor type, or a bare axis; a leading minus marks an axis that points the other way."""
    name, unit = (
        re.sub(r"[-.#]?\d+[a-z]?$", "", fold(label)).replace("-", ""),
        parse_unit(written_unit, common=True),
    )
    kind = name if name in SENSOR_TYPES and name != "beam" else None
    kind = kind or next((kind for kind, pattern in _WHOLE_NAMES.items() if re.fullmatch(pattern, name)), None)
    if kind:
        return kind
    for signed, axis in _AXES.items():
        sign, letter = signed[:-1], signed[-1]
        for quantity, word in _QUANTITIES.items():
            if re.fullmatch(f"({word})({axis})|({axis})({word})", name) and name not in (
                "ae",
                "an",
                "de",
                "dn",
            ):
                kind = "elev" if quantity + letter == "dspz" else quantity + letter
                return sign + kind if kind in SENSOR_TYPES else None
        if re.fullmatch(axis, name) and (name not in ("e", "n") or unit):
            measured = next(
                (quantity for si, quantity in _BY_UNIT.items() if conversion(written_unit, si)), ""
            )
            kind = "elev" if measured + letter == "dspz" else measured + letter
            return sign + kind if kind in SENSOR_TYPES or not written_unit else None
    return (
        "pres"
        if conversion(written_unit, "Pa", common=True) and not re.search("air|atm|baro", name)
        else None
    )


def _settle(guesses: dict[int, str], labels: set[str], table: Table) -> dict[int, str]:
    """Decide from the other columns what a bare axis measures, and whether pitch and roll are slopes."""
    kinds = {kind.lstrip("-") for kind in guesses.values()}
    quantity = "vel" if "pres" in kinds else "dsp" if kinds & {"elev", "z"} else None
    settled = {}
    for column, signed in guesses.items():
        sign, kind = signed[: signed.startswith("-")], signed.lstrip("-")
        if kind in ("x", "y", "z"):
            kind = f"{quantity}{kind}".replace("dspz", "elev")
            if kind not in SENSOR_TYPES or kind in kinds:
                continue
        is_attitude = fold(table.label(column)) in ("pitch", "roll")
        if not (is_attitude and ("pres" in kinds or labels & {"heading", "yaw", "compass"})):
            settled[column] = sign + kind
    return settled


def _needs_unit(table: Table, column: int, sensor: Setup) -> bool:
    """Whether SI would be too bold a guess."""
    if "unit" in sensor:
        return False
    values = np.abs(table.numbers(column))
    typical = np.median(values) if len(values) else 0
    too_large = typical > (_DEEPEST_GAUGE if sensor["type"] in ("pres", "elev") else 15)
    return (
        too_large
        or table.units[column] not in ("", "-", "1")
        or fold(table.label(column)) in ("pitch", "roll")
    )
