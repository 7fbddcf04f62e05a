"""One pass over a deployment: read, estimate in batches, and assemble."""

import logging
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from seaspec.errors import InputError
from seaspec.estimation.moments import chosen_band, settings_used, unused_setting_notes
from seaspec.estimation.parameters import EstimationParameters
from seaspec.progress import Progress
from seaspec.series import store
from seaspec.series.cuts import Cut, Slot
from seaspec.series.deployment import Deployment
from seaspec.series.hours import hours_in_batch
from seaspec.series.outcomes import NothingEstimatedError
from seaspec.series.rows import lay_out
from seaspec.series.schedulers import SERIAL, RecordBatch, run_batches

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger(__name__)
BATCH_RECORDS = 12  # a batch ends at either of these: enough work to outweigh sending it to a worker
BATCH_VALUES = 200_000
MOST_LOADED_BYTES = 100e6  # of spectra; a year of a buoy's hours is three or four times this
ALMOST_DONE = 0.99  # the number of samples is only a guess, so the bar waits here


@contextmanager
def running_series(
    deployment: Deployment,
    params: EstimationParameters,
    scheduler: Any = None,
    resume_beside: Path | None = None,
    progress: Progress | None = None,
) -> Iterator["xr.Dataset"]:
    """The finished series, whose spectra can be read until the block ends."""
    estimate = _series_of_records if deployment.moments is None else _series_of_hours
    with store.batch_folder(resume_beside) as folder:
        try:
            series = estimate(deployment, params, _Run(scheduler, folder, progress))
        except NothingEstimatedError:
            store.discard(folder)
            raise
        log.info(series.attrs["summary"])
        if progress:
            progress(1.0, f"{series.sizes['time']:,} records")
        yield series


def in_memory(series: "xr.Dataset") -> "xr.Dataset":
    """The series as plain arrays, which outlive its run. Large spectra are mapped from a nameless file."""
    efth = series["efth"]
    if efth.nbytes <= MOST_LOADED_BYTES:
        return series.load(scheduler=SERIAL)
    with tempfile.TemporaryFile() as file:
        for block in efth.data.blocks:
            file.write(block.compute(scheduler=SERIAL).tobytes())
        file.flush()
        mapped = np.memmap(file, efth.dtype, mode="c", shape=efth.shape)
    return series.assign(efth=efth.copy(data=np.asarray(mapped)))


class _Work(NamedTuple):
    """Records to estimate together, and their part of the whole run."""

    records: list
    share: float


class _Run(NamedTuple):
    """Where a run computes, keeps its batches and reports."""

    scheduler: Any
    folder: Path
    progress: Progress | None

    def estimate(self, work: Iterable[_Work], settings: dict) -> list[store.Stored]:
        """Every result in order, reusing the batches that an interrupted run finished."""
        stored: list[store.Stored] = []
        shares = deque[float]()  # of each batch under way
        done = 0.0
        resumed = 0

        def batches() -> Iterator[RecordBatch]:
            nonlocal resumed
            for records, share in work:
                shares.append(share)
                path = store.batch_path(self.folder, records, settings)
                earlier = store.load(path)
                resumed += len(earlier or [])
                yield RecordBatch(path, records if earlier is None else None)

        if self.progress:
            self.progress(0.0, "Reading")
        with closing(run_batches(batches(), settings, self.scheduler)) as paths:  # type: ignore[type-var]
            for path in paths:
                if (results := store.load(path)) is None:
                    raise InputError(f"{path} was changed while in use. Let only one run write to an output.")
                stored += results
                done += shares.popleft()
                if self.progress:
                    of_those = f" ({resumed:,} resumed)" if resumed else ""
                    self.progress(min(done, ALMOST_DONE), f"{len(stored):,} records{of_those}")
        return stored


def _series_of_records(deployment: Deployment, params: EstimationParameters, run: _Run) -> "xr.Dataset":
    size = deployment.size
    if size and (params.start is not None or params.end is not None):
        raise InputError(
            "start and end choose a stretch of one record. Leave them out, or leave out the window."
        )
    slots: list[Slot] = []
    expected = deployment.expected_samples() if run.progress else 1

    def work() -> Iterator[_Work]:
        for cuts in _batched(deployment.records()):
            slots.extend(cut.slot for cut in cuts)
            records = [cut.instrument for cut in cuts]
            yield _Work(records, sum(len(record.data) for record in records if record) / expected)

    stored = run.estimate(work(), params.as_dict())

    from seaspec.series.assemble import assemble

    cutting = {"window_seconds": size.length, "overlap_seconds": size.length - size.step} if size else {}
    return assemble(lay_out(slots, size), stored, params.as_dict() | cutting)


def _series_of_hours(deployment: Deployment, params: EstimationParameters, run: _Run) -> "xr.Dataset":
    assert deployment.moments is not None
    freqs = deployment.moments.freqs[chosen_band(deployment.moments.freqs, params)]
    notes = [*deployment.moments.notes, *unused_setting_notes(params)]
    moments = deployment.moments.replace(notes=[])  # these are told once, and not for every hour
    settings = EstimationParameters(**settings_used(freqs, params)).as_dict()
    step = hours_in_batch(moments, params)
    work = (
        _Work([moments[start : start + step]], step / len(moments)) for start in range(0, len(moments), step)
    )
    stored = run.estimate(work, settings)

    from seaspec.series.assemble import assemble_hours

    return assemble_hours(moments, freqs, stored, deployment.name, settings | {"notes": notes})


def _batched(cuts: Iterable[Cut]) -> Iterator[list[Cut]]:
    batch = []
    values = 0
    for cut in cuts:
        batch.append(cut)
        values += cut.instrument.data.size if cut.instrument else 0
        if len(batch) == BATCH_RECORDS or values >= BATCH_VALUES:
            yield batch
            batch = []
            values = 0
    if batch:
        yield batch
