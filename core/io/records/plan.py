"""Lay the user's setup over what the format knows, and find what is still missing."""

import dataclasses
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from seaspec.errors import InputError
from seaspec.io.records.channels import Channel, make_channel, unit_names
from seaspec.io.records.propose import propose_sensors
from seaspec.io.records.record import SURFACE, Record, Setup
from seaspec.io.records.setup import parse_setup
from seaspec.io.tables.clock import Clock
from seaspec.io.tables.table import Table
from seaspec.io.tables.time_columns import find_clock
from seaspec.io.times.dates import DateOrder
from seaspec.physics.sensors import SENSOR_TYPES

ASK_DEPTH = "What is the water depth? Give depth in metres."
ASK_RATE = "What is the sample rate? Give fs in Hz."


@dataclass(frozen=True)
class Plan:
    """How to read a record. It can be followed only if no question is open."""

    table: Table
    setup: Setup
    channels: list[Channel]
    clock: Clock | None
    flag: int | None
    notes: list[str]
    questions: list[str]


def overlay(under: Setup, over: Setup) -> Setup:
    """One setup laid over another. Sensors that stood at the old surface move to the new one."""
    merged = under | over
    if "depth" in under and "depth" in over and "sensor" not in over and "sensor" in under:
        merged["sensor"] = [
            sensor | {"z": SURFACE} if sensor.get("z") == under["depth"] else sensor
            for sensor in under["sensor"]
        ]
    return merged


def is_floating(sensors: list[Setup]) -> bool:
    """Whether these are the sensors of one buoy, whose directions do not depend on the depth."""
    places = {(sensor.get("x", 0), sensor.get("y", 0)) for sensor in sensors}
    return len(places) == 1 and all(sensor.get("z") == SURFACE for sensor in sensors)


def make_plan(record: Record, given: Setup) -> Plan:
    """The plan for a record and a checked setup."""
    table = record.table
    setup = overlay(parse_setup(record.setup), given) | parse_setup(record.amended)
    notes = [*table.notes, *record.notes]
    questions = list(record.questions)
    if "sensor" not in setup and not questions:
        sensors, questions = propose_sensors(table)
        setup |= parse_setup({"sensor": sensors})
        notes += _proposal_notes(sensors, table) if sensors else []
    setup["sensor"] = [_with_height(sensor, setup) for sensor in setup.get("sensor", [])]
    channels = []
    for sensor in setup["sensor"]:
        channel, unit_notes = make_channel(sensor, setup, table)
        channels.append(channel)
        notes += unit_notes
    flag = table.find(setup["flag"]) if setup.get("flag") else None
    _refuse_counter(setup["sensor"], table)
    clock, clock_notes = _clock(table, setup, [channel.column for channel in channels], flag)
    uses = Counter(channel.column for channel in channels)
    notes += clock_notes
    notes += [f"The setup uses {table.label(i)!r} for more than one sensor." for i in uses if uses[i] > 1]
    if channels or not record.questions:
        questions += _questions(setup, [table.label(channel.column) for channel in channels], table, clock)
    return Plan(table, setup, channels, clock, flag, notes, questions)


def _with_height(sensor: Setup, setup: Setup) -> Setup:
    default = setup.get("z") if SENSOR_TYPES[sensor["type"]].submerged else SURFACE
    return sensor if "z" in sensor or default is None else sensor | {"z": default}


def _proposal_notes(sensors: list[Setup], table: Table) -> list[str]:
    described = [
        f"{table.label(table.find(sensor['column']))!r} as {'minus ' * ('scale' in sensor)}"
        f"{SENSOR_TYPES[sensor['type']].label} in {sensor.get('unit', unit_names(sensor['type'])[0])}"
        for sensor in sensors
    ]
    notes = [f"No setup names the sensors, so they were taken from the columns: {', '.join(described)}."]
    if len(sensors) > 1:
        notes.append(
            "The sensors were taken to be at one point, x east and y north unless xaxisdir is given."
        )
    return notes


