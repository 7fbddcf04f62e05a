"""Look into a deployment without estimating it."""

import itertools
import math
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from seaspec.errors import InputError
from seaspec.model.instrument import InstrumentData
from seaspec.series.bursts import TooLongError
from seaspec.series.cuts import Cut
from seaspec.series.deployment import Deployment
from seaspec.series.rows import SAME_TIME, SLIVER, lay_out
from seaspec.series.windows import Duration, windowing

LONG_RECORD = 2 * 3600.0  # s; a sea does not stay the same for longer
USUAL_WINDOW = "30min"


class Survey(NamedTuple):
    """What sources hold."""

    is_series: bool  # more than one record, or a long one
    window: str | None  # the window that a long record needs


def survey(sources: Any, setup: Any = None, *, longest: float = LONG_RECORD, **overrides: Any) -> Survey:
    """Read just far enough to tell a series from one record. Unreadable sources raise nothing here."""
    deployment, lengths = Deployment(sources, setup, None, overrides), list[float]()
    try:
        for cut in deployment.records(longest):
            lengths.append(cut.slot.seconds)
            if sum(lengths) - max(lengths) > SLIVER * sum(lengths):  # more than a few stray rows
                return Survey(True, None)
    except TooLongError:
        return Survey(True, USUAL_WINDOW)
    return Survey(len(deployment.sources) > 1, None)


def record_at(
    sources: Any,
    at: int | datetime | np.datetime64,
    *,
    setup: Any = None,
    window: Duration | None = None,
    overlap: Duration = 0,
    **overrides: Any,
) -> InstrumentData:
    """The record behind one time of `estimate_series` with the same arguments.

    `at` is the row's time, or its position from 0. A time takes one pass over the sources, not two.
    """
    deployment = Deployment(sources, setup, windowing(window, overlap), overrides)
    cut = _at_row(deployment, int(at)) if isinstance(at, int | np.integer) else _at_time(deployment, at)
    if cut is None or cut.instrument is None:
        raise InputError((cut and cut.slot.error) or "There are no samples at this time. Choose another.")
    return cut.instrument


def first_record(
    sources: Any, *, setup: Any = None, window: Duration | None = None, **overrides: Any
) -> InstrumentData:
    """The first record that is not short: one to look at while the series is estimated."""
    cuts = list(itertools.islice(Deployment(sources, setup, windowing(window), overrides).records(), 4))
    if records := [cut.instrument for cut in cuts if cut.instrument]:
        sizes = [np.isfinite(record.data).sum() for record in records]
        return next(record for record, size in zip(records, sizes, strict=True) if size >= 0.9 * max(sizes))
    raise InputError((cuts and cuts[0].slot.error) or "The first records hold no samples. Check the files.")


def _at_row(deployment: Deployment, index: int) -> Cut | None:
    rows = lay_out([cut.slot for cut in deployment.records()], deployment.size).rows
    if not -len(rows) <= index < len(rows):
        raise InputError(f"The series has records 0 to {len(rows) - 1}, and there is no record {index}.")
    record = rows[index].record
    return None if record is None else next(itertools.islice(deployment.records(), record, None))


def _at_time(deployment: Deployment, at: datetime | np.datetime64) -> Cut | None:
    time = at.astype("datetime64[us]").item() if isinstance(at, np.datetime64) else at
    seconds = (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
    best = None
    for cut in deployment.records():
        if cut.slot.dated and math.isclose(cut.slot.start, seconds, rel_tol=0, abs_tol=SAME_TIME):
            best = cut if best is None or cut.slot.seconds > best.slot.seconds else best
            if deployment.size and cut.slot.seconds >= cut.slot.duration:  # no other can be fuller
                break
    return best
