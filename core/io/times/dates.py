"""Dates and times written as text, to seconds since 1970 UTC.

Stamps that differ only in their digits share a shape. Each shape is matched once and its digits are
then read for all rows together, so every spelling is as quick as ISO 8601.
"""

import re
from collections.abc import Iterator

import numpy as np

from seaspec.arrays import Array

DAY = 86_400
MOST_SHAPES = 200  # in one block; what is left after them is unreadable
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d?)(:(?P<second>\d\d?)([.,:](?P<fraction>\d{1,9})\d*)?)?"
    r"\s*(?P<half>[ap]\.?m\.?)?"
)
_PACKED_CLOCK = r"(?P<hour>\d\d)h?(?P<minute>\d\d)((?P<second>\d\d)([.,](?P<fraction>\d{1,9}))?)?"
_ZONE = r"\s*(?P<utc>z|utc|gmt)?\s*((?P<sign>[-+])(?P<zone_hour>\d\d?)(:?(?P<zone_minute>\d\d))?)?(\s*utc)?"
_DATES = [
    r"(?P<year>\d{4})[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)",
    r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
    r"([a-z]+,? )?(?P<day>\d\d?)\.?[-/ ]?(?P<name>[^\W\d]{3,9})\.?[-/ ]?(?P<year>\d{4}|\d\d)",
    r"([a-z]+,? )?(?P<name>[^\W\d]{3,9})\.?[-/ ]+(?P<day>\d\d?)(st|nd|rd|th)?,?[-/ ](?P<year>\d{4})",
    r"(?P<year>\d{4})[-/ ](?P<name>[^\W\d]{3,9})[-/ ](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
]
_SPELLINGS = [
    *(rf"{date}((t|[_:-]|,?\s+){_CLOCK})?{_ZONE}" for date in _DATES),
    *(rf"{date}[t_ -]?{_PACKED_CLOCK}{_ZONE}" for date in (_DATES[0], _DATES[-1])),
    r"(?P<minute>\d\d?):(?P<second>\d\d)[.,](?P<fraction>\d{1,9})",  # how spreadsheets shorten a stamp
    rf"((?P<days>\d+) days?,? )?{_CLOCK}{_ZONE}",
]
# English, with the German, French, Spanish, Italian, Portuguese and Dutch names that differ.
_MONTHS = ["jan|ene|gen", "f[eé][bv]", "m[aä]r|mrz|mrt", "a[pvb]r", "ma[yig]|mei", "jun|juin|giu"]
_MONTHS += ["jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[cku]t|ott", "nov", "d[eéi][cz]"]


def spelling(stamp: str) -> re.Match[str] | None:
    """How a stamp is spelled: a match whose groups are its fields."""
    matches = (re.fullmatch(rf"\s*{pattern}\s*", stamp, re.I) for pattern in _SPELLINGS)
    return next(filter(None, matches), None)


def parse_stamps(stamps: Array, dayfirst: bool = True) -> Array:
    """Seconds since 1970, or since midnight where there is no date; NaN where unreadable.

    >>> parse_stamps(np.array([b"1970-01-02T01:00:00.5+01:00", b"2/1/1970 12:01 AM", b"soon"])).tolist()
    [86400.5, 86460.0, nan]
    """
    seconds = np.full(len(stamps), np.nan)
    for rows, letters, shape in _shapes(stamps):
        if match := spelling(shape):
            seconds[rows] = _seconds(letters, match, dayfirst)
    return seconds


def parse_stamp(stamp: str, dayfirst: bool = True) -> float:
    """As `parse_stamps`, for one."""
    return float(parse_stamps(np.array([stamp.encode("latin-1", "replace")], "S40"), dayfirst)[0])


def days_since_1970(year: Array, month: Array, day: Array) -> Array:
    """Calendar dates as day numbers; NaN where there is no such date."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    valid = (year >= 1678) & (year <= 2261) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int)
    first = months.min(initial=0)
    starts = np.arange(first, months.max(initial=0) + 2).astype("M8[M]").astype("M8[D]").astype(float)
    days = starts[months - first] + day - 1
    return np.where(valid & (days < starts[months - first + 1]), days, np.nan)


def _shapes(stamps: Array) -> Iterator[tuple[Array, Array, str]]:
    """Each shape's rows, their characters, and the shape itself with every digit a zero."""
    letters = np.ascontiguousarray(stamps).view(np.uint8).reshape(len(stamps), stamps.itemsize)
    digits = letters - np.uint8(48)
    shapes = (letters - digits * (digits < 10)).view(stamps.dtype).ravel()
    rows = np.arange(len(stamps))
    for _ in range(MOST_SHAPES):
        if not len(rows):
            return
        middle = shapes[len(rows) // 2]  # likely a common shape, which garbage cannot crowd out
        same = shapes == middle
        is_all = len(rows) == len(letters) and same.all()
        yield rows[same], letters if is_all else letters[rows[same]], middle.decode("latin-1")
        rows, shapes = rows[~same], shapes[~same]


def _seconds(letters: Array, match: re.Match[str], dayfirst: bool) -> Array:
    found = {name: text for name, text in match.groupdict().items() if text}

    def field(name: str) -> Array:
        value = np.zeros(len(letters), np.int64)
        for place in range(*match.span(name)) if name in found else ():
            value = value * 10 + (letters[:, place] - 48)
        return value

    hour, minute, second = field("hour"), field("minute"), field("second")
    if "half" in found:
        hour = hour % 12 + 12 * (found["half"][0] in "pP")
    seconds = hour * 3600 + minute * 60 + second + field("fraction") / 10 ** len(found.get("fraction", ""))
    seconds[(minute > 59) | (second > 60) | ((hour > 24) & ("year" in found))] = np.nan
    if "sign" in found:
        seconds -= int(found["sign"] + "1") * (field("zone_hour") * 3600 + field("zone_minute") * 60)
    if "year" not in found:
        return seconds + DAY * field("days") if "days" in found else seconds
    if "first" in found:
        day, month = (field("first"), field("other")) if dayfirst else (field("other"), field("first"))
    elif "name" in found:
        named = (n for n, pattern in enumerate(_MONTHS, 1) if re.match(pattern, found["name"], re.I))
        day, month = field("day"), np.full(len(letters), next(named, 0))
    else:
        day, month = field("day"), field("month")
    year = field("year")
    if len(found["year"]) == 4:
        year[year < 100] = 9999  # the first century, and no short form of this one
    return seconds + DAY * days_since_1970(year, month, day)
