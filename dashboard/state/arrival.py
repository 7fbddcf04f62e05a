"""Files on their way from the browser. The server counts their bytes, whatever the browser claims."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from seaspec.dashboard import memory
from seaspec.errors import InputError
from seaspec.io.source import Upload, expand

CHUNK_BYTES = 2_000_000
MOST_FILES = 2_000
LONGEST_NAME = 200


class Arrival:
    """Announced by names and sizes, and then sent end to end in pieces. Each byte is held once."""

    def __init__(self, target: str, files: Iterable[Sequence[Any]], most_bytes: int) -> None:
        self.target = target
        self._files = [(_printable(name), max(int(size), 0), io.BytesIO()) for name, size in files]
        self._size = self._missing = sum(size for _, size, _ in self._files)
        _check_size("That upload", self._size, len(self._files), most_bytes)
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


def unpacked(uploads: Iterable[Upload], most_bytes: int) -> list[Upload]:
    """With each gzip or zip archive replaced by its files. The limits hold for these too."""
    files: list[Upload] = []
    size = 0
    for upload in uploads:
        for member in expand(upload):
            assert isinstance(member, Upload)
            files.append(Upload(_printable(member.name), member.content))
            size += len(member.content)
        _check_size("Unpacked, that upload", size, len(files), most_bytes)
    return files


def _check_size(what: str, size: int, count: int, most_bytes: int) -> None:
    if size > most_bytes or not 0 < count <= MOST_FILES:
        raise InputError(
            f"{what} is past this server's limit of {most_bytes / 1e6:g} MB or {MOST_FILES:,} "
            "files. Upload a part of it, or use the seaspec command, which has no such limit."
        )


def _printable(name: Any) -> str:
    return "".join(filter(str.isprintable, str(name)[-LONGEST_NAME:])) or "upload"
