"""What a reader reads: a path, or an upload held in memory. Either may be packed with gzip or zip."""

import gzip
import io
import os
import re
import threading
import zipfile
import zlib
from pathlib import Path
from typing import IO, BinaryIO, NamedTuple

from seaspec.errors import InputError
from seaspec.limits import MAX_UNPACKED_MB

NETCDF_LOCK = threading.RLock()  # the NetCDF library is not thread-safe: hold this around every use
MOST_MEMBERS = 20_000  # files in one archive: a year of half-hourly records
ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b\x08"
_MOST_NESTING = 3  # a zip of zips of gzip files
_CHUNK_BYTES = 1 << 20
_ENCRYPTED = 0x1  # among a zip entry's flags
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile unpacks the others without a bound
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}  # of Office and OpenDocument files
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$|$)")  # and folders
_DAMAGE = (OSError, EOFError, ValueError, NotImplementedError, zlib.error, zipfile.BadZipFile)


class Upload(NamedTuple):
    """A file in memory. Its name is only a label, and is never opened as a path."""

    name: str
    content: bytes


Source = str | os.PathLike[str] | Upload


def source_name(source: Source) -> str:
    """The file's name without its folder."""
    return source.name if isinstance(source, Upload) else Path(source).name


def open_source(source: Source) -> BinaryIO:
    """Open for reading as bytes. A gzip file, or a zip archive of one file, opens as what it holds."""
    return _open_as_stored(unpacked(source))


def unpacked(source: Source) -> Source:
    """The one file that a gzip file or a zip archive holds, in memory; any other source as it is.

    A reader that opens its source several times calls this first, so that it is unpacked only once.
    """
    members = expand(source)
    if len(members) > 1:
        shown = ", ".join(repr(source_name(member)[:60]) for member in members[:5])
        raise InputError(
            f"{source_name(source)} is a zip archive of {len(members):,} files, such as {shown}, where one "
            "file is needed. Unpack it, and give the one that you mean."
        )
    return members[0]


def expand(source: Source) -> list[Source]:
    """The files that a source holds.

    Parameters
    ----------
    source : path or Upload

    Returns
    -------
    list
        The members of a zip archive in the order of their paths, or the content of a gzip file, as uploads
        named without folder or ".gz". Any other source, a workbook or a folder included, is its only item.

    Raises
    ------
    InputError
        If the file is damaged, encrypted or empty, or unpacks to more than `MAX_UNPACKED_MB` in all.

    Examples
    --------
    >>> expand(Upload("heave.csv.gz", gzip.compress(b"0.1")))
    [Upload(name='heave.csv', content=b'0.1')]
    """
    if not isinstance(source, Upload) and Path(source).is_dir():
        return [source]
    return _Unpacker(source_name(source)).expand(source, _MOST_NESTING)


def _open_as_stored(source: Source) -> BinaryIO:
    if isinstance(source, Upload):
        return io.BytesIO(source.content)
    try:
        return Path(source).open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}. Check the path.") from None


class _Unpacker:
    """Unpacks one file and the packed files in it, counting the bytes that really come out."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.size = 0
        self.files = 0

    def expand(self, source: Source, levels: int) -> list[Source]:
        name = source_name(source)
        with _open_as_stored(source) as stream:
            mark = stream.read(len(ZIP_MARK))
            if not mark.startswith((_GZIP_MARK, ZIP_MARK)):
                return [source]
            if not levels:
                raise InputError(f"{self.name} holds archives within archives. Unpack it first.")
            stream.seek(0)
            try:
                members = self._unzip(stream) if mark == ZIP_MARK else [self._gunzip(stream, name)]
            except InputError:
                raise
            except _DAMAGE as error:
                raise InputError(
                    f"{name} is cut off or damaged, and cannot be unpacked. Copy it again."
                ) from error
        return [file for member in members for file in self.expand(member, levels - 1)] or [source]

    def _gunzip(self, stream: BinaryIO, name: str) -> Upload:
        with gzip.GzipFile(fileobj=stream) as packed:
            return Upload(re.sub(r"(?i)(?<=.)\.gz(ip)?$", "", name), self._read(packed))

    def _unzip(self, stream: BinaryIO) -> list[Upload]:
        """The archive's files; none if it is a document, such as a workbook."""
        with zipfile.ZipFile(stream) as archive:
            if _DOCUMENT_PARTS.intersection(archive.namelist()):
                return []
            entries = [entry for entry in archive.infolist() if not _CLUTTER.search(entry.filename)]
            self._check_entries(entries)
            members = []
            for entry in sorted(entries, key=lambda entry: entry.filename):
                with archive.open(entry) as packed:
                    members.append(Upload(re.split(r"[/\\]", entry.filename)[-1], self._read(packed)))
        return members

    def _check_entries(self, entries: list[zipfile.ZipInfo]) -> None:
        self.files += len(entries)
        if not entries:
            raise InputError(f"{self.name} holds no files. Check that it is the right archive.")
        if self.files > MOST_MEMBERS:
            raise InputError(
                f"{self.name} holds more than the limit of {MOST_MEMBERS:,} files. Unpack it first."
            )
        if any(entry.flag_bits & _ENCRYPTED or entry.compress_type not in _METHODS for entry in entries):
            raise InputError(f"{self.name} has a password or an unusual compression. Unpack it first.")
        self._check_size(self.size + sum(entry.file_size for entry in entries))

    def _read(self, packed: IO[bytes] | gzip.GzipFile) -> bytes:
        content = io.BytesIO()
        while chunk := packed.read(_CHUNK_BYTES):
            self.size += len(chunk)
            self._check_size(self.size)
            content.write(chunk)
        return content.getvalue()

    def _check_size(self, size: int) -> None:
        if size > MAX_UNPACKED_MB * 1e6:
            raise InputError(
                f"{self.name} unpacks to more than the limit of {MAX_UNPACKED_MB} MB. Unpack it first."
            )
