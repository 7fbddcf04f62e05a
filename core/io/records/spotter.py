"""Sofar Spotter displacement files (`_FLT.CSV`): millimetres east, north and up, on GPS time."""

import dataclasses

from seaspec.io.records.record import Record, Setup, buoy_sensors
from seaspec.io.tables.cells import is_numeric
from seaspec.io.tables.table import fold
from seaspec.io.times.epochs import EPOCH_UNIT


def recognise(record: Record, setup: Setup) -> Record | None:
    """The record with its sensors described, if it has the Spotter's headings."""
    table = record.table
    columns = {fold(table.label(i)): table.names[i] for i in range(len(table.names))}
    if not {"outx", "outy", "outz"} <= columns.keys():
        return None
    unit = table.units[table.find(columns["outz"])] or "mm"
    known: Setup = {"sensor": buoy_sensors(columns["outz"], columns["outx"], columns["outy"], unit)}
    known["time_unit"] = EPOCH_UNIT if "gpsepochtime" in columns else None
    last = len(table.names) - 1  # a letter here marks a sample taken without a good GPS solution
    if fold(table.label(last)) in ("flag", f"column{last + 1}") and not any(
        map(is_numeric, table.cells(last))
    ):
        known["flag"] = last + 1
    return dataclasses.replace(record, format="Sofar Spotter", setup=known)
