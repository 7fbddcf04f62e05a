"""Files on their way from the browser. The server counts their bytes, whatever the browser claims."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from seaspec.dashboard import memory
from seaspec.errors import InputError
from seaspec.io.source import Upload

CHUNK_BYTES = 2_000_000
MOST_FILES = 2_000
LONGEST_NAME = 200


class Arrival:
    """Announced by names and sizes, and then sent end to end in pieces. Each byte is held once."""

    def __init__(self, target: str, files: Iterable[Sequence[Any]], most_bytes: int) -> None:
        self.target = target
        self._files = [(_printable(name), max(int(size), 0), io.BytesIO()) for name, size in files]
        self._size = self._missing = sum(size for _, size, _ in self._files)
        if self._size > most_bytes or not 0 < len(self._files) <= MOST_FILES:
            raise InputError(
                f"That upload is past this server's limit of {most_bytes / 1e6:g} MB or {MOST_FILES:,} "
                "files. Upload a part of it, or use the seaspec command, which has no such limit."
            )
        memory.require(self._size + memory.to_read(self._size))

    @property
    def fraction(self) -> float:
        """How much has come."""
        return 1 - self._missing / self._size if self._size else 1.0

    def add(self, piece: bytes) -> None:
        """Take the next piece."""
        if not 0 < len(piece) <= self._missing:
            raise InputError("The file changed while it was being sent. Upload it again.")
        memory.require(len(piece))
        self._missing -= len(piece)
        rest = memoryview(piece)
        for _, size, content in self._files:
            rest = rest[content.write(rest[: size - content.tell()]) :]

    def uploads(self) -> list[Upload]:
        """The files, once all has come."""
        return [Upload(name, content.getvalue()) for name, _, content in self._files]


def _printable(name: Any) -> str:
    return "".join(filter(str.isprintable, str(name)[-LONGEST_NAME:])) or "upload"
