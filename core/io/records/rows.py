"""Gather a table's blocks into rows of sensor values, times and flags."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.io.records.plan import Plan
from seaspec.io.tables.cells import number
from seaspec.io.tables.delimited import Block

_SEAM = 64  # rows at the end of a batch among which a place to cut is sought


class Rows(NamedTuple):
    """Consecutive rows in the file's own units."""

    values: Array  # (rows, sensors)
    seconds: Array | None
    flagged: Array | None

    def take(self, chosen: Array | slice) -> "Rows":
        """Some of the rows."""
        return Rows(self.values[chosen], *(None if part is None else part[chosen] for part in self[1:]))


class Batch(NamedTuple):
    """Rows with notes on what was left out among them."""

    rows: Rows
    notes: list[str]
    is_last: bool


def batches(plan: Plan, most_values: int) -> Iterator[Batch]:
    """The record in runs of little over `most_values` values. There is always at least one."""
    columns = [channel.column for channel in plan.channels]
    numeric, text = (plan.clock.numeric, plan.clock.text) if plan.clock else ([], [])
    flag = [] if plan.flag is None else [plan.flag]
    numeric, text = (numeric, text + flag) if plan.table.is_text else (numeric + flag, text)
    # Byte arrays grow in place, where joining a list of arrays would hold everything twice.
    values, seconds, flagged = bytearray(), bytearray(), bytearray()
    skipped, unreadable, cut_off = 0, "", False

    def gathered() -> Rows:
        return Rows(
            np.frombuffer(values).reshape(-1, len(columns)),
            np.frombuffer(seconds) if plan.clock else None,
            np.frombuffer(flagged, bool) if flag else None,
        )

    for block in plan.table.blocks(sorted({*columns, *numeric}), text):
        if len(values) > 8 * most_values:
            rows = gathered()
            cut = _seam(rows)
            values, seconds, flagged = values[cut * 8 * len(columns) :], seconds[cut * 8 :], flagged[cut:]
            yield Batch(rows.take(slice(cut)), _notes(skipped, unreadable, False), False)
            skipped, unreadable = 0, ""
        values += np.column_stack([block[column] for column in columns]).tobytes()
        seconds += plan.clock.seconds(block).tobytes() if plan.clock else b""
        flagged += _flagged(block, flag[0], plan.setup.get("flag_good", [0])).tobytes() if flag else b""
        skipped, unreadable, cut_off = skipped + block.skipped, unreadable or block.unreadable, block.cut_off
    yield Batch(gathered(), _notes(skipped, unreadable, cut_off), True)


def _seam(rows: Rows) -> int:
    """A row near the end with no jump in time close by, where the last stamps would look like strays."""
    if rows.seconds is None or len(rows.seconds) < 2 * _SEAM:
        return len(rows.values)
    steps = np.nan_to_num(np.abs(np.diff(rows.seconds[-_SEAM:])), nan=1e9)
    return len(rows.values) - _SEAM + 4 + int(np.convolve(steps, np.ones(7), "valid").argmin())


def _flagged(block: Block, column: int, good: list[float | str]) -> Array:
    """Where the flag is neither blank nor one of the good values."""
    flags = block[column]
    if flags.dtype.kind == "f":
        return ~np.isnan(flags) & ~np.isin(flags, [value for value in good if not isinstance(value, str)])
    starts = flags.astype("S8").view(np.uint64)  # flags come in long runs, found quickest as integers
    changes = np.flatnonzero(np.append(len(flags) > 0, starts[1:] != starts[:-1]))
    texts = [flag.decode("latin-1").strip() for flag in flags[changes]]
    is_bad = {text: bool(text) and text not in good and number(text) not in good for text in set(texts)}
    return np.repeat(np.array([is_bad[text] for text in texts], bool), np.diff(changes, append=len(flags)))


def _notes(skipped: int, unreadable: str, cut_off: bool) -> list[str]:
    notes = [f"{skipped:,} lines among the rows held no data and were skipped."] * bool(skipped)
    notes += [f"Cells that are not numbers, such as {unreadable[:40]!r}, count as missing."] * bool(
        unreadable
    )
    return notes + ["The last row is cut off and was left out."] * cut_off
