"""The timeline of a long record or of several files."""

from typing import Any

import numpy as np

from seaspec.dashboard.components.charts import Chart
from seaspec.dashboard.components.controls import button
from seaspec.dashboard.components.layout import Slot, View, box
from seaspec.dashboard.components.progress import TaskControl
from seaspec.dashboard.components.prose import Prose, bullets, heading, paragraph
from seaspec.dashboard.downloads import Download, file_stem, spectrum_downloads
from seaspec.dashboard.plots.timeline import TimelinePlots
from seaspec.dashboard.state.records import RecordResult
from seaspec.dashboard.state.task import Task
from seaspec.dashboard.state.visitor import Visitor
from seaspec.model.cf import notes_in
from seaspec.qc.flags import flag_names

PANELS = 4


class Timeline(View):
    """Shows the series that `task` estimates, and opens the record that is clicked."""

    def __init__(self, visitor: Visitor, task: Task) -> None:
        super().__init__()
        self._visitor = visitor
        self._task = task
        self._plotted: Any = None  # the question and the look that the plots are of
        self._marked: int | None = None
        self._title = Prose()
        self._charts = [
            Chart(lambda place: visitor.do(lambda: self._tapped(place)), linked=True) for _ in range(PANELS)
        ]
        steps = box(
            button(visitor, "Previous record", lambda: self.step(-1)),
            button(visitor, "Next record", lambda: self.step(1)),
            Prose(paragraph("Click a time to open its record. Orange is open; red ticks are flagged.")),
            kind="row",
        )
        self._body = Slot(lambda _: box(box(*self._charts, kind="columns"), steps))
        self.layout = box(
            self._title, TaskControl(visitor, task, "Estimate the series"), self._body, kind="timeline"
        )
        task.param.watch(lambda _: self.draw(self.result), "answer", onlychanged=False)

    def draw(self, result: RecordResult) -> None:
        series, window = self._task.answer, result.loaded.window
        cutting = f"Cut into windows of {window}." if window else "Each file or burst is one record."
        if result.loaded.is_moments:
            cutting = "Each of the buoy's spectra is one record."
        if series is None:
            self._title.display(heading("Timeline", cutting, 2))
            self._body.display(None)
            return
        self._title.display(
            heading("Timeline", f"{cutting} {series.attrs['summary']}", 2), bullets(notes_in(series.attrs))
        )
        if (wanted := (self._task.question, result.look)) != self._plotted:
            self._plotted = wanted
            self._plots = TimelinePlots(series, result.look)
            self._marked = None
        if (row := self._row()) != self._marked:
            self._marked = row
            for chart, plot in zip(self._charts, self._plots.at(row), strict=True):
                chart.display(plot, wanted)
        self._body.display(True)

    def downloads(self) -> list[Download]:
        """The whole series, once it is there."""
        if self._task.answer is None:
            return []
        stem = file_stem(self.result.loaded.origin.label) + "_series"
        return spectrum_downloads(stem, self._task.answer, of="Whole series: ", many=True)

    def step(self, by: int) -> None:
        """Open the next (1) or the previous (−1) record that has a spectrum."""
        if self._task.answer is not None:
            rows = np.flatnonzero(np.isfinite(self._task.answer.hsig.values))[::by]
            if len(later := rows[by * (rows - self._row()) > 0]):
                self._open(int(later[0]))

    def _row(self) -> int:
        series, loaded = self._task.answer, self.result.loaded
        if "time" in series.coords and (time := loaded.instrument.time):
            return int(np.abs(series.time.values - np.datetime64(time.replace(tzinfo=None))).argmin())
        if loaded.origin.record.isdecimal():
            return min(max(int(loaded.origin.record), 1), series.sizes["time"]) - 1
        return int(np.isfinite(series.hsig.values).argmax())

    def _tapped(self, place: Any) -> None:
        if self._task.answer is not None:
            self._open(self._plots.row_at(place))

    def _open(self, row: int) -> None:
        record = self._task.answer.isel(time=row)
        if np.isnan(record.hsig):
            flags = " and ".join(flag_names(int(record.quality_flag)))
            reasons = str(record.notes.item()).splitlines()
            self._visitor.tell(f"That record is flagged {flags}, and has no spectrum.", *reasons)
        elif "time" in record.coords:
            stamp = np.datetime_as_string(record.time.values, "ms").removesuffix(".000")
            self._visitor.change(record=stamp + "Z")
        else:
            self._visitor.change(record=str(row + 1))
