"""Datawell Waverider `.raw` files: status, then heave, north and west in centimetres, at 1.28 Hz."""

import dataclasses
import re
from datetime import UTC, datetime

from seaspec.io.records.record import Record, Setup, buoy_sensors

_TIME_IN_NAME = re.compile(r"(\d{4})-(\d\d)-(\d\d)[T_ ](\d\d)[h:_-]?(\d\d)", re.I)


def recognise(record: Record, setup: Setup) -> Record | None:
    """The record with its sensors described, if it is four unnamed columns of the right integers."""
    table = record.table
    if not table.is_text or any(table.names) or len(table.names) < 4:
        return None
    rows = [
        row
        for row in table.head
        if all(re.fullmatch(r"-?\d{1,4}", cell) for cell in row[:4]) and not any(row[4:])
    ]
    named_raw = table.name.lower().endswith(".raw")
    statuses = [int(row[0]) for row in rows]
    if len(rows) < 0.8 * len(table.head) or not all(0 <= status < 256 for status in statuses):
        return None
    if not named_raw and (2 * statuses.count(0) < len(statuses) or ("sensor" in setup and "fs" in setup)):
        return None
    known: Setup = {"fs": 1.28, "time": False, "flag": 1, "sensor": buoy_sensors(2, 4, 3, "cm", west=True)}
    if start := time_in_name(table.name):
        known["start"] = start
    spare = [""] * (len(table.names) - 4)
    table = dataclasses.replace(
        table, names=["status", "heave", "north", "west", *spare], units=["", "cm", "cm", "cm", *spare]
    )
    notes = [] if named_raw else ["The four unnamed columns were read as a Datawell file: cm at 1.28 Hz."]
    if "declination" not in setup:
        notes.append(
            "A Waverider with a compass measures from magnetic north; give declination for true bearings."
        )
    return Record("Datawell raw", table, known, notes)


def time_in_name(name: str) -> datetime | None:
    """The time in a file name such as `buoy}2005-07-01T00h30Z.raw`, if there is one."""
    try:
        year, month, day, hour, minute = map(int, _TIME_IN_NAME.findall(name)[-1])
        return datetime(year, month, day, hour, minute, tzinfo=UTC)
    except (IndexError, ValueError):
        return None
