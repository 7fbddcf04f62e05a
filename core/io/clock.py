"""Find the columns of a table that tell the time, and read them as seconds."""

import dataclasses
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.cells import is_numeric, numbers
from seaspec.io.dates import DAY, days_since_1970, parse_stamp, parse_stamps, spelling
from seaspec.io.table import Table, fold
from seaspec.io.units import SECONDS, unit_name

EPOCH_UNIT = "seconds since 1970-01-01"
_TIME_NAME = re.compile(
    r"(gps|utc|unix|posix|epoch|elapsed|rel|date|excel|serial|matlab|sample|m|dn|t)*"
    r"(t|time|times|timestamp|datenum|date|epoch|elapsed|s|secs?|seconds?|zeit|temps|tiempo|tempo|tijd|tid)"
    r"(utc|gmt|unix|epoch|elapsed|serial|secs?|seconds)?"
)
_PARTS = [
    "years?|yr|yy|yyyy",
    "months?|mon?|mm",
    "days?|dd|dy",
    "hours?|hr|hh|h",
    "minutes?|min?|mn|mm",
    "seconds?|secs?|ss|s",
    "milli(second)?s?|msecs?|ms",
]
_SERIAL_1970, _DATENUM_1970 = 25_569, 719_529  # the day numbers of spreadsheets and of MATLAB

Columns = Mapping[int, Array]


@dataclass
class Clock:
    """How to get the time from the blocks of a table, which must be passed in order."""

    numeric: list[int]
    text: list[int]
    convert: Callable[[Columns], Array]
    absolute: bool  # seconds since 1970 UTC, and not since some unknown moment
    notes: list[str] = field(default_factory=list)
    period: float = 0  # stamps without a date start again after this many seconds
    zoned: bool = False  # the stamps say which time zone they are in
    _last: float = np.nan

    def seconds(self, block: Columns) -> Array:
        """The time of each row; NaN where it is unreadable."""
        with np.errstate(all="ignore"):
            seconds = self.convert(block)
        seconds = np.where(np.abs(seconds) < 1e10, seconds, np.nan)
        if self.period and (known := np.isfinite(seconds)).any():
            first = seconds[known][0] if np.isnan(self._last) else self._last
            seconds[known] = np.unwrap(np.append(first, seconds[known]), period=self.period)[1:]
            self._last = seconds[known][-1]
        return seconds


def find_clock(
    table: Table,
    columns: Sequence[int] | None = None,
    *,
    taken: Collection[int] = (),
    unit: str | None = None,
    dayfirst: bool | None = None,
) -> Clock | None:
    """The clock in the given `columns`, or else in any that are not `taken`; None if there is none."""
    free = list(columns) if columns else [i for i in range(len(table.names)) if i not in taken]
    clock = (
        _calendar_clock(table, free, bool(columns))
        or _text_clock(table, free, dayfirst)
        or _number_clock(table, free, bool(columns), unit)
    )
    if clock is None and (
        named := [i for i in free if columns or (_is_time_name(table, i) and table.cells(i))]
    ):
        example = (table.cells(named[0]) or [""])[0][:40]
        raise InputError(
            f"{table.name}: {example!r} in {table.label(named[0])!r} cannot be read as a time. Write times "
            "as 2024-01-31T12:00:00Z or in seconds, or give fs and put time = false in the setup file."
        )
    return clock


def _is_time_name(table: Table, index: int) -> bool:
    return bool(_TIME_NAME.fullmatch(fold(table.label(index))) or " since " in table.units[index])


def _head_numbers(table: Table, index: int) -> Array:
    values = numbers(table.cells(index), table.decimal)
    return values[np.isfinite(values)]


def _calendar_clock(table: Table, free: list[int], given: bool) -> Clock | None:
    """Separate columns from the year down to the hour, minute, second or millisecond."""
    parts: list[int] = []
    for pattern in _PARTS:
        named = [i for i in free if i not in parts and re.fullmatch(pattern, fold(table.label(i)))]
        if not named:
            break
        parts.append(named[0])
    if len(parts) < 4:
        parts = free[:7] if given else _unnamed_parts(table, free)
    if len(parts) < 4:
        return None

    def convert(block: Columns) -> Array:
        year, month, day, *rest = (block[i] for i in parts)
        within = sum(part * size for part, size in zip(rest, (3600, 60, 1, 1e-3), strict=False))
        return days_since_1970(year, month, day) * DAY + within

    return Clock(parts, [], convert, absolute=True)


def _unnamed_parts(table: Table, free: list[int]) -> list[int]:
    """A headerless table's first columns, if they run year, month, day, hour, minute and second."""
    if any(table.names) or free[:6] != list(range(6)):
        return []
    columns = [_head_numbers(table, i) for i in free[:7]]
    bounds = [(1950, 2100), (1, 12), (1, 31), (0, 24), (0, 59), (0, 60), (0, 999)]
    fits = [
        len(c) and low <= c.min() and c.max() <= high for c, (low, high) in zip(columns, bounds, strict=False)
    ]
    if not all(fits[:6]):
        return []
    millis = len(fits) == 7 and fits[6] and not (columns[6] % 1).any() and (np.diff(columns[5]) == 0).any()
    return free[: 6 + bool(millis)]


