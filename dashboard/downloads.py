"""Files that a page offers to save."""

import io
import re
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from seaspec.io.spectra import EXPORTS, export_bytes
from seaspec.io.spectra.formats import Spectra


class Download(NamedTuple):
    """An entry of the Export menu."""

    label: str
    file_name: str
    make: Callable[[], bytes]  # runs in a job


def file_stem(label: str) -> str:
    """A plain file name, without its ending, from any text.

    >>> file_stem("../=run <1>.csv"), file_stem("PUV: shoaling swell")
    ('run_1', 'PUV_shoaling_swell')
    """
    return re.sub(r"[^\w-]+", "_", re.sub(r"\.\w{1,4}$", "", label)).strip("_-")[:60] or "spectrum"


def spectrum_downloads(stem: str, spectra: Spectra, *, of: str = "", many: bool = False) -> list[Download]:
    """One spectrum, or `many` in a dataset, in each format that can hold it."""
    return [
        Download(
            f"{of}{export.label} · {export.suffix}", stem + export.suffix, partial(export_bytes, spectra, key)
        )
        for key, export in EXPORTS.items()
        if export.many or not many
    ]


def bundle_downloads(stem: str, named: Mapping[str, Spectra]) -> list[Download]:
    """In each format, a ZIP file of several named spectra."""

    def make(key: str) -> bytes:
        suffix = EXPORTS[key].suffix
        return zipped(
            {f"{stem}_{name}{suffix}": export_bytes(spectra, key) for name, spectra in named.items()}
        )

    return [
        Download(f"{export.label} of each · .zip", f"{stem}_{key}.zip", partial(make, key))
        for key, export in EXPORTS.items()
    ]


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A ZIP file."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
