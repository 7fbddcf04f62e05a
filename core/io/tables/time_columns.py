"""Find the columns of a table that tell the time, and read them as seconds."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.tables.cells import is_numeric
from seaspec.io.tables.table import Table, fold
from seaspec.io.times.dates import DAY, days_since_1970, parse_stamp, parse_stamps, spelling
from seaspec.io.times.epochs import SERIAL_1970, counter_scale, rises_like_time
from seaspec.physics.units import conversion

_TIME_NAME = re.compile(
    r"(gps|utc|local|unix|posix|epoch|elapsed|rel|relative|date|excel|serial|matlab|sample|m|t){0,4}"
    r"(t|time|times|timestamp|datenum|date|datum|epoch|elapsed|secs?|seconds?|zeit|temps|tiempo|tempo|tijd|tid)"
    r"(utc|gmt|local|unix|epoch|elapsed|serial|days?|min|h|secs?|seconds)?"
)
_DATE_PARTS = ["years?|yr|yy|yyyy", "months?|mon?|mm", "days?|dd|dy"]
_TIME_PARTS = ["hours?|hr|hh|h", "minutes?|min?|mn|mm", "seconds?|secs?|ss|s", "milli(second)?s?|msecs?|ms"]
_PART_BOUNDS = [(1950, 2100), (1, 12), (1, 31), (0, 24), (0, 59), (0, 60), (0, 999)]
_PACKED = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6}([.,]\d+)?)?")  # a stamp that is all digits

Columns = Mapping[int, Array]
Fields = dict[str, str]  # the parts of a stamp, by the names in dates.py


@dataclass
class Clock:
    """How to get the time from the blocks of a table, which must be passed in order."""

    numeric: list[int]
    text: list[int]
    convert: Callable[[Columns], Array]
    absolute: bool  # seconds since 1970, and not since some unknown moment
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

    def plus(self, finer: "Clock | None") -> "Clock":
        """This clock with a finer one added, such as a date with the time of day."""
        if finer is None:
            return self
        return Clock(
            self.numeric + finer.numeric,
            self.text + finer.text,
            lambda block: self.convert(block) + finer.convert(block),
            self.absolute,
            self.notes + finer.notes,
            self.period,
            self.zoned or finer.zoned,
        )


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
    named = [i for i in free if columns or (_is_time_name(table, i) and table.cells(i))]
    spelled = {i: fields for i in free if (fields := _fields(table, i, i in named))}
    date_parts, time_parts = _parts(table, [i for i in free if i not in spelled], bool(columns))
    dated = sorted((i for i in spelled if "year" in spelled[i]), key=lambda i: _is_bare_date(table, i))
    timed = [i for i in spelled if i not in dated]
    within = _text_clock(table, timed[0], spelled[timed[0]], free) if timed else _time_of_day(time_parts)
    day: Clock | None
    if dated:
        twelve_hour = any("half" in fields for fields in spelled.values())
        day = _text_clock(table, dated[0], spelled[dated[0]], free, dayfirst, twelve_hour)
        if not _is_bare_date(table, dated[0]):
            return day
    else:
        day = _calendar_day(date_parts) or (_serial_day(table, named) if within else None)
    if within:
        return day.plus(within) if day else within
    clock = _counter(table, [i for i in free if i not in spelled], named, unit) or day
    if clock is None and (unread := [i for i in named if columns or len(table.label(i)) > 1]):
        raise InputError(
            f"{[*table.cells(unread[0]), ''][0][:40]!r} in {table.label(unread[0])!r} of {table.name} cannot "
            "be read as a time. Write times as 2024-01-31T12:00:00Z or in seconds."
        )
    return clock


def _is_time_name(table: Table, index: int) -> bool:
    return bool(_TIME_NAME.fullmatch(fold(table.label(index))) or " since " in table.units[index])


def _fields(table: Table, index: int, is_named: bool) -> Fields:
    """The fields that a column's stamps have; none if it holds something else."""
    cells = table.cells(index)
    for cell in cells[len(cells) // 2 :][:3]:
        is_stamp = not is_numeric(cell) or (is_named and _PACKED.fullmatch(cell))
        if is_stamp and (match := spelling(cell[:40])):
            return {name: text for name, text in match.groupdict().items() if text}
    return {}


def _is_bare_date(table: Table, index: int) -> bool:
    """Whether a column's stamps all fall on midnight."""
    stamps = [parse_stamp(table.cells(index)[row], order) for row in (0, -1) for order in (True, False)]
    return not any(stamp % DAY > 0 for stamp in stamps)


def _parts(table: Table, free: list[int], given: bool) -> tuple[list[int], list[int]]:
    """Separate columns of year, month and day, and of hour down to minute, second or millisecond."""
    date = _named_parts(table, free, _DATE_PARTS)
    date = date if len(date) == 3 else []
    time = _named_parts(table, [i for i in free if i not in date], _TIME_PARTS)
    if date or len(time) > 1:
        return date, time
    parts = free[:7] if given and len(free) > 3 else _unnamed_parts(table, free)
    return parts[:3], parts[3:]


def _named_parts(table: Table, free: list[int], patterns: list[str]) -> list[int]:
    parts: list[int] = []
    for pattern in patterns:
        named = [i for i in free if i not in parts and re.fullmatch(pattern, fold(table.label(i)))]
        if not named:
            break
        parts.append(named[0])
    return parts


def _unnamed_parts(table: Table, free: list[int]) -> list[int]:
    """A headerless table's first columns, if they run year, month, day, hour, minute and second."""
    if any(table.names) or free[:6] != list(range(6)):
        return []
    columns = [table.numbers(i) for i in free[:7]]
    pairs = zip(columns, _PART_BOUNDS, strict=False)
    fits = [len(values) and low <= values.min() and values.max() <= high for values, (low, high) in pairs]
    if not all(fits[:6]):
        return []
    millis = len(fits) == 7 and fits[6] and not (columns[6] % 1).any() and (np.diff(columns[5]) == 0).any()
    return free[: 6 + bool(millis)]


def _calendar_day(parts: list[int]) -> Clock | None:
    return (
        Clock(parts, [], lambda block: DAY * days_since_1970(*(block[i] for i in parts)), True)
        if parts
        else None
    )


def _time_of_day(parts: list[int]) -> Clock | None:
    def convert(block: Columns) -> Array:
        return np.sum([block[i] * size for i, size in zip(parts, (3600, 60, 1, 1e-3), strict=False)], axis=0)

    return Clock(parts, [], convert, False, period=DAY) if parts else None


def _serial_day(table: Table, named: list[int]) -> Clock | None:
    """A column of a spreadsheet's day numbers."""
    serials = [i for i in named if 2e4 < table.numbers(i).min(initial=1e9) < 8e4]
    if not serials:
        return None
    return Clock(serials[:1], [], lambda block: DAY * (np.floor(block[serials[0]]) - SERIAL_1970), True)


def _text_clock(
    table: Table,
    index: int,
    fields: Fields,
    free: list[int],
    dayfirst: bool | None = None,
    twelve_hour: bool = False,
) -> Clock:
    """A column of stamps, with any column of AM and PM after it, and any of milliseconds."""
    halves = [i for i in free if i == index + 1 and set(map(str.upper, table.cells(i))) & {"AM", "PM"}]
    notes: list[str] = []
    if dayfirst is None and "first" in fields:
        dayfirst, notes = _date_order(table, index, fields["mark"], twelve_hour or bool(halves))

    def convert(block: Columns) -> Array:
        stamps = np.char.add(block[index], block[halves[0]]) if halves else block[index]
        return parse_stamps(stamps, dayfirst is not False)

    period = 0 if {"year", "days"} & fields.keys() else DAY if "hour" in fields else 3600
    zoned = bool({"utc", "sign"} & fields.keys())
    clock = Clock([], [index, *halves], convert, "year" in fields, notes, period, zoned)
    millis = [
        i for i in _named_parts(table, free, _TIME_PARTS[-1:]) if table.numbers(i).max(initial=0) < 1000
    ]
    if millis and "second" in fields and "fraction" not in fields:
        return clock.plus(Clock(millis, [], lambda block: block[millis[0]] / 1000, False))
    return clock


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


def _counter(table: Table, free: list[int], named: list[int], unit: str | None) -> Clock | None:
    """A column that counts time: known by its name or, where that says little, by rising steadily."""
    scales = {}
    for index in free:
        unnamed = index < 2 and not table.names[index]
        if (index in named or unnamed) and len(values := table.numbers(index)):
            # A capital T is as often a temperature.
            is_sure = index in named and table.label(index) != "T"
            last_word = re.split(r"[\s_]", table.names[index])[-1]
            written = table.units[index] or (last_word if conversion(last_word, "s", common=True) else "")
            if is_sure or rises_like_time(values):
                scales[index] = counter_scale(values, unit or written)
    if not scales:
        return None
    best = max(scales, key=lambda index: scales[index].absolute)
    size, offset, absolute = scales[best]
    notes = [f"Column {best + 1} was taken as the time."] * (best not in named)
    return Clock([best], [], lambda block: block[best] * size + offset, absolute, notes)
