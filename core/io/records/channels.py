"""A sensor's column, from the file's numbers to SI."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.io.records.record import Setup
from seaspec.io.tables.table import Table
from seaspec.physics.sensors import SENSOR_TYPES
from seaspec.physics.units import (
    GRAVITY,
    PASCALS,
    SEAWATER_DENSITY,
    SIZES,
    STANDARD_ATMOSPHERE_HPA,
    unit_name,
)

FILL = 1e15  # infinities, and the fill values of NetCDF and Fortran, lie beyond this
_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999]
SENTINELS = np.array([*_NINES, *np.negative(_NINES), -32768, -32767, 32767, 65535, FILL, -FILL])


@dataclass(frozen=True)
class Channel:
    """Where a sensor's values are, and how they become SI."""

    column: int
    name: str
    factor: float
    offset: float
    is_tilt: bool  # an angle, whose tangent is the slope

    def convert(self, values: Array) -> None:
        """Bring the file's numbers to SI, in place."""
        if self.factor != 1 or self.offset:
            values *= self.factor
            values += self.offset
        if self.is_tilt:
            np.tan(values, out=values)


def unit_names(sensor_type: str) -> list[str]:
    """The units that a sensor type may come in; the first is the default.

    >>> unit_names("slpx")
    ['m/m', 'deg', 'rad']
    """
    unit = SENSOR_TYPES[sensor_type].unit
    return [*SIZES.get(unit, [unit]), *(PASCALS if sensor_type == "pres" else [])]


def find_unit(sensor_type: str, spelling: str) -> str | None:
    """The name of a unit however it is spelled, if it suits the sensor type."""
    names = unit_names(sensor_type)
    name = spelling if spelling in names else unit_name(spelling)
    return name if name in names else None


def metres_per_pascal(setup: Setup) -> float:
    """The height of water that one pascal holds up."""
    return 1 / (setup.get("density", SEAWATER_DENSITY) * GRAVITY)


def atmosphere_head(setup: Setup) -> float:
    """The pressure of the air in metres of water."""
    return setup.get("atmosphere", STANDARD_ATMOSPHERE_HPA) * 100 * metres_per_pascal(setup)


def make_channel(sensor: Setup, setup: Setup, table: Table) -> tuple[Channel, list[str]]:
    """A sensor's channel, and notes on its unit."""
    column, kind = table.find(sensor["column"]), sensor["type"]
    name = sensor.get("name") or (table.label(column) if table.names[column] else "")
    unit, notes = _unit(sensor, table.units[column], table.label(column))
    size = SIZES.get(SENSOR_TYPES[kind].unit, {}).get(unit, 1.0)
    if unit in PASCALS:
        size = PASCALS[unit] * metres_per_pascal(setup)
    absolute = sensor.get("absolute", unit == "psia")
    if absolute:
        notes.append(f"{atmosphere_head(setup):.2f} m of air pressure was taken off {table.label(column)!r}.")
    offset = -atmosphere_head(setup) if absolute else 0.0
    return Channel(column, name, size * sensor.get("scale", 1.0), offset, unit in ("deg", "rad")), notes


def _unit(sensor: Setup, written: str, label: str) -> tuple[str, list[str]]:
    """The setup's unit; failing that, the file's, unless a scale shows that the user converts by hand."""
    default, own = unit_names(sensor["type"])[0], find_unit(sensor["type"], written) if written else None
    if "unit" in sensor:
        differs = own not in (None, sensor["unit"])
        return sensor["unit"], [
            f"{label!r} was read in {sensor['unit']} as the setup says, but the file says {own}."
        ] * differs
    if own == default or written in ("", "-", "1"):
        return default, []
    if abs(sensor.get("scale", 1)) != 1:
        return default, [
            f"The setup's scale was taken to turn {label!r} from {written[:40]!r} into {default}."
        ]
    if own is None:
        return default, [
            f"The file gives {label!r} in {written[:40]!r}, which is no unit of {sensor['type']}. "
            f"It was read as {default}; give a unit or a scale in the setup if that is wrong."
        ]
    return own, [f"{label!r} was read in {own}, as the file says."]


def blank_sentinels(values: Array, stated: list[float]) -> list[float]:
    """Turn marks for no value into NaN, in place, and return the marks that were found.

    −999 can be a real reading in millimetres, so a usual mark counts only if it lies well outside the
    other values or is repeated unchanged.
    """
    stated = [round(mark, 3) for mark in stated if abs(mark) < FILL]
    large = np.flatnonzero(np.abs(values) >= (0 if stated else 99))
    readings, marks = np.round(values[large].clip(-FILL, FILL), 3), np.sort(np.append(SENTINELS, stated))
    suspect = large[marks[np.searchsorted(marks, readings)] == readings]
    if not len(suspect):
        return []
    others = np.delete(values, suspect)
    others = np.sort(others[np.isfinite(others)][:: 1 + len(others) // 20_000])
    low, high = others[[len(others) // 1000, -1 - len(others) // 1000]] if len(others) else (0, 0)
    values[np.abs(values) >= FILL] = np.nan
    found = []
    for mark in sorted(set(values[suspect].tolist()))[:100]:
        same = values == mark
        outside = not low - (high - low) / 2 <= mark <= high + (high - low) / 2
        repeated = mark <= -999 and (same[2:] & same[1:-1] & same[:-2]).any()
        if same.any() and (round(mark, 3) in stated or outside or repeated):
            values[same] = np.nan
            found.append(float(mark))
    return found