def _clock(
    table: Table, setup: Setup, sensors: list[int], flag: int | None
) -> tuple[Clock | None, list[str]]:
    if setup.get("time") is False:
        return None, []
    columns = [table.find(column) for column in setup.get("time", [])]
    taken = [*sensors, *([] if flag is None else [flag])]
    if len({*columns, *taken}) < len({*columns}) + len({*sensors}) + (flag is not None):
        raise InputError("The setup uses one column as two of time, flag and sensor. Give each its own.")
    try:
        clock = find_clock(
            table,
            columns,
            taken=taken,
            unit=setup.get("time_unit"),
            order=_date_order(setup),
            utc_offset=setup.get("utc_offset"),
        )
    except InputError as error:
        if columns or "fs" not in setup:
            raise InputError(f"{error} Or give fs, to read the rows as evenly spaced.") from None
        return None, [f"{error} The rows were taken as evenly spaced."]
    if clock is None:
        return None, []
    if not clock.may_count_rows:
        return clock, clock.notes
    counts = f"{table.label(clock.numeric[0])!r} rises by one from row to row, and has no unit."
    if "fs" not in setup:
        return clock, [
            f"{counts} It was read as seconds, so the rate is 1 Hz. If it is a sample number, give fs."
        ]
    if setup["fs"] == 1:
        return clock, clock.notes
    numbered = dataclasses.replace(clock, convert=lambda block: clock.convert(block) / setup["fs"])
    return numbered, [f"{counts} It was read as a sample number."]


def _date_order(setup: Setup) -> DateOrder | None:
    if setup.get("yearfirst"):
        return DateOrder.YEAR_FIRST
    if "dayfirst" in setup:
        return DateOrder.DAY_FIRST if setup["dayfirst"] else DateOrder.MONTH_FIRST
    return None


def _refuse_counter(sensors: list[Setup], table: Table) -> None:
    """Catch a setup by position that overlooks a first column of row numbers or times."""
    if not any(sensor["column"] == 1 for sensor in sensors):
        return
    steps, cells = np.diff(table.numbers(0)), table.cells(0)
    counts = len(steps) > 9 and steps[0] > 0 and np.ptp(steps) <= 1e-5 * steps[0]
    if counts or (cells and all(re.search(r"\d:\d\d", cell) for cell in cells)):
        raise InputError(
            f"The first column of {table.name} counts rows or time, but the setup takes it for a sensor. "
            "Positions count from 1 and include that column: correct column in the setup."
        )


def _questions(setup: Setup, labels: list[str], table: Table, clock: Clock | None) -> list[str]:
    sensors, questions = setup["sensor"], []
    kinds = [sensor["type"] for sensor in sensors]
    if not sensors:
        columns = _listed([table.label(i) for i in range(len(table.names))])
        questions.append(
            f"Which of {columns} are sensors? Give a setup with each one's column, type and position."
        )
    places = Counter(map(_reading, sensors))
    unplaced = [
        label
        for label, sensor in zip(labels, sensors, strict=True)
        if "x" not in sensor and "y" not in sensor and places[_reading(sensor)] > 1
    ]
    if len(unplaced) > 1:
        questions.append(f"Where are {_listed(unplaced)}? Give x and y in metres for each.")
    if sunk := [label for label, sensor in zip(labels, sensors, strict=True) if "z" not in sensor]:
        questions.append(
            f"How high above the bed {'are' if sunk[1:] else 'is'} {_listed(sunk)}? Give z in metres."
        )
    if (
        "depth" not in setup
        and "pres" not in kinds
        and sensors
        and (unplaced[1:] or not is_floating(sensors))
    ):
        questions.append(ASK_DEPTH)
    if "fs" not in setup and clock is None:
        questions.append(ASK_RATE)
    return questions


def _reading(sensor: Setup) -> tuple[object, ...]:
    """What a sensor measures. Two that measure the same must stand apart."""
    return tuple(sensor.get(key) for key in ("type", "z", "azimuth", "tilt"))


def _listed(labels: list[str]) -> str:
    *first, last = [repr(label[:40]) for label in labels[:12]] + ["the rest"] * (len(labels) > 12) or [
        "its columns"
    ]
    return f"{', '.join(first)} and {last}" if first else last
