"""The timeline of a long record or of several files."""

from typing import TYPE_CHECKING

import numpy as np

from seaspec.dashboard.downloads import Download, file_stem, spectrum_downloads
from seaspec.dashboard.pages.task import Task
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.timeline import TimelinePlot
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Estimation, Loaded
from seaspec.dashboard.state.visitor import Visitor
from seaspec.model.cf import notes_in
from seaspec.qc.flags import flag_names

if TYPE_CHECKING:
    import xarray as xr


class Timeline(Task):
    """Estimates the series in the background, and opens the record that is clicked."""

    def __init__(self, visitor: Visitor) -> None:
        super().__init__(visitor)
        self._visitor, self._look, self._row = visitor, Look(), 0
        self._wanted: tuple[records.Origin, Estimation] | None = None
        self.series: xr.Dataset | None = None
        self.plot: TimelinePlot | None = None

    @property
    def notes(self) -> list[str]:
        """Those that concern the whole series."""
        return [] if self.series is None else notes_in(self.series.attrs)

    def show(self, loaded: Loaded, estimation: Estimation, look: Look) -> None:
        """Follow the record on screen, estimating again if its series or the settings have changed."""
        self._loaded, redraw, self._look = loaded, look != self._look, look
        if not loaded.is_series:
            self.stop()
            self._wanted = self.series = self.plot = None
        elif (wanted := (loaded.origin.whole, estimation)) != self._wanted:
            self._wanted = wanted
            self.on_begin()
        elif self.series is not None:
            self._draw() if redraw else self._mark()

    def downloads(self) -> list[Download]:
        """The whole series, once it is there."""
        if self.series is None:
            return []
        stem = file_stem(self._loaded.origin.label) + "_series"
        return spectrum_downloads(stem, self.series, of="Whole series: ", many=True)

    def on_begin(self, *_: str) -> None:
        if wanted := self._wanted:
            self.series = None
            self.start(lambda progress: records.series(*wanted, progress=progress), self._arrived)

    def on_step(self, way: str, _: str) -> None:
        if self.series is not None:
            by = 1 if way == "next" else -1
            rows = np.flatnonzero(np.isfinite(self.series.hsig.values))[::by]
            if len(later := rows[by * (rows - self._row) > 0]):
                self._open(int(later[0]))

    def _arrived(self, series: "xr.Dataset") -> None:
        self.series, dated = series, "time" in series.coords
        if self.plot is None or self.plot.dated != dated:
            self.plot = TimelinePlot(dated, lambda row: self._visitor.act(lambda: self._open(row)))
        self._draw()

    def _draw(self) -> None:
        assert self.plot and self.series is not None
        self.plot.show(self.series, self._look)
        self._mark()

    def _mark(self) -> None:
        assert self.plot and self.series is not None
        time, record = self._loaded.instrument.time, self._loaded.origin.record
        if self.plot.dated and time:
            apart = self.series.time.values - np.datetime64(time.replace(tzinfo=None))
            self._row = int(np.abs(apart).argmin())
        elif record.isdecimal():
            self._row = max(int(record), 1) - 1
        else:
            self._row = int(np.isfinite(self.series.hsig.values).argmax())
        self.plot.mark(self._row)

    def _open(self, row: int) -> None:
        if self.series is None:
            return
        record = self.series.isel(time=row)
        if np.isnan(record.hsig):
            flags = " and ".join(flag_names(int(record.quality_flag)))
            reasons = str(record.notes.item()).splitlines()
            self._visitor.tell(f"That record is flagged {flags}, and has no spectrum.", *reasons)
        elif "time" in record.coords:
            stamp = np.datetime_as_string(record.time.values, "ms").removesuffix(".000")
            self._visitor.change(record=stamp + "Z")
        else:
            self._visitor.change(record=str(row + 1))
