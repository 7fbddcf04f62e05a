"""Time stamps give the sample rate, the start in UTC, and the gaps."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InputError
from seaspec.io.times.dates import parse_stamp
from tests.core.io.records.samples import START, VALUES, by_position, lines, noted, read, times

INDIA = timezone(timedelta(hours=5.5))
DATED = {
    "iso": ("time", lambda t: t.isoformat()),
    "zone": ("time", lambda t: t.astimezone(INDIA).isoformat()),
    "day first": ("Datum", lambda t: f"{t:%d.%m.%Y %H:%M:%S.%f}"),
    "month first": ("when", lambda t: f"{t.month}/{t.day}/{t:%y %I:%M:%S.%f %p}"),
    "month name": ("time", lambda t: f"{t:%d-%b-%Y %H:%M:%S.%f}"),
    "month name first": ("time", lambda t: f'"{t:%B %d, %Y %H:%M:%S.%f}"'),
    "digits only": ("timestamp", lambda t: f"{t:%Y%m%d%H%M%S.%f}"),
    "date and time": ("date,time", lambda t: f"{t:%d/%m/%Y,%H:%M:%S.%f}"),
    "date and milliseconds": ("time,ms", lambda t: f"{t:%Y-%m-%d %H:%M:%S},{t.microsecond // 1000}"),
    "whole seconds": ("time", lambda t: f"{t:%Y-%m-%d %H:%M:%S}"),
    "epoch": ("time", lambda t: t.timestamp()),
    "epoch milliseconds": ("timestamp", lambda t: int(t.timestamp() * 1000)),
    "epoch nanoseconds": ("t", lambda t: int(t.timestamp() * 1000) * 10**6),
    "since": ("time (minutes since 2024-03-25)", lambda t: 1439 + (t - START).total_seconds() / 60),
    "spreadsheet": ("time", lambda t: f"{t.timestamp() / 86400 + 25569:.8f}"),
    "spreadsheet day": ("date,time", lambda t: f"{t.toordinal() - 693594},{t:%H:%M:%S.%f}"),
    "matlab": ("datenum", lambda t: t.timestamp() / 86400 + 719529),
    "parts": ("Year,Month,Day,Hour,Minute,Second,Millisecond", lambda t: f"{t:%Y,%m,%d,%H,%M,%S,%f}"[:-3]),
    "short parts": ("YY,MM,DD,hh,mm,ss", lambda t: f"{t:%y,%m,%d,%H,%M,%S.%f}"),
}
UNDATED = {
    "elapsed": ("t", lambda t: (t - START).total_seconds()),
    "elapsed milliseconds": ("time_ms", lambda t: (t - START).total_seconds() * 1000),
    "time of day": ("time", lambda t: f"{t:%H:%M:%S.%f}"),
    "time of day in parts": ("hour,minute,second", lambda t: f"{t:%H,%M,%S.%f}"),
    "minutes and seconds": ("time", lambda t: f"{t:%M:%S.%f}"[:-5]),
}
SECONDS = np.arange(400) / 2


@pytest.mark.parametrize("form", DATED | UNDATED)
def test_spellings(form):
    heading, spell = (DATED | UNDATED)[form]
    record = read(lines(map(spell, times()), heading))
    np.testing.assert_array_equal(record.data, VALUES)
    assert record.fs == 2
    assert abs(record.time - START) < timedelta(seconds=0.001) if form in DATED else record.time is None


@pytest.mark.parametrize(("spelling", "first"), [("%Y %m %d %H %M %S.%f", 7), ("%Y-%m-%d %H:%M:%S.%f", 3)])
def test_headerless_times(spelling, first):
    rows = [line.replace(",", " ") for line in lines(time.strftime(spelling) for time in times())[1:]]
    record = read(rows, by_position(first))
    assert (record.fs, record.time) == (2, START)


@given(st.datetimes(datetime(1970, 1, 1), datetime(2069, 1, 1)), st.integers(-48, 56))
def test_stamps_agree_with_the_standard_library(time, quarters):
    time = time.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    for spelling in ("%Y-%m-%dT%H:%M:%S.%f%z", "%d/%m/%y %I:%M:%S,%f %p %z", "%a, %d %b %Y %H:%M:%S.%f %z"):
        assert parse_stamp(time.strftime(spelling)) == pytest.approx(time.timestamp(), abs=1e-5)


@pytest.mark.parametrize("fs", [0.8, 1.28, 2.5, 2.56, 6, 8, 16, 50])
@pytest.mark.parametrize("decimals", [0, 1, 2, 3])
def test_rounded_stamps(fs, decimals):
    values = np.tile(VALUES, (5, 1))
    record = read(lines(np.round(1.7e9 + np.arange(2000) / fs, decimals), values=values))
    assert record.fs == fs
    np.testing.assert_array_equal(record.data, values)


def test_stamps_cut_to_the_minute():
    start, values = START + timedelta(seconds=20), np.tile(VALUES, (5, 1))
    record = read(lines((f"{t:%d/%m/%Y %H:%M}" for t in times(2, 2000, start)), values=values))
    assert (record.fs, record.time, len(record.data)) == (2, start, 2000)


def test_jitter_is_no_gap():
    late = np.random.default_rng(2).exponential(0.04, 400) + 0.35 * (np.arange(400) % 90 == 5)
    record = read(lines(SECONDS + late))
    assert record.fs == 2
    np.testing.assert_array_equal(record.data, VALUES)


def test_an_ambiguous_date_is_noted_and_can_be_settled():
    rows = lines(f"{t:%m/%d/%Y %H:%M:%S.%f}" for t in times(start=datetime(2024, 1, 2, 6)))
    assert (read(rows).time.month, noted(read(rows), "dayfirst")) == (2, True)
    assert read(rows, dayfirst=False).time == datetime(2024, 1, 2, 6, tzinfo=UTC)


def test_midnight_settles_an_ambiguous_date():
    start = datetime(2024, 1, 2, 23, 59, tzinfo=UTC)
    assert read(lines(f"{t:%m/%d/%Y %H:%M:%S.%f}" for t in times(start=start))).time == start


def test_utc_offset_applies_only_to_times_without_a_zone():
    assert read(lines(f"{t:%F %T.%f}" for t in times()), utc_offset=2).time == START - timedelta(hours=2)
    assert read(lines(f"{t:%FT%T.%f}Z" for t in times()), utc_offset=2).time == START


@given(st.sets(st.integers(3, 396), max_size=30))
def test_lost_rows_become_gaps(lost):
    rows = [line for n, line in enumerate(lines(SECONDS), -1) if n not in lost]
    expected = VALUES.copy()
    expected[list(lost)] = np.nan
    record = read(rows)
    np.testing.assert_array_equal(record.data, expected)
    assert (record.fs, noted(record, "gaps")) == (2, bool(lost))


@pytest.mark.parametrize("row", [0, 1, 200, 399])
@pytest.mark.parametrize("stamp", [0, 4e9])
def test_a_wild_stamp_moves_nothing(row, stamp):
    seconds = START.timestamp() + SECONDS
    seconds[row] = stamp
    record = read(lines(seconds))
    np.testing.assert_array_equal(record.data, VALUES)
    assert (record.time, noted(record, "out of line")) == (START, True)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (np.arange(400)[::-1], "reversed"),
        (np.r_[200:400, :200], "sorted"),
        (np.random.default_rng(0).permutation(400), "sorted"),
        (np.r_[:210, 200:400], "10 repeated"),
    ],
)
def test_rows_out_of_order(order, words):
    record = read(lines(SECONDS[order], values=VALUES[order]))
    np.testing.assert_array_equal(record.data, VALUES)
    assert noted(record, words)


@pytest.mark.parametrize("jump", [5, 3600])
def test_a_clock_set_back_is_noted(jump):
    record = read(lines(SECONDS - jump * (SECONDS > 100)))
    np.testing.assert_array_equal(record.data, VALUES)
    assert noted(record, "jumps back")


def test_rows_before_the_clock_was_set_are_left_out():
    record = read(lines(SECONDS + START.timestamp() * (SECONDS >= 3)))
    np.testing.assert_array_equal(record.data, VALUES[6:])
    assert record.time == START + timedelta(seconds=3)


@pytest.mark.parametrize("stamp", ["2024-03-25", "morning"])
def test_useless_times_need_a_rate(stamp):
    with pytest.raises(InputError, match="fs"):
        read(lines([stamp] * 400))
    np.testing.assert_array_equal(read(lines([stamp] * 400), fs=2).data, VALUES)


@pytest.mark.parametrize(
    ("seconds", "fs", "cause"),
    [
        (SECONDS, 2.5, "fs is given as 2.5 Hz, but the times in record.csv show 2 Hz"),
        (SECONDS * 1000, None, "time_unit"),
        (SECONDS + 1e8 * (SECONDS // 50), None, "4 bursts"),
        (np.cumsum([0.5] * 250 + [0.25] * 150), None, "not evenly spaced"),
    ],
)
def test_refusals(seconds, fs, cause):
    with pytest.raises(InputError, match=cause):
        read(lines(seconds), fs=fs)


def test_times_can_be_ignored():
    assert read(lines(SECONDS), fs=4, time=False).fs == 4
