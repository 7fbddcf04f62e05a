"""A bound on the memory of a server process.

The process is measured, so nothing is booked or given back. Large work says what it expects to need, and
waits or is refused before it starts. On Linux the kernel also stops work that would pass the bound.
Until `limit_to` is called, as in a notebook, everything is allowed.
"""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from seaspec.dashboard import cache
from seaspec.errors import InputError

if sys.platform == "linux":
    import resource

# Shares of the limit.
LARGE_WORK_SHARE = 0.85  # what lies above keeps open pages working when uploads are refused
WORK_SHARE = 0.9  # no job starts above it, since each is granted LEAST_GROWTH: a tenth of a small container
CEILING_SHARE = 0.95  # the rest is for what the kernel charges to a container, such as sockets
READING_FACTOR = 3  # the peak while a text table is read and analysed, over the size of its file
LEAST_GROWTH = 48_000_000  # bytes: a new thread's stack and its OpenBLAS buffer, which must never be denied
PATIENCE_SECONDS = 60  # for other large work to end
REMEDY = (
    "Your data and settings are as they were. Try again later, use a smaller file or coarser settings, or "
    "run seaspec on your own computer."
)
SPENT = f"This server does not have the memory for that. {REMEDY}"

_limit: int | None = None
_reserved: dict[int, int] = {}  # bytes, by the thread at work
_changed = threading.Condition()


def available(root: Path = Path("/")) -> int:
    """The bytes that this container may use or, outside one, that the machine has."""
    limits = [psutil.virtual_memory().total]
    membership = root / "proc/self/cgroup"
    for line in membership.read_text().splitlines() if membership.exists() else []:
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        # Version 2 of control groups names no controller. Every group above ours limits us too.
        mount, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            file = root / "sys/fs/cgroup" / mount / folder / name
            if file.exists() and (text := file.read_text().strip()).isdecimal():
                limits.append(int(text))
    return min(limits)


def limit_to(size: int | None) -> None:
    """Bound this process to `size` bytes, or with None not at all."""
    global _limit
    _limit = size


def used() -> int:
    """The bytes that this process holds."""
    return psutil.Process().memory_info().rss


def to_read(size: int) -> int:
    """The bytes to expect for reading `size` bytes of files that are already in memory."""
    return READING_FACTOR * size


def require(size: int) -> None:
    """Raise an InputError unless `size` more bytes fit. It does not wait, so the event loop may call it."""
    if size > _room():
        cache.clear()
        release()
    if size > (room := _room()):
        raise InputError(
            f"This server does not have the memory for that: it needs about {max(size / 1e6, 1):,.0f} MB, "
            f"and {max(room / 1e6, 0):,.0f} MB are free. {REMEDY}"
        )


def check() -> None:
    """Raise an InputError if the memory is spent. Long jobs ask as they go, before the kernel acts."""
    if _room() < 0:
        cache.clear()
    if _room(WORK_SHARE) < 0:
        release()
    if _room(WORK_SHARE) < 0:
        raise InputError(SPENT)


@contextmanager
def reserve(size: int = 0) -> Iterator[None]:
    """Do a job that needs about `size` bytes. Raises an InputError if it cannot, at first or on the way."""
    thread = threading.get_ident()
    with _changed:
        outer = _reserved.get(thread)
        if size > (outer or 0):
            _wait_for_room(size, thread)
        else:
            check()
        _reserved[thread] = max(size, outer or 0)
        _set_ceiling()
    try:
        yield
    except MemoryError:
        cache.clear()
        raise InputError(SPENT) from None
    finally:
        with _changed:
            if outer is None:
                del _reserved[thread]
            else:
                _reserved[thread] = outer
            _set_ceiling()
            _changed.notify_all()


def release() -> None:
    """Hand what is unused back to the system. The C library would keep it, and it would count as used."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _room(share: float = LARGE_WORK_SHARE) -> float:
    return float("inf") if _limit is None else share * _limit - used()


def _wait_for_room(size: int, thread: int) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while others := sum(each for owner, each in _reserved.items() if owner != thread):
        if size + others <= _room():
            return
        if not _changed.wait(max(deadline - time.monotonic(), 0)):
            raise InputError(f"This server's memory is taken up by other visitors' files. {REMEDY}")
    require(size)


def _set_ceiling() -> None:
    """While jobs run, make an allocation past the limit raise MemoryError instead of ending the container."""
    if sys.platform != "linux" or _limit is None:
        return
    _, hard = resource.getrlimit(resource.RLIMIT_DATA)
    ceiling = hard
    if _reserved:
        now = psutil.Process().memory_info()
        ceiling = now.data + max(round(CEILING_SHARE * _limit) - now.rss, LEAST_GROWTH)
    if hard == resource.RLIM_INFINITY or ceiling <= hard:
        resource.setrlimit(resource.RLIMIT_DATA, (ceiling, hard))
