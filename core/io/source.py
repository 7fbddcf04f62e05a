"""What a reader reads: a path, or an upload held in memory."""

import io
import os
import threading
from pathlib import Path
from typing import BinaryIO, NamedTuple

from seaspec.errors import InputError

NETCDF_LOCK = threading.RLock()  # the NetCDF library is not thread-safe: hold this around every use


class Upload(NamedTuple):
    """A file in memory. Its name is only a label, and is never opened as a path."""

    name: str
    content: bytes


Source = str | os.PathLike[str] | Upload


def source_name(source: Source) -> str:
    """The file's name without its folder."""
    return source.name if isinstance(source, Upload) else Path(source).name


def open_source(source: Source) -> BinaryIO:
    """Open for reading as bytes."""
    if isinstance(source, Upload):
        return io.BytesIO(source.content)
    try:
        return Path(source).open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}. Check the path.") from None
