"""What a spectrum file format and an export provide."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from seaspec.io.netcdf import check_unpacked
from seaspec.io.source import Source, Upload, open_source, source_name
from seaspec.io.text import read_text
from seaspec.model.spectrum import SpectralMatrix

if TYPE_CHECKING:
    import xarray as xr

Spectra: TypeAlias = "SpectralMatrix | xr.Dataset"  # one, or any number in wavespectra's convention
HEAD_BYTES = 32_768


class Format(NamedTuple):
    """A kind of file that can be read."""

    label: str
    recognises: Callable[[bytes], bool]  # from the file's first bytes
    read: Callable[[Source], Spectra]


class Export(NamedTuple):
    """A kind of file that can be written."""

    key: str
    label: str
    suffix: str
    write: Callable[[Spectra, Path], None]
    many: bool = True  # it can hold several spectra


def head_of(source: Source) -> bytes:
    """The first bytes of a file."""
    with open_source(source) as stream:
        return stream.read(HEAD_BYTES)


def head_text(head: bytes) -> str:
    """The first bytes as text, in whatever encoding: the marks that tell formats apart are all ASCII."""
    return head.decode("ascii", errors="ignore").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")


def whole_text(source: Source) -> str:
    """The text of a file that is within the size limit, with plain line ends."""
    with open_source(source) as stream:
        size = len(source.content) if isinstance(source, Upload) else stream.seek(0, 2)
    check_unpacked(source_name(source), 2 * size)
    return read_text(source).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
