"""Where shared snapshots are kept: a folder, or any fsspec URL. Several servers can use one store."""

import base64
import datetime as dt
import hashlib
import logging
import os
import re
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import cachetools
import fsspec
from fsspec.implementations.local import LocalFileSystem

from seaspec.dashboard.sharing.snapshot import SUFFIX
from seaspec.errors import InputError

log = logging.getLogger(__name__)
PARTIAL = ".partial"
ABANDONED_SECONDS = 3_600  # after which a half-written file can belong to no living server
RATE_SECONDS = 600
# The standard mode tries again, after growing pauses, on server errors, throttling and lost connections.
_S3_PATIENCE = {
    "connect_timeout": 3,
    "read_timeout": 20,
    "retries": {"mode": "standard", "total_max_attempts": 4},
}
# Version 1 of a link never expires. Version 2 ends its id, its token and its file's name in its last day.
# The day is part of the name, so an edited link finds nothing, and a listing shows what has expired.
_ID = re.compile(r"[\w-]{22}(?:-(\d{8}))?", re.ASCII)
_TOKEN = re.compile(r"[\w-]{32}(-\d{8})", re.ASCII)
_EXPIRING_FILE = re.compile(rf"/[0-9a-f]{{32}}\.v2-(\d{{8}}){re.escape(SUFFIX)}$")
UNKNOWN = "There is nothing at this link. It may have been deleted, or cut short when it was copied."


class Keys(NamedTuple):
    """The id is a hash of the token, so the store holds no secret and an id cannot be turned into a token."""

    id: str  # opens the snapshot
    token: str  # deletes it

    @property
    def last_day(self) -> dt.date | None:
        """The last day, in UTC, on which the link opens, if it expires."""
        return _last_day(self.id)


def id_of(token: str) -> str:
    """The 128-bit id that a token deletes."""
    digest = hashlib.sha256(token.encode(errors="replace")).digest()[:16]
    expiring = _TOKEN.fullmatch(token)
    return base64.urlsafe_b64encode(digest).decode().rstrip("=") + (expiring[1] if expiring else "")


def today() -> dt.date:
    """The date in UTC."""
    return dt.datetime.now(dt.UTC).date()


def _last_day(link_id: str) -> dt.date | None:
    if not (parts := _ID.fullmatch(link_id)):
        raise InputError(UNKNOWN)
    try:
        return dt.date.fromisoformat(parts[1]) if parts[1] else None
    except ValueError:
        raise InputError(UNKNOWN) from None


class _NoBucketError(Exception):
    """S3 answers "not found" for a missing bucket as for a missing link."""


