"""The water depth: stated, measured by a pressure sensor, or taken as deep."""

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.instrument import InstrumentData
from seaspec.io.records.channels import atmosphere_head
from seaspec.io.records.plan import ASK_DEPTH
from seaspec.io.records.record import SURFACE, Setup
from seaspec.sensors import SENSOR_TYPES

DEEP_WATER = 1000.0  # metres; deep for periods up to 35 s
LARGEST_TIDE = 8.0  # metres from the mean level; less than the 10 m that the air adds to a pressure
WEATHER = 0.6  # metres of water by which the air's pressure strays from the standard


def mean_head(pressure: Array) -> float | None:
    """The mean water level over a pressure sensor, or None if the record's mean was removed."""
    known = pressure[np.isfinite(pressure)]
    if len(known) < 2:
        return None
    low, middle, high = np.quantile(known[:: 1 + len(known) // 5000 | 1], [0.16, 0.5, 0.84])
    if middle <= max(high - low, 0.02):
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
    if not depths or abs((depth := float(np.median(depths))) - instrument.depth) > LARGEST_TIDE:
        return instrument
    floats = [not SENSOR_TYPES[kind].submerged for kind in instrument.datatypes] | (
        heights == instrument.depth
    )
    layout = np.vstack([instrument.layout[:2], np.where(floats, depth, heights)])
    return instrument if layout[2].max() > depth else instrument.replace(depth=depth, layout=layout)


def settle_depth(
    setup: Setup, data: Array, name: str, fallback: float | None = None
) -> tuple[float, list[str]]:
    """The depth to use, and notes on it. A pressure found to be absolute is made gauge, in place."""
    gauges = {i: s for i, s in enumerate(setup["sensor"]) if s["type"] == "pres" and s["z"] != SURFACE}
    heads = {i: head for i in gauges if (head := mean_head(data[:, i])) is not None}
    measured = float(np.median([gauges[i]["z"] + head for i, head in heads.items()])) if heads else None
    unsaid = [i for i in heads if "absolute" not in gauges[i] and gauges[i].get("unit") != "psia"]
    air = atmosphere_head(setup)
    if "depth" in setup:
        depth = setup["depth"]
        if measured is None or abs(measured - depth) <= max(0.05 * depth, min(0.3, 0.15 * depth)):
            return depth, []
        if unsaid and abs(measured - air - depth) <= min(WEATHER + 0.2 * depth, air / 3):
            data[:, unsaid] -= air
            return depth, ["The pressure exceeds the depth by one atmosphere, so it was taken as absolute."]
        return depth, [
            f"The stated depth of {depth:g} m disagrees with the {measured:.3g} m that mean pressure and sensor "
            "height give. Check the depth, z, the pressure's unit, and whether it is absolute."
        ]
    if measured is not None:
        notes = [f"The depth of {measured:.2f} m is the mean pressure plus the sensor's height."]
        if unsaid and min(heads.values()) > air - WEATHER:
            notes.append(
                "The pressure was taken as gauge. If it includes the air's, the depth is "
                f"{air:.0f} m too great: put absolute = true under the sensor."
            )
        return measured, notes
    if any(sensor["type"] == "pres" for sensor in setup["sensor"]):
        if fallback is None:
            raise InputError(f"The pressure in {name} has no mean level to give the depth. {ASK_DEPTH}")
        return fallback, []
    return DEEP_WATER, ["No depth was given, so the water was taken as deep. Give depth if it is not."]