def _text_clock(table: Table, free: list[int], dayfirst: bool | None) -> Clock | None:
    """A column of stamps, a column of dates with one of times, or times of day alone."""
    found = {i: fields for i in free if (fields := _fields(table, i))}
    dated = [i for i in found if "year" in found[i]]
    timed = [i for i in found if "year" not in found[i]]
    stamped = [i for i in dated if "hour" in found[i] and len(set(table.cells(i))) > 1]
    if not dated:
        if not timed:
            return None
        period = 0 if "days" in found[timed[0]] else DAY if "hour" in found[timed[0]] else 3600
        return Clock([], timed[:1], lambda block: parse_stamps(block[timed[0]]), False, period=period)
    date = (stamped or dated)[0]
    text = [date] if stamped else [date, *timed[:1]]
    if not any("hour" in found[i] for i in text) and any(_is_time_name(table, i) for i in free if i != date):
        return None  # a bare date beside a column of seconds
    halves = [i for i in free if i == text[-1] + 1 and set(map(str.upper, table.cells(i))) & {"AM", "PM"}]
    millis = [i for i in free if re.fullmatch(_PARTS[-1], fold(table.label(i)))]
    millis = [i for i in millis[:1] if _head_numbers(table, i).max(initial=0) < 1000]
    notes: list[str] = []
    if dayfirst is None and "first" in found[date]:
        dayfirst, notes = _date_order(
            table, date, found[date]["mark"], "half" in found[text[-1]] or bool(halves)
        )

    def convert(block: Columns) -> Array:
        columns = [block[i] for i in text]
        if halves:
            columns[-1] = np.char.add(columns[-1], block[halves[0]])
        seconds = np.sum([parse_stamps(column, dayfirst is not False) for column in columns], axis=0)
        return seconds + block[millis[0]] / 1000 if millis else seconds

    return Clock(millis, text + halves, convert, True, notes, zoned="sign" in found[text[-1]])


def _fields(table: Table, index: int) -> dict[str, str]:
    """The fields that a column's stamps have; none if it holds something else."""
    cells = table.cells(index)
    packed = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6}([.,]\d+)?)?")
    for cell in cells[len(cells) // 2 :][:3]:
        is_stamp = not is_numeric(cell) or (packed.fullmatch(cell) and _is_time_name(table, index))
        if is_stamp and (match := spelling(cell[:40])):
            return {name: text for name, text in match.groupdict().items() if text}
    return {}


def _date_order(table: Table, index: int, mark: str, twelve_hour: bool) -> tuple[bool, list[str]]:
    """Whether 01/02 is the first of February: read on until only one order makes sense."""
    start = None
    for block in table.blocks([], [index]):
        orders = np.array([parse_stamps(block[index], dayfirst) for dayfirst in (True, False)])
        readable = np.isfinite(orders).sum(axis=1)
        if abs(readable[0] - readable[1]) > min(2, readable.max() / 2):
            return bool(readable[0] > readable[1]), []
        orders = orders[:, np.isfinite(orders).all(axis=0)]
        if orders.size:
            start = orders[:, 0] if start is None else start
            spans = np.abs(orders[:, -1] - start)
            if abs(spans[0] - spans[1]) > DAY / 2:
                return bool(spans[0] < spans[1]), []
    if mark == "." or (start is not None and start[0] == start[1]):
        return True, []
    order, other = ("month, then day", "true") if twelve_hour else ("day, then month", "false")
    return not twelve_hour, [
        f"The date in {table.cells(index)[0]!r} is ambiguous and was read as {order}. "
        f"If that is wrong, put dayfirst = {other} in the setup file."
    ]


def _number_clock(table: Table, free: list[int], given: bool, unit: str | None) -> Clock | None:
    """A column that counts time, known by its name or, if it has none, by rising steadily."""
    clocks = []
    for index in free:
        named = given or _is_time_name(table, index)
        if not (named or (index < 2 and not table.names[index])):
            continue
        values = _head_numbers(table, index)
        steps = np.diff(values)
        if not len(values) or (not named and not _rises_like_time(values, steps)):
            continue
        if not given and len(table.label(index)) == 1 and (steps < 0).mean() > 0.2 if len(steps) else False:
            continue  # T for temperature, S for salinity
        if not given and table.label(index) in ("T", "S") and not _rises_like_time(values, steps):
            continue
        clocks.append(_counter(index, values, unit or table.units[index] or _unit_in(table.names[index])))
    if not clocks:
        return None
    best = max(clocks, key=lambda clock: clock.absolute)
    if not table.names[best.numeric[0]] and not given:
        return dataclasses.replace(best, notes=[f"Column {best.numeric[0] + 1} was taken as the time."])
    return best


def _rises_like_time(values: Array, steps: Array) -> bool:
    if len(steps) < 5 or steps.min() < 0 or not steps.any():
        return False
    return values[0] > 1e8 or (np.ptp(steps) <= 0.3 * steps.mean() and bool((values % 1).any()))


def _unit_in(heading: str) -> str:
    return unit_name(re.split(r"[\s_]", heading)[-1]) or ""


def _counter(index: int, values: Array, unit: str) -> Clock:
    """A count of time units; where the file does not say which, or since when, the count's size tells."""
    name, _, since = unit.partition(" since ")
    size, origin = SECONDS.get(unit_name(name) or ""), parse_stamp(since) if since else np.nan
    first = float(np.median(values))
    step = float(np.median(np.abs(values[5:] - values[:-5])) / 5 if len(values) > 5 else np.ptp(values))
    if size is None:
        in_days = step < 2e-4 and (step > 0 or first > 2e4) and first < 1e6
        size = DAY if in_days else next((s for s in (1e-9, 1e-6, 1e-3) if first * s > 3e8), 1.0)
    if not since:
        if size == DAY and (2e4 < first < 8e4 or 7e5 < first < 8e5):
            origin = -DAY * (_SERIAL_1970 if first < 8e4 else _DATENUM_1970)
        elif 3e8 < first * size < 5e9:
            origin = 0.0
    offset = 0.0 if np.isnan(origin) else origin
    return Clock(
        [index], [], lambda block: block[index] * size + offset, not np.isnan(origin), zoned=origin == 0
    )
