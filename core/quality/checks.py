"""Check a record before it is analysed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.instrument import InstrumentData


class Fault(NamedTuple):
    """A run of bad samples in one channel."""

    kind: str
    channel: int
    start: int  # first sample, counted in the checked stretch
    stop: int  # one past the last
    repaired: bool


@dataclass(frozen=True, eq=False)
class CheckedRecord:
    """The stretch of a record that is analysed, after repairs."""

    data: Array  # (samples, sensors), finite everywhere
    usable: Array  # (samples,): segments that touch a false sample are dropped
    offset: int  # the stretch's first sample in the whole record
    faults: list[Fault]
    good_fraction: float
    notes: list[str]


def check_record(
    instrument: InstrumentData, *, repair: bool = True, start: float | None = None, end: float | None = None
) -> CheckedRecord:
    """Cut out the stretch from `start` to `end` seconds and mark its missing samples."""
    first = round((start or 0) * instrument.fs)
    data = instrument.data[first : None if end is None else round(end * instrument.fs)]
    usable = np.isfinite(data).all(axis=1)
    return CheckedRecord(np.nan_to_num(data), usable, first, [], float(usable.mean()), [])
