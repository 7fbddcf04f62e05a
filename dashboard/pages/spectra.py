"""Spectra: open a spectrum file, or rebuild spectra from partitions."""

from typing import TYPE_CHECKING, NamedTuple

from seaspec.dashboard import jobs
from seaspec.dashboard.downloads import Download, file_stem, spectrum_downloads
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.summary import Summary
from seaspec.dashboard.plots.spectrum import PolarGrid
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state.files import Files
from seaspec.dashboard.state.settings import LOOK, SPECTRA, UPLOAD, Values, look_of
from seaspec.dashboard.state.stored import spectra_of
from seaspec.io.source import Upload
from seaspec.model.cf import notes_in
from seaspec.model.info import Info
from seaspec.model.partitioning import FoundSystem, wave_systems
from seaspec.model.spectrum import SpectralMatrix, infospec
from seaspec.model.spectrum_series import each_spectrum, select
from seaspec.model.xarray_form import count_spectra
from seaspec.progress import Progress

if TYPE_CHECKING:
    import xarray as xr

GRID = 8  # times shown side by side


class Stored(NamedTuple):
    """What the page shows. With no spectrum, `problem` says why."""

    title: str
    problem: str = ""
    dataset: "xr.Dataset | None" = None
    place: str = ""
    spectrum: SpectralMatrix | None = None
    info: Info | None = None
    systems: tuple[FoundSystem, ...] = ()
    sequence: tuple[tuple[str, SpectralMatrix], ...] = ()

    @property
    def notes(self) -> list[str]:
        """Those that the spectrum came with."""
        return notes_in(self.spectrum.attrs) if self.spectrum else []

    def how_many(self, dimension: str) -> int:
        """The number of times or of sites."""
        return 1 if self.dataset is None else self.dataset.sizes.get(dimension, 1)


class Spectra(Page[Stored]):
    """One spectrum in full, and its neighbours in time."""

    uses, template = (*SPECTRA, *LOOK), "spectra.html"

    def __init__(self, context: Context) -> None:
        self._visitor, self._lane = context.visitor, context.visitor.lane(jobs.QUICK)
        self.summary, self.grid = Summary(), PolarGrid()

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Stored:
        title, dataset = spectra_of(values)
        if isinstance(dataset, Exception):
            return Stored(title, str(dataset))
        times, sites = (dataset.sizes.get(name, 1) for name in ("time", "site"))
        time, site = min(values["time"], times) - 1, min(values["site"], sites) - 1
        first, at_site = time - time % GRID, select(dataset, None, site)
        page = list(each_spectrum(at_site.isel(time=slice(first, first + GRID)) if times > 1 else at_site))
        labels, spectrum = page[time - first]
        place = [
            f"{labels['time']:%Y-%m-%d %H:%M} UTC" if labels["time"] else "",
            f"time {time + 1} of {times:,}" * (times > 1),
            f"site {site + 1} of {sites:,}" * (sites > 1),
            f"{labels['lat']:.4g}° N, {labels['lon']:.4g}° E" if {"lat", "lon"} <= labels.keys() else "",
        ]
        sequence = tuple(
            (f"{first + n}" + (f". {each.time:%d %b %H:%M}" if each.time else ""), each)
            for n, (_, each) in enumerate(page, 1)
            if each and times > 1
        )
        stored = Stored(title, "", dataset, " · ".join(filter(None, place)), sequence=sequence)
        if spectrum is None:
            return stored._replace(problem="The file has no spectrum at this time and site. Step to another.")
        return stored._replace(
            spectrum=spectrum, info=infospec(spectrum), systems=tuple(wave_systems(spectrum))
        )

    def show(self, values: Values, result: Stored) -> None:
        if result.spectrum and result.info:
            self.summary.show(values, result.spectrum, result.info, result.systems)
        if result.sequence:
            captions = {name: [f"Hs {metres(infospec(each).hsig)}"] for name, each in result.sequence}
            self.grid.show(dict(result.sequence), look_of(values), captions)

    def downloads(self, result: Stored) -> list[Download]:
        stem = file_stem(result.title)
        downloads = spectrum_downloads(stem, result.spectrum) if result.spectrum else []
        if result.dataset is not None and count_spectra(result.dataset) > 1:
            downloads += spectrum_downloads(stem + "_all", result.dataset, of="All spectra: ", many=True)
        return downloads

    def receive(self, uploads: list[Upload]) -> None:
        """Open a spectrum file, or files of partitions."""

        def hashed(files: Files) -> None:
            self._visitor.change(spectra=UPLOAD, spectra_files=files, time=1, site=1, lat=None, lon=None)

        self._lane.start(lambda _: Files.of(sorted(uploads)), hashed)
