"""A series of spectra over time: Hs, Tp, direction and a spectrogram."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from bokeh.models import ColumnDataSource, DatetimeTicker, DatetimeTickFormatter, HoverTool, Range1d, Span

from seaspec.arrays import Array
from seaspec.dashboard.plots.canvas import BLUE, FREQUENCY, ORANGE, RED, Chart, set_span, unrolled
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.raster import Raster
from seaspec.dashboard.plots.scale import Scale
from seaspec.physics import grids
from seaspec.qc.flags import flag_names

if TYPE_CHECKING:
    import xarray as xr

HEIGHT, MOST_COLUMNS, ROWS = 150, 1_500, 120


class TimelinePlot:
    """Four panels on one axis: UTC if `dated`, or else the record's number. A click calls `chosen(row)`."""

    def __init__(self, dated: bool, chosen: Callable[[int], None]) -> None:
        self.dated, self._span = dated, Range1d(0, 1)
        self._x: Array = np.zeros(1)
        self._points = ColumnDataSource({key: [] for key in ("x", "hsig", "tp", "dm")})
        self._flagged = ColumnDataSource({"x": [], "flags": []})
        self._cursors: list[Span] = []
        labels = {"hsig": "Hs (m)", "tp": "Tp (s)", "dm": "", "": FREQUENCY}
        self.charts = {name: self._chart(name, label) for name, label in labels.items()}
        for chart in self.charts.values():
            chart.on_tap(lambda x: chosen(int(np.abs(self._x - x).argmin())))
        self._raster = Raster(self.charts[""].figure, hover=False)

    def _chart(self, name: str, label: str) -> Chart:
        ranges = {"x_range": self._span, "y_range": (0, 1)}
        chart = Chart("Time (UTC)" if self.dated else "Record", label, HEIGHT, **ranges)
        plot = chart.figure
        if self.dated:
            formatter = DatetimeTickFormatter(hours="%H:%M", minutes="%H:%M", days="%d %b", months="%b %Y")
            plot.xaxis[0].update(ticker=DatetimeTicker(), formatter=formatter)
        if name:
            flags = plot.vspan("x", source=self._flagged, color=RED, line_width=2, line_dash="dotted")
            dots = plot.scatter("x", name, source=self._points, color=BLUE, size=6)
            plot.add_tools(HoverTool(renderers=[flags], tooltips="Flagged: @flags", visible=False))
            plot.add_tools(
                HoverTool(renderers=[dots], tooltips="Hs @hsig{0.00} m, Tp @tp{0.0} s", visible=False)
            )
        self._cursors.append(Span(dimension="height", line_color=ORANGE, line_width=3, level="annotation"))
        plot.add_layout(self._cursors[-1])
        return chart

    def show(self, series: "xr.Dataset", look: Look) -> None:
        """Draw a dataset from `estimate_series`."""
        for chart in self.charts.values():
            chart.follow(look)
        rows = np.arange(series.sizes["time"])
        self._x = series.time.values.astype("datetime64[ms]").astype(float) if self.dated else rows + 1.0
        flags = np.array([", ".join(flag_names(flag)) for flag in series.quality_flag.values])
        mean = unrolled(look.angle(series.dm.values, series.attrs["xaxisdir"]), look)
        self._points.data = {"x": self._x, "hsig": series.hsig.values, "tp": series.tp.values, "dm": mean}
        self._flagged.data = {"x": self._x[flags != ""], "flags": flags[flags != ""].tolist()}
        for name in ("hsig", "tp"):
            set_span(self.charts[name].figure.y_range, 0, 1.15 * float(series[name].fillna(0).max()) or 1)
        directions = self.charts["dm"]
        directions.angle_axis(directions.figure.yaxis[0], directions.figure.y_range, look)
        directions.figure.yaxis.axis_label = f"Mean, {look.preposition} (°)"
        step = float(np.median(np.diff(self._x))) if len(rows) > 1 else 1.0
        left, width = self._x[0] - step / 2, self._x[-1] - self._x[0] + step
        set_span(self._span, left, left + width)
        self._show_spectrogram(series, look, left, width, step)

    def mark(self, row: int) -> None:
        """Show which record is open."""
        for cursor in self._cursors:
            cursor.location = self._x[row]

    def _show_spectrogram(
        self, series: "xr.Dataset", look: Look, left: float, width: float, step: float
    ) -> None:
        density: Array = series.efth.values @ grids.dir_widths(series.dir.values)
        mean = np.nanmean(density, axis=0)
        top = float(series.freq.values[mean >= 0.003 * mean.max()][-1])
        columns = min(MOST_COLUMNS, 8 * len(self._x))
        times = left + (np.arange(columns) + 0.5) * width / columns
        nearest = np.searchsorted((self._x[1:] + self._x[:-1]) / 2, times)
        edges = grids.freq_edges(series.freq.values)
        bins = np.searchsorted(edges, (np.arange(ROWS) + 0.5) * top / ROWS) - 1
        covered = (bins >= 0)[:, None] & (np.abs(times - self._x[nearest]) <= step)
        self.scale = Scale.over([density], look, label="S(f) (m²/Hz)")
        values = np.where(covered, density[np.ix_(nearest, bins)].T, np.nan)
        self._raster.show(values, (left, 0, width, top), self.scale, contours=False)
        set_span(self.charts[""].figure.y_range, 0, top)
