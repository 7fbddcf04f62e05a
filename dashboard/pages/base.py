"""What a page provides, and what it is given."""

import io
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from seaspec.dashboard.bridge import Bridge
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.state.settings import Values
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.source import Upload
from seaspec.io.spectra import EXPORTS, export_bytes
from seaspec.io.spectra.formats import Spectra
from seaspec.progress import Progress

Result = TypeVar("Result")


class Download(NamedTuple):
    """An entry of the Export menu."""

    label: str
    file_name: str
    make: Callable[[], bytes]  # runs in a job


@dataclass(frozen=True)
class Context:
    """One visitor's surroundings."""

    visitor: Visitor
    host: Host
    bridge: Bridge
    save: Callable[[Download], None]
    open_snapshot: Callable[[Upload], None]


class Page(ABC, Generic[Result]):
    """Built when first opened. Whenever a setting in `uses` changes, it is computed and then shown."""

    uses: tuple[str, ...]
    sidebar: Sequence[Any]
    main: Sequence[Any]

    @staticmethod
    @abstractmethod
    def compute(values: Values, progress: Progress | None = None) -> Result:
        """The slow part. It runs in a thread, and touches no widget."""

    @abstractmethod
    def show(self, values: Values, result: Result) -> None:
        """Put the result on the page."""

    @abstractmethod
    def downloads(self, result: Result) -> list[Download]:
        """What Export offers."""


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
