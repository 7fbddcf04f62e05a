"""CDIP displacement files (`xy.nc`): a Waverider's north, west and up, from magnetic north."""

import dataclasses
from datetime import UTC, datetime, timedelta

from seaspec.io.records.record import Record, Setup, buoy_sensors

_HEAVE, _WEST, _NORTH = "xyzZDisplacement", "xyzYDisplacement", "xyzXDisplacement"
_FLAG = "xyzFlagPrimary"
_GOOD, _NOT_EVALUATED = 1, 2


def recognise(record: Record, setup: Setup) -> Record | None:
    """The record with its sensors described, if it has CDIP's variables."""
    if not {_HEAVE, _WEST, _NORTH} <= set(record.table.names):
        return None
    rate, depth, declination, start, delay = map(
        record.constant,
        ["xyzSampleRate", "metaWaterDepth", "metaDeclination", "xyzStartTime", "xyzFilterDelay"],
    )
    known: Setup = {"sensor": buoy_sensors(_HEAVE, _WEST, _NORTH, "m", west=True)}
    known |= {key: value for key, value in (("fs", rate), ("depth", depth)) if value and value > 0}
    notes = []
    if declination is not None and abs(declination) <= 180:
        known["declination"] = declination
    elif "declination" not in setup:
        notes.append("The file gives no declination, so bearings are from magnetic north.")
    if start is not None and 0 < start - (delay or 0) < 5e9:
        known["start"] = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=start - (delay or 0))
    if _FLAG in record.table.names:
        known |= {"flag": _FLAG, "flag_good": [_GOOD, _NOT_EVALUATED]}
    return dataclasses.replace(record, format="CDIP xy", setup=known, notes=notes)
