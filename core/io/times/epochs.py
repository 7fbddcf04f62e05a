"""Times written as numbers: elapsed, since an epoch, or as the day numbers of spreadsheets and MATLAB."""

from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.io.times.dates import DAY, parse_stamp
from seaspec.physics.units import conversion

EPOCH_UNIT = "seconds since 1970-01-01"
SERIAL_1970, DATENUM_1970 = 25_569, 719_529
_EARLIEST, _LATEST = 3e8, 5e9  # seconds since 1970 that a record may plausibly have: 1979 to 2128
_STEP_IN_DAYS = 2e-4  # a step below this is a fraction of a day, since no wave sensor runs at 5 kHz


class Epoch(NamedTuple):
    """seconds = count × size + offset."""

    size: float
    offset: float
    absolute: bool  # since 1970


def counter_scale(values: Array, unit: str) -> Epoch:
    """How a column that starts with `values` counts. Where `unit` does not say, their size tells.

    >>> counter_scale(np.array([45000.5, 45000.50001]), "")
    Epoch(size=86400, offset=-2209161600, absolute=True)
    """
    name, _, since = unit.partition(" since ")
    first = float(np.median(values))
    size = conversion(name, "s") or _size(values, first)
    if since:
        origin = parse_stamp(since)
        return Epoch(size, origin, True) if np.isfinite(origin) else Epoch(size, -first * size, False)
    if size == DAY and (2e4 < first < 8e4 or 7e5 < first < 8e5):
        return Epoch(size, -DAY * (SERIAL_1970 if first < 8e4 else DATENUM_1970), True)
    if _EARLIEST < first * size < _LATEST:
        return Epoch(size, 0.0, True)
    return Epoch(size, -first * size if abs(first * size) > _LATEST else 0.0, False)


def rises_like_time(values: Array) -> bool:
    """Whether values rise as a clock does, and not as row numbers or a signal do."""
    steps = np.diff(values)
    if len(steps) < 5 or steps.min() < 0 or not steps.any():
        return False
    return values[0] > _EARLIEST or (np.ptp(steps) <= 0.3 * steps.mean() and bool((values % 1).any()))


def _size(values: Array, first: float) -> float:
    step = np.median(np.abs(values[5:] - values[:-5])) / 5 if len(values) > 5 else np.ptp(values)
    if step < _STEP_IN_DAYS and (step > 0 or first > 2e4) and first < 1e6:
        return DAY
    return next((size for size in (1e-9, 1e-6, 1e-3) if first * size > _EARLIEST), 1.0)
