"""The water depth: stated, measured by a pressure sensor, or taken as deep."""

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.records.channels import atmosphere_head
from seaspec.io.records.plan import ASK_DEPTH
from seaspec.io.records.record import SURFACE, Setup
from seaspec.model.instrument import InstrumentData
from seaspec.physics.sensors import SENSOR_TYPES
from seaspec.physics.units import is_absolute
from seaspec.wording import Note, NoteKind

DEEP_WATER = 1000.0  # metres; deep for periods up to 35 s
LARGEST_TIDE = 6.5  # metres from the mean level; less than the 10 m that the air adds to a pressure
WEATHER = 0.6  # metres of water by which the air's pressure strays from the standard


def mean_head(pressure: Array) -> float | None:
    """The mean water level over a pressure sensor, or None if the record's mean was removed."""
    known = pressure[np.isfinite(pressure)]
    if len(known) < 2:
        return None
    low, middle, high = np.quantile(known[:: 1 + len(known) // 5000 | 1], [0.16, 0.5, 0.84])
    if low <= max(0.1 * (high - low), 0.02):
        return None
    return float(known.mean(where=np.abs(known - middle) <= 5 * (high - low) + 0.01 * middle))


def follow_tide(instrument: InstrumentData) -> InstrumentData:
    """The instrument at the depth that its own mean pressure shows, with surface sensors moved to it.

    It is returned unchanged if it has no pressure, if the pressure's mean was removed, or if that depth
    is beyond any tide or would leave a fixed sensor dry.
    """
    heights = instrument.layout[2]
    heads = {
        i: mean_head(instrument.data[:, i]) for i, kind in enumerate(instrument.datatypes) if kind == "pres"
    }
    depths = [heights[i] + head for i, head in heads.items() if head is not None]
    if not depths or not _within_tide(depth := float(np.median(depths)), instrument.depth):
        return instrument
    floats = [not SENSOR_TYPES[kind].submerged for kind in instrument.datatypes] | (
        heights == instrument.depth
    )
    layout = np.vstack([instrument.layout[:2], np.where(floats, depth, heights)])
    return instrument if layout[2].max() > depth else instrument.replace(depth=depth, layout=layout)


def settle_depth(setup: Setup, data: Array, name: str, *, tidal: bool = False) -> tuple[float, list[str]]:
    """The depth to use, and notes on it. With `tidal`, the data are one piece of a longer record."""
    gauges = {i: s for i, s in enumerate(setup["sensor"]) if s["type"] == "pres"}
    heads = {i: head for i in gauges if gauges[i]["z"] != SURFACE and (head := mean_head(data[:, i]))}
    if not heads:
        if "depth" in setup:
            return setup["depth"], []
        if gauges:
            raise InputError(f"The pressure in {name} has no mean level to give the depth. {ASK_DEPTH}")
        return DEEP_WATER, ["No depth was given, so the water was taken as deep. Give depth if it is not."]
    measured = float(np.median([gauges[i]["z"] + head for i, head in heads.items()]))
    maybe_absolute = [
        i for i in heads if "absolute" not in gauges[i] and not is_absolute(gauges[i].get("unit", ""))
    ]
    if "depth" in setup:
        return setup["depth"], _reconcile(setup, measured, data, maybe_absolute, tidal)
    notes: list[str] = []
    if tidal:
        notes.append("The depth is mean pressure plus the sensor's height.")
    else:
        found = f"The depth of {measured:.2f} m is mean pressure plus the sensor's height."
        notes.append(Note(found, NoteKind.MEASURED_DEPTH))
    if maybe_absolute and min(heads.values()) > atmosphere_head(setup) - WEATHER:
        notes.append(
            "The pressure was taken as gauge. If it includes the air's, the depth is 10 m too great: "
            "put absolute = true under the sensor."
        )
    return measured, notes


def _within_tide(level: float, depth: float) -> bool:
    return abs(level - depth) <= min(LARGEST_TIDE, 0.7 * depth)


def _reconcile(
    setup: Setup, measured: float, data: Array, maybe_absolute: list[int], tidal: bool
) -> list[str]:
    """Compare the stated and measured depths. A pressure that proves absolute is made gauge, in place."""
    depth, air = setup["depth"], atmosphere_head(setup)
    if abs(measured - depth) <= max(0.05 * depth, min(0.3, 0.15 * depth)):
        return []
    if maybe_absolute and abs(measured - air - depth) <= min(WEATHER + 0.25 * depth, air - LARGEST_TIDE):
        data[:, maybe_absolute] -= air
        return ["The pressure exceeds the depth by one atmosphere, so it was taken as absolute."]
    shown = "depth" if tidal and _within_tide(measured, depth) else f"{measured:.3g} m"
    return [
        f"The stated depth of {depth:g} m disagrees with the {shown} that mean pressure and sensor height "
        "give. Unless that is the tide, check the depth, z, the pressure's unit, and whether it is absolute."
    ]
