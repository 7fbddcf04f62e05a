"""The spectra that the Spectra page shows: from a file, or rebuilt from partitions."""

import re
from typing import TYPE_CHECKING

from seaspec import assets
from seaspec.dashboard.cache import shared
from seaspec.dashboard.state.files import Files, room_to_read
from seaspec.dashboard.state.records import MOST_RECORDS, NOT_IN_ADDRESS
from seaspec.dashboard.state.settings import UPLOAD, SpectraSettings
from seaspec.errors import InputError, as_number
from seaspec.io.hindcast.grid import NoPointError
from seaspec.io.moments import holds_moments, read_moments
from seaspec.io.results import naming_results
from seaspec.io.source import Upload
from seaspec.model.spectrum_series import as_dataset
from seaspec.progress import Progress
from seaspec.series.spectrum_files import read_spectra
from seaspec.synthesis.reconstruct import reconstruct

if TYPE_CHECKING:
    import xarray as xr

STORM = Files.of([Upload("A simulated storm", assets.text("storm.csv").encode())])
_PARTITION_NAME = re.compile(rb"p\0?h\0?s\0?[ _]?\d", re.IGNORECASE)


def spectra_of(
    chosen: SpectraSettings, progress: Progress | None = None
) -> tuple[str, "xr.Dataset | NoPointError"]:
    """A title and the spectra; or, for a model's grid, the question of where on it to read."""
    if chosen.spectra == "typed":
        return "Rebuilt from typed partitions", rebuilt(chosen.partitions)
    files = chosen.spectra_files if chosen.spectra == UPLOAD else STORM
    if files is None:
        raise InputError(NOT_IN_ADDRESS)
    try:
        return files.label, _read(files, chosen.lat, chosen.lon, progress=progress)
    except NoPointError as question:
        return files.label, question


@shared
def rebuilt(partitions: str) -> "xr.Dataset":
    """The spectrum of typed partitions."""
    return as_dataset(reconstruct(parse_partitions(partitions)))


def parse_partitions(text: str) -> list[list[float]]:
    """The numbers on each line.

    Examples
    --------
    >>> parse_partitions("2, 13, 280\\n1,5 6 190 25")
    [[2.0, 13.0, 280.0], [1.5, 6.0, 190.0, 25.0]]
    """
    rows = []
    for number, line in enumerate(filter(str.strip, text.splitlines()), 1):
        cells = re.split(r"[,;]?\s+|;", line.strip(" ,;\t"))
        cells = [cell.replace(",", ".") for cell in cells] if len(cells) > 2 else line.strip(" ,").split(",")
        if len(cells) not in (3, 4):
            raise InputError(f"Partition {number} needs Hs, Tp and a direction, such as 2, 13, 280.")
        rows.append([as_number(f"Each value of partition {number}", cell) for cell in cells])
    if not rows:
        raise InputError("Type at least one partition, such as 2, 13, 280.")
    return rows


@shared
def _read(
    files: Files, lat: float | None, lon: float | None, *, progress: Progress | None = None
) -> "xr.Dataset":
    if holds_moments(files.uploads, beside_samples=True):
        with room_to_read(files.uploads):
            if len(moments := read_moments(files.uploads)) > MOST_RECORDS:
                raise InputError(f"These moments cover over {MOST_RECORDS:,} hours. Open them on Analyse.")
            return read_spectra([moments], progress)  # type: ignore[list-item]
    first, *more = files.uploads
    try:
        if more:
            raise InputError("Open one spectrum file at a time. Only moments and partitions can be joined.")
        with room_to_read([first]), naming_results(first, wants_samples=False):
            return read_spectra(first)
    except InputError:
        if not _PARTITION_NAME.search(first.content[:2_000_000]):
            raise
    with room_to_read(files.uploads):
        return as_dataset(reconstruct(list(files.uploads), lat=lat, lon=lon))
