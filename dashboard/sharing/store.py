"""Where shared snapshots are kept: a folder, or any fsspec URL. Several servers can use one store."""

import base64
import hashlib
import logging
import os
import re
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import cachetools
import fsspec
from fsspec.implementations.local import LocalFileSystem

from seaspec.dashboard.sharing.snapshot import SUFFIX
from seaspec.errors import InputError

log = logging.getLogger(__name__)
PARTIAL = ".partial"
ABANDONED_SECONDS = 3_600  # after which a half-written file can belong to no living server
RATE_SECONDS = 600
_S3_PATIENCE = {"connect_timeout": 3, "read_timeout": 20, "retries": {"total_max_attempts": 1}}
UNKNOWN = "There is nothing at this link. It may have been deleted, or cut short when it was copied."


class Keys(NamedTuple):
    """The id is a hash of the token, so the store holds no secret and an id cannot be turned into a token."""

    id: str  # opens the snapshot
    token: str  # deletes it


def id_of(token: str) -> str:
    """The 128-bit id that a token deletes."""
    digest = hashlib.sha256(token.encode(errors="replace")).digest()[:16]
    return base64.urlsafe_b64encode(digest).decode().rstrip("=")


class Store:
    """Snapshots are written whole or not at all, never changed, and removed only by their token."""

    def __init__(self, url: str, quota: int, shares_per_period: int) -> None:
        options = {"config_kwargs": _S3_PATIENCE} if url.startswith(("s3://", "s3a://")) else {}
        try:
            self._files, root = fsspec.url_to_fs(url, use_listings_cache=False, **options)
        except (ImportError, ValueError) as error:
            raise InputError(
                f"The store cannot be used: {error}. For S3, install seaspec's s3 extra."
            ) from None
        self._root, self._quota, self._rate = root.rstrip("/"), quota, shares_per_period
        self._recent: cachetools.TTLCache = cachetools.TTLCache(100_000, RATE_SECONDS)
        self._lock = threading.Lock()

    @property
    def is_local(self) -> bool:
        """Whether the store is on this machine's disk."""
        return isinstance(self._files, LocalFileSystem)

    def put(self, content: bytes, sharer: str = "") -> Keys:
        """Keep a snapshot for the visitor at the network address `sharer`."""
        self._count(sharer)
        token = secrets.token_urlsafe(24)
        path = self._path(id_of(token))
        with self._reachable("Nothing was shared"):
            if self._used() + len(content) > self._quota:
                raise InputError(
                    "This server's store is full, so nothing was shared. Export a snapshot file instead, "
                    "or ask whoever runs the server for more room."
                )
            if self.is_local:
                self._write_locally(path, content)
            elif "s3" in self._files.protocol:  # an object appears whole or not at all
                self._files.pipe_file(path, content)
            else:
                self._files.pipe_file(path + PARTIAL, content)
                self._files.mv(path + PARTIAL, path)
        return Keys(id_of(token), token)

    def get(self, link_id: str) -> bytes:
        """The snapshot behind a link."""
        with self._reachable("The link cannot be opened just now"):
            try:
                return self._files.cat_file(self._path(link_id))
            except FileNotFoundError:
                raise InputError(UNKNOWN) from None

    def has(self, link_id: str) -> bool:
        """Whether a link still opens."""
        with self._reachable("The link cannot be checked just now"):
            try:
                return bool(self._files.info(self._path(link_id)))
            except FileNotFoundError:
                return False

    def delete(self, token: str) -> None:
        """Remove a snapshot for good."""
        if not self.has(id_of(token)):
            raise InputError("There is nothing to delete at this link. It may have been deleted already.")
        with self._reachable("Nothing was deleted"):
            self._files.rm_file(self._path(id_of(token)))

    def _path(self, link_id: str) -> str:
        """Named by a hash of the id, so that a listing of the store gives no link away."""
        if not re.fullmatch(r"[\w-]{22}", link_id, re.ASCII):
            raise InputError(UNKNOWN)
        return f"{self._root}/{hashlib.sha256(link_id.encode()).hexdigest()[:32]}{SUFFIX}"

    def _count(self, sharer: str) -> None:
        with self._lock:
            now = time.monotonic()
            recent = [then for then in self._recent.get(sharer, []) if now - then < RATE_SECONDS]
            if len(recent) >= self._rate:
                raise InputError(
                    "Too many links were made from your network just now. Try again in a few minutes."
                )
            self._recent[sharer] = [*recent, now]

    def _used(self) -> int:
        try:
            entries = self._files.ls(self._root, detail=True)
        except FileNotFoundError:
            return 0
        for entry in entries:
            if (
                entry["name"].endswith(SUFFIX + PARTIAL)
                and time.time() - entry.get("mtime", time.time()) > ABANDONED_SECONDS
            ):
                self._files.rm_file(entry["name"])
        return sum(entry["size"] or 0 for entry in entries if entry["name"].endswith(SUFFIX))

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