class Store:
    """Snapshots are written whole or not at all, never changed, and removed only by their token.

    With `link_days`, those that are made from here on are also removed that many days later.
    """

    def __init__(self, url: str, quota: int, shares_per_period: int, link_days: int | None = None) -> None:
        self._url = url
        self._is_s3 = url.startswith(("s3://", "s3a://"))
        try:
            self._connect()
        except (ImportError, ValueError) as error:
            raise InputError(
                f"The store cannot be used: {error}. For S3, install seaspec's s3 extra."
            ) from None
        self._quota = quota
        self._rate = shares_per_period
        self._link_days = link_days
        self._recent: cachetools.TTLCache = cachetools.TTLCache(100_000, RATE_SECONDS)
        self._lock = threading.Lock()

    @property
    def is_local(self) -> bool:
        """Whether the store is on this machine's disk."""
        return isinstance(self._files, LocalFileSystem)

    def check(self) -> None:
        """Try all that sharing needs. A missing bucket is an InputError; what may pass is only logged."""
        path = f"{self._root}/{secrets.token_hex(8)}.check"
        step = "list"
        try:
            self._confirm_bucket()
            self._sweep()
            step = "write"
            self._write(path, b"seaspec")
            step = "read"
            self._files.cat_file(path)
            step = "delete"
            self._files.rm_file(path)
        except _NoBucketError as error:
            raise InputError(f"{error} Correct --store or SEASPEC_STORE, or create the bucket.") from None
        except Exception as error:  # each fsspec backend has error types of its own
            log.warning("Shared links may not work: cannot %s in the store %s: %r", step, self._root, error)

    def put(self, content: bytes, sharer: str = "") -> Keys:
        """Keep a snapshot for the visitor at the network address `sharer`."""
        self._count(sharer)
        token = secrets.token_urlsafe(24)
        if self._link_days:
            token += f"-{today() + dt.timedelta(self._link_days):%Y%m%d}"
        path = self._path(id_of(token))
        with self._reachable("Nothing was shared"):
            if self._sweep() + len(content) > self._quota:
                raise InputError(
                    "This server's store is full, so nothing was shared. Export a snapshot file instead, "
                    "or ask whoever runs the server for more room."
                )
            self._write(path, content)
        return Keys(id_of(token), token)

    def get(self, link_id: str) -> bytes:
        """The snapshot behind a link."""
        if (last_day := _last_day(link_id)) and last_day < today():
            raise InputError(f"This link expired after {last_day}. Ask whoever sent it to share it again.")
        with self._reachable("The link cannot be opened just now"):
            try:
                return self._files.cat_file(self._path(link_id))
            except FileNotFoundError:
                self._confirm_bucket()
                raise InputError(UNKNOWN) from None

    def has(self, link_id: str) -> bool:
        """Whether a link's snapshot is still kept."""
        with self._reachable("The link cannot be checked just now"):
            try:
                return bool(self._files.info(self._path(link_id)))
            except FileNotFoundError:
                self._confirm_bucket()
                return False

    def delete(self, token: str) -> None:
        """Remove a snapshot for good."""
        if not self.has(id_of(token)):
            raise InputError("There is nothing to delete at this link. It may have been deleted already.")
        with self._reachable("Nothing was deleted"):
            self._files.rm_file(self._path(id_of(token)))

    def _path(self, link_id: str) -> str:
        """Named by a hash of the id, so that a listing of the store gives no link away."""
        last_day = _last_day(link_id)
        version = f".v2-{last_day:%Y%m%d}" if last_day else ""
        return f"{self._root}/{hashlib.sha256(link_id.encode()).hexdigest()[:32]}{version}{SUFFIX}"

    @property
    def _files(self) -> Any:
        if self._process != os.getpid():  # a connection does not survive a fork
            self._connect()
        return self._connection

    def _connect(self) -> None:
        options = {"config_kwargs": _S3_PATIENCE} if self._is_s3 else {}
        self._connection, root = fsspec.url_to_fs(self._url, use_listings_cache=False, **options)
        self._root = root.rstrip("/")
        self._process = os.getpid()
        if self._is_s3:
            self._connection.retries = 1  # s3fs would repeat each of botocore's rounds five times

    def _confirm_bucket(self) -> None:
        if self._is_s3:
            bucket, _, folder = self._root.partition("/")
            try:
                self._files.call_s3(
                    "list_objects_v2", Bucket=bucket, Prefix=folder and f"{folder}/", MaxKeys=1
                )
            except FileNotFoundError:
                raise _NoBucketError(f"The store's bucket {bucket!r} does not exist.") from None

    def _count(self, sharer: str) -> None:
        with self._lock:
            now = time.monotonic()
            recent = [then for then in self._recent.get(sharer, []) if now - then < RATE_SECONDS]
            if len(recent) >= self._rate:
                raise InputError(
                    "Too many links were made from your network just now. Try again in a few minutes."
                )
            self._recent[sharer] = [*recent, now]

    def _sweep(self) -> int:
        """Remove expired and abandoned files, and return the bytes of the snapshots that remain."""
        try:
            entries = self._files.ls(self._root, detail=True)
        except FileNotFoundError:
            return 0
        used = 0
        for entry in entries:
            if _is_waste(entry):
                with suppress(FileNotFoundError):  # another server was quicker
                    self._files.rm_file(entry["name"])
            elif entry["name"].endswith(SUFFIX):
                used += entry["size"] or 0
        return used

    def _write(self, path: str, content: bytes) -> None:
        if self.is_local:
            self._write_locally(path, content)
        elif "s3" in self._files.protocol:  # an object appears whole or not at all
            self._files.pipe_file(path, content)
        else:
            self._files.pipe_file(path + PARTIAL, content)
            self._files.mv(path + PARTIAL, path)

    def _write_locally(self, path: str, content: bytes) -> None:
        os.makedirs(self._root, mode=0o700, exist_ok=True)
        try:
            with open(path + PARTIAL, "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(path + PARTIAL, path)
        finally:
            if os.path.exists(path + PARTIAL):
                os.remove(path + PARTIAL)

    @contextmanager
    def _reachable(self, outcome: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # each fsspec backend has error types of its own
            log.warning("The store failed: %r", error)
            raise InputError(f"{outcome}: this server's store cannot be reached. Try again later.") from None


def _is_waste(entry: dict[str, Any]) -> bool:
    if expiring := _EXPIRING_FILE.search(entry["name"]):
        return expiring[1] < f"{today():%Y%m%d}"
    is_half_written = entry["name"].endswith(SUFFIX + PARTIAL)
    return is_half_written and time.time() - entry.get("mtime", time.time()) > ABANDONED_SECONDS
