"""What a spectrum file format and an export provide."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from seaspec.io.source import Source, open_source
from seaspec.model.spectrum import SpectralMatrix

if TYPE_CHECKING:
    import xarray as xr

Spectra: TypeAlias = "SpectralMatrix | xr.Dataset"  # one, or any number in wavespectra's convention
HEAD_BYTES = 32_768


class Format(NamedTuple):
    """A kind of file that can be read."""

    label: str
    recognises: Callable[[bytes], bool]  # from the file's first bytes
    read: Callable[[Source], Spectra]  # a dataset is as the file declares it, for `standardise` to convert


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
    plain = re.sub(rb"\xc2\xa0|\xa0|\xe2\x80\xaf", b" ", head)  # no-break spaces
    return plain.decode("ascii", errors="ignore").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")


def marked_by(pattern: str) -> Callable[[bytes], bool]:
    """A test of whether a file's first lines hold this regular expression."""
    return lambda head: re.search(pattern, head_text(head).lstrip()) is not None
