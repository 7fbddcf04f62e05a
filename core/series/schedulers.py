"""Where Dask runs the batches: in this thread, in a process for each core, or on a cluster."""

import itertools
import signal
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from seaspec.errors import InputError
from seaspec.estimation.methods import METHODS
from seaspec.model.instrument import InstrumentData
from seaspec.physics.sensors import BUILT_IN, SENSOR_TYPES
from seaspec.series import store
from seaspec.series.outcomes import estimate_batch

SERIAL = "synchronous"
FEW_BATCHES = 5  # up to here, starting worker processes costs more than it saves
WIDEST_WAVE = 8  # batches handed to Dask at once
IDLE_SECONDS = 20  # after which a local worker leaves, so that none outlives a killed run
CONNECT_SECONDS = 10
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class RecordBatch(NamedTuple):
    """Records, and the file that their results go to."""

    path: Path
    records: list[InstrumentData | None] | None  # None when the file is there already


def run_batches(batches: Iterator[RecordBatch], settings: dict, scheduler: Any) -> Iterator[Path]:
    """Estimate and save each batch, yielding its file in order. Only a few batches are ever held."""
    if scheduler is None:
        ahead = deque(itertools.islice(batches, FEW_BATCHES + 1))
        if len(ahead) <= FEW_BATCHES or _cores() == 1 or _uses_extensions(settings):
            scheduler = SERIAL
        batches = itertools.chain((ahead.popleft() for _ in range(len(ahead))), batches)
    if scheduler == SERIAL:
        for batch in batches:
            if batch.records is not None:
                store.save(batch.path, estimate_batch(batch.records, settings))
            yield batch.path
        return
    with _local_processes() if scheduler is None else _cluster(scheduler) as (get, workers):
        yield from _in_waves(batches, settings, get, workers)


def _in_waves(batches: Iterator[RecordBatch], settings: dict, get: Any, workers: int) -> Iterator[Path]:
    """Dask computes some waves of batches while the next is read, so that no worker waits for the disk."""
    width = min(workers, WIDEST_WAVE)
    depth = 1 + -(-workers // width)
    threads, pending = ThreadPoolExecutor(depth), deque[Future[list[Path]]]()
    try:
        while wave := list(itertools.islice(batches, width)):
            if len(pending) == depth:
                yield from pending.popleft().result()
            pending.append(threads.submit(_compute, wave, settings, get))
        while pending:
            yield from pending.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _compute(wave: list[RecordBatch], settings: dict, get: Any) -> list[Path]:
    import dask

    wanted = [batch for batch in wave if batch.records is not None]
    tasks = [
        dask.delayed(_Task(batch, settings), traverse=False, name=f"seaspec-{batch.path.stem}")()
        for batch in wanted
    ]
    for batch, results in zip(wanted, dask.compute(*tasks, scheduler=get), strict=True):
        store.save(batch.path, results)
    return [batch.path for batch in wave]


class _Task:
    """A batch as one opaque callable, which Dask neither searches nor hashes."""

    def __init__(self, batch: RecordBatch, settings: dict) -> None:
        self.records, self.settings = batch.records or [], settings

    def __call__(self) -> Any:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)  # every core has a task of its own
        return estimate_batch(self.records, self.settings)


def _cores() -> int:
    import loky

    return int(loky.cpu_count())


def _uses_extensions(settings: dict) -> bool:
    """A method or sensor type that the user registered exists only in this process."""
    return (
        not METHODS[settings["method"]].__module__.startswith("seaspec.")
        or not SENSOR_TYPES.keys() <= BUILT_IN
    )


@contextmanager
def _local_processes() -> Iterator[tuple[Any, int]]:
    """loky's workers, unlike multiprocessing's, never run the user's script again."""
    from functools import partial

    import dask.multiprocessing
    import loky

    deaf = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    pool = loky.ProcessPoolExecutor(_cores(), timeout=IDLE_SECONDS, env=ONE_THREAD, **deaf)
    try:
        yield partial(dask.multiprocessing.get, pool=pool, chunksize=1), _cores()
    except BrokenExecutor:
        raise InputError(
            "A worker process was killed, perhaps for lack of memory. Run again to resume."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def _cluster(scheduler: Any) -> Iterator[tuple[Any, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A Dask cluster needs an extra: pip install 'seaspec[cluster]'.") from None
    is_ours = not isinstance(scheduler, Client)
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False) if is_ours else scheduler
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {scheduler} ({error}). Give its address, as in tcp://HOST:8786."
        ) from None
    try:
        yield client.get, max(sum(client.nthreads().values()), 2)
    finally:
        if is_ours:
            client.close()
