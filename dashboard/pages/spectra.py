"""Spectra: open a spectrum file, or rebuild spectra from partitions."""

from typing import TYPE_CHECKING, NamedTuple

import panel_material_ui as pmui

from seaspec.dashboard import jobs, layout, markup, widgets
from seaspec.dashboard.bridge import file_stem
from seaspec.dashboard.pages.base import Context, Download, Page, spectrum_downloads
from seaspec.dashboard.pages.summary import Summary
from seaspec.dashboard.plots.spectrum import PolarGrid
from seaspec.dashboard.sharing.snapshot import is_snapshot
from seaspec.dashboard.state.files import Files
from seaspec.dashboard.state.settings import LOOK, SPECTRA, UPLOAD, Settings, Values, look_of
from seaspec.dashboard.state.stored import spectra_of
from seaspec.dashboard.upload import Uploader
from seaspec.info import Info
from seaspec.io.source import Upload
from seaspec.io.spectra.dataset import count_spectra, each_spectrum, select
from seaspec.io.spectra.names import notes_in
from seaspec.progress import Progress
from seaspec.spectrum import SpectralMatrix
from seaspec.statistics import infospec
from seaspec.systems import FoundSystem, wave_systems

if TYPE_CHECKING:
    import xarray as xr

GRID = 8  # times shown side by side
OPENS = "DIWASP, NetCDF, SWAN, WW3, TRIAXYS and more; or a table or NetCDF file of partitions."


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


class Spectra(Page[Stored]):
    """One spectrum in full, and its neighbours in time."""

    uses = (*SPECTRA, *LOOK)

    def __init__(self, context: Context) -> None:
        self._context, self._visitor = context, (visitor := context.visitor)
        self._lane, self._summary, self._grid = (
            visitor.lane(jobs.QUICK),
            Summary(visitor),
            PolarGrid(GRID // 2),
        )
        self._problem, self._one = markup.pane(), layout.stack(*self._summary.parts)
        self._sequence = layout.stack(markup.pane(markup.heading("Through time", level=3)), self._grid.view)
        self._typed = widgets.field(visitor, "partitions", pmui.TextAreaInput, rows=6, placeholder="")
        self._rebuild = widgets.button(
            "Rebuild", lambda: visitor.change(partitions=self._typed.value_input), **widgets.WIDE
        )
        self._steppers = {name: _Stepper(context, name) for name in ("time", "site")}
        self._point = layout.stack(*(widgets.field(visitor, name, placeholder="") for name in ("lat", "lon")))
        sources = {label: key for label, key in Settings.param.spectra.get_range().items() if key != UPLOAD}
        self.sidebar = [
            Uploader(
                "Open a spectrum file",
                context.host.upload_bytes,
                self._receive,
                visitor.complain,
                margin=(14, 10, 0, 10),
            ),
            markup.pane(markup.remark(OPENS, "help"), margin=(2, 10, 8, 24)),
            widgets.select(visitor, "spectra", options=sources),
            self._typed,
            self._rebuild,
            self._point,
            *(stepper.view for stepper in self._steppers.values()),
        ]
        self.main = [self._problem, self._one, self._sequence]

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
        title, look = markup.heading(result.title, result.place), look_of(values)
        self._typed.visible = self._rebuild.visible = values["spectra"] == "typed"
        self._point.visible = values["spectra"] == UPLOAD and (
            result.dataset is None or values["lat"] is not None
        )
        for name, stepper in self._steppers.items():
            stepper.offer(1 if result.dataset is None else result.dataset.sizes.get(name, 1))
        self._problem.object = (title + markup.bullets([result.problem], "warnings")) * bool(result.problem)
        self._one.visible, self._sequence.visible = not result.problem, bool(result.sequence)
        if result.spectrum and result.info:
            notes = markup.bullets(notes_in(result.spectrum.attrs))
            self._summary.show(values, title, result.spectrum, result.info, result.systems, notes)
        if result.sequence:
            captions = {name: [f"Hs {markup.metres(infospec(each).hsig)}"] for name, each in result.sequence}
            self._grid.show(dict(result.sequence), look, captions)

    def downloads(self, result: Stored) -> list[Download]:
        stem = file_stem(result.title)
        downloads = spectrum_downloads(stem, result.spectrum) if result.spectrum else []
        if result.dataset is not None and count_spectra(result.dataset) > 1:
            downloads += spectrum_downloads(stem + "_all", result.dataset, of="All spectra: ", many=True)
        return downloads

    def _receive(self, uploads: list[Upload]) -> None:
        def hashed(files: Files) -> None:
            self._visitor.change(spectra=UPLOAD, spectra_files=files, time=1, site=1, lat=None, lon=None)

        if is_snapshot(uploads[0]):
            self._context.open_snapshot(uploads[0])
        else:
            self._lane.start(lambda _: Files.of(sorted(uploads)), hashed)


class _Stepper:
    """A slider over the times or sites of a file, with a button for each way."""

    def __init__(self, context: Context, name: str) -> None:
        visitor, self._name = context.visitor, name
        self._slider = slider = pmui.IntSlider(
            label=name.capitalize(), start=1, end=2, value=1, size="small", **widgets.WIDE
        )
        self._settings = visitor.settings
        widgets.follow(visitor, name, slider, lambda _: self._place(), int, "value_throttled")

        def step(by: int) -> None:
            visitor.change(**{name: max(1, min(slider.value + by, slider.end))})

        buttons = (
            widgets.button(f"{word} {name}", lambda by=by: step(by), size="small")
            for word, by in (("Previous", -1), ("Next", 1))
        )
        self.view = layout.stack(slider, layout.row(*buttons))

    def offer(self, count: int) -> None:
        self.view.visible, self._slider.end = count > 1, max(count, 2)
        self._place()

    def _place(self) -> None:
        self._slider.value = min(getattr(self._settings, self._name), self._slider.end)
