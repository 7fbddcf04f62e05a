"""One pass over a deployment: read, estimate in batches, and assemble."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seaspec.errors import InputError
from seaspec.estimation.parameters import EstimationParameters
from seaspec.progress import Progress
from seaspec.series import store
from seaspec.series.cuts import Cut, Slot
from seaspec.series.deployment import Deployment
from seaspec.series.rows import lay_out
from seaspec.series.schedulers import RecordBatch, run_batches

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger(__name__)
BATCH_RECORDS, BATCH_VALUES = 12, 200_000  # a batch ends at either


@contextmanager
def running_series(
    deployment: Deployment,
    params: EstimationParameters,
    scheduler: Any = None,
    resume_beside: Path | None = None,
    progress: Progress | None = None,
) -> Iterator["xr.Dataset"]:
    """The finished series, whose spectra can be read until the block ends."""
    size, settings = deployment.size, params.as_dict()
    if size and (params.start is not None or params.end is not None):
        raise InputError(
            "start and end choose a stretch of one record. Leave them out, or leave out the window."
        )
    with store.batch_folder(resume_beside) as folder:
        slots, stored = _estimate_all(deployment, settings, scheduler, folder, progress)

        from seaspec.series.assemble import assemble

        cutting = {"window_seconds": size.length, "overlap_seconds": size.length - size.step} if size else {}
        try:
            series = assemble(lay_out(slots, size), stored, settings | cutting)
        except InputError:
            store.discard(folder)
            raise
        log.info(series.attrs["summary"])
        if progress:
            progress(1.0, f"{len(slots):,} records")
        yield series


def _estimate_all(
    deployment: Deployment, settings: dict, scheduler: Any, folder: Path, progress: Progress | None
) -> tuple[list[Slot], list[store.Stored]]:
    slots: list[Slot] = []
    stored: list[store.Stored] = []
    samples = deque[int]()  # in each batch under way
    expected, done, resumed = deployment.expected_samples() if progress else 1, 0, 0

    def batches() -> Iterator[RecordBatch]:
        nonlocal resumed
        for cuts in _batched(deployment.records()):
            slots.extend(cut.slot for cut in cuts)
            records = [cut.instrument for cut in cuts]
            samples.append(sum(len(record.data) for record in records if record))
            path = store.batch_path(folder, records, settings)
            is_done = store.load(path) is not None
            if is_done:
                resumed += len(records)
            yield RecordBatch(path, None if is_done else records)

    if progress:
        progress(0.0, "Reading")
    with closing(run_batches(batches(), settings, scheduler)) as paths:  # type: ignore[type-var]
        for path in paths:
            if (results := store.load(path)) is None:
                raise InputError(f"{path} was changed while in use. Let only one run write to an output.")
            stored += results
            done += samples.popleft()
            if progress:
                earlier = f" ({resumed:,} resumed)" if resumed else ""
                progress(min(done / expected, 0.99), f"{len(stored):,} records{earlier}")
    return slots, stored


def _batched(cuts: Iterable[Cut]) -> Iterator[list[Cut]]:
    batch, values = [], 0
    for cut in cuts:
        batch.append(cut)
        values += cut.instrument.data.size if cut.instrument else 0
        if len(batch) == BATCH_RECORDS or values >= BATCH_VALUES:
            yield batch
            batch, values = [], 0
    if batch:
        yield batch
