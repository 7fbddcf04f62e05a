"""Files on their way from the browser. The server counts their bytes, whatever the browser claims."""

from collections.abc import Iterable, Sequence
from typing import Any

from seaspec.errors import InputError
from seaspec.io.source import Upload

CHUNK_BYTES = 2_000_000  # as in screen.js
MOST_FILES = 2_000
LONGEST_NAME = 200


class Arrival:
    """Announced by names and sizes, and then sent end to end in pieces."""

    def __init__(self, target: str, files: Iterable[Sequence[Any]], most_bytes: int) -> None:
        self.target, self._content = target, bytearray()
        self._files = [(_printable(name), max(int(size), 0)) for name, size in files]
        self._size = sum(size for _, size in self._files)
        if self._size > most_bytes or not 0 < len(self._files) <= MOST_FILES:
            raise InputError(
                f"That upload is past this server's limit of {most_bytes / 1e6:g} MB or {MOST_FILES:,} "
                "files. Upload a part of it, or use the seaspec command, which has no such limit."
            )

    @property
    def fraction(self) -> float:
        """How much has come."""
        return len(self._content) / self._size if self._size else 1.0

    def add(self, piece: bytes) -> None:
        """Take the next piece."""
        if not 0 < len(piece) <= self._size - len(self._content):
            raise InputError("The file changed while it was being sent. Upload it again.")
        self._content += memoryview(piece)

    def uploads(self) -> list[Upload]:
        """The files, once all has come."""
        content, start = memoryview(self._content), 0
        return [Upload(name, bytes(content[start : (start := start + size)])) for name, size in self._files]


def _printable(name: Any) -> str:
    return "".join(filter(str.isprintable, str(name)[-LONGEST_NAME:])) or "upload"
