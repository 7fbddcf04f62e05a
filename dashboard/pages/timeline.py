"""The timeline of a long record or of several files."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.bridge import file_stem
from seaspec.dashboard.pages.base import Download, spectrum_downloads
from seaspec.dashboard.pages.task import Task
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.timeline import TimelinePlot
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Estimation, Loaded
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.spectra.names import notes_in
from seaspec.quality.flags import flag_names

if TYPE_CHECKING:
    import xarray as xr


class Timeline:
    """Estimates the series in the background, and opens the record that is clicked."""

    def __init__(self, visitor: Visitor, changed: Callable[[], None]) -> None:
        self._visitor, self._changed = visitor, changed
        self._wanted: tuple[records.Origin, Estimation] | None = None
        self._series: xr.Dataset | None = None
        self._plot: TimelinePlot | None = None
        self._look, self._row = Look(), 0
        self._head, self._plots = markup.pane(), layout.stack()
        self._task = Task(visitor, "Estimate the series", self._begin)
        self._steps = layout.row(
            widgets.button("Previous record", lambda: self._step(-1)),
            widgets.button("Next record", lambda: self._step(1)),
            markup.pane(
                markup.remark("Click a time to open its record. Orange is open; dotted red is flagged.")
            ),
        )
        self.view = layout.stack(self._head, self._task.view, self._plots)

    def show(self, loaded: Loaded, estimation: Estimation, look: Look) -> None:
        """Follow the record on screen, estimating again if its series or the settings have changed."""
        self._loaded, redraw, self._look = loaded, look != self._look, look
        if (wanted := (loaded.origin.whole, estimation)) != self._wanted:
            self._wanted = wanted
            self._begin()
        elif self._series is not None:
            self._draw() if redraw else self._mark()

    def forget(self) -> None:
        """Stop, and let go of the series."""
        self._task.stop()
        self._wanted = self._series = None

    def downloads(self) -> list[Download]:
        """The whole series, once it is there."""
        if self._series is None:
            return []
        stem = file_stem(self._loaded.origin.label) + "_series"
        return spectrum_downloads(stem, self._series, of="Whole series: ", many=True)

    def _begin(self) -> None:
        wanted, self._series, self._plots.visible = self._wanted, None, False
        assert wanted
        self._head.object = markup.heading("Timeline", self._cutting())
        self._task.start(lambda progress: records.series(*wanted, progress=progress), self._arrived)

    def _cutting(self) -> str:
        window = self._loaded.window
        return f"Cut into windows of {window}." if window else "Each file or burst is one record."

    def _arrived(self, series: "xr.Dataset") -> None:
        self._series, dated = series, "time" in series.coords
        if self._plot is None or self._plot.dated != dated:
            self._plot = TimelinePlot(dated, self._open)
            self._plots.objects = [self._plot.view, self._steps]
        title = markup.heading("Timeline", f"{self._cutting()} {series.attrs['summary']}")
        self._head.object, self._plots.visible = title + markup.bullets(notes_in(series.attrs)), True
        self._draw()
        self._changed()

    def _draw(self) -> None:
        assert self._plot and self._series is not None
        self._plot.show(self._series, self._look)
        self._mark()

    def _mark(self) -> None:
        assert self._plot and self._series is not None
        time, record = self._loaded.instrument.time, self._loaded.origin.record
        if self._plot.dated and time:
            self._row = int(
                np.abs(self._series.time.values - np.datetime64(time.replace(tzinfo=None))).argmin()
            )
        else:
            self._row = int(record) - 1 if record.isdecimal() else 0
        self._plot.mark(self._row)

    def _step(self, by: int) -> None:
        if self._series is not None:
            rows = np.flatnonzero(np.isfinite(self._series.hsig.values))[::by]
            if len(later := rows[by * (rows - self._row) > 0]):
                self._open(int(later[0]))

    def _open(self, row: int) -> None:
        if self._series is None:
            return
        record = self._series.isel(time=row)
        if np.isnan(record.hsig):
            flags = " and ".join(flag_names(int(record.quality_flag)))
            self._visitor.tell(
                f"That record is flagged {flags}, and has no spectrum.",
                *str(record.notes.item()).splitlines(),
            )
        elif "time" in record.coords:
            self._visitor.change(
                record=np.datetime_as_string(record.time.values, "ms").removesuffix(".000") + "Z"
            )
        else:
            self._visitor.change(record=str(row + 1))
