"""A series of spectra over time: Hs, Tp, direction and a spectrogram."""

from typing import TYPE_CHECKING, Any

import holoviews as hv
import numpy as np
from bokeh.models import DatetimeTickFormatter

from seaspec.arrays import Array
from seaspec.dashboard.plots.colours import Scale
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.maps import coloured
from seaspec.dashboard.plots.style import BLUE, FREQUENCY, ORANGE, RED, angle_axis, chart, drawn, hover
from seaspec.physics import grids
from seaspec.qc.flags import flag_names

if TYPE_CHECKING:
    import xarray as xr

HEIGHT, MOST_COLUMNS, ROWS = 185, 1_500, 120
TICK = 0.08  # of a panel's height: a flag stays above the dots, which hundreds of lines would hide
MANY_DOTS = 500  # more than a panel has pixels, so they are drawn small


class TimelinePlots:
    """Four panels of a dataset from `estimate_series`, against UTC or else the record's number."""

    def __init__(self, series: "xr.Dataset", look: Look) -> None:
        self._look = look
        self._dated = "time" in series.coords
        self._across = hv.Dimension("time", label="Time (UTC)" if self._dated else "Record")
        self._places = (
            series.time.values.astype("datetime64[ms]").astype(float)
            if self._dated
            else np.arange(series.sizes["time"]) + 1.0
        )
        self._step = float(np.median(np.diff(self._places))) if len(self._places) > 1 else 1.0
        self._span = self._places[[0, -1]] + [-self._step / 2, self._step / 2]
        mean = look.unrolled(look.angle(series.dm.values, series.attrs["xaxisdir"]))
        table = {
            "time": self._shown(self._places),
            "hsig": series.hsig.values,
            "tp": series.tp.values,
            "dm": mean,
        }
        flags = np.array([", ".join(flag_names(flag)) for flag in series.quality_flag.values])
        axes = {
            "hsig": {"ylabel": "Hs (m)", "ylim": (0, 1.15 * float(series.hsig.fillna(0).max()) or 1)},
            "tp": {"ylabel": "Tp (s)", "ylim": (0, 1.15 * float(series.tp.fillna(0).max()) or 1)},
            "dm": angle_axis("y", look, f"Mean, {look.preposition}"),
        }
        self._panels = [(self._dots(table, name, flags, axis["ylim"]), axis) for name, axis in axes.items()]
        self._panels.append(([self._spectrogram(series)], {}))

    def at(self, row: int) -> list[hv.Overlay]:
        """The panels, with one record marked."""
        common: dict[str, Any] = {
            "xlim": tuple(self._shown(self._span)),
            "framewise": False,
            "show_legend": False,
        }
        plots = []
        for layers, axis in self._panels:
            if self._dated:
                common["xformatter"] = DatetimeTickFormatter(
                    hours="%H:%M", minutes="%H:%M", days="%d %b", months="%b %Y"
                )
            cursor = drawn(hv.VLine(self._shown(self._places)[row]), color=ORANGE, line_width=3)
            plots.append(chart([*layers, cursor], self._look, HEIGHT, **common, **axis))
        return plots

    def row_at(self, place: float) -> int:
        """The record nearest to a click."""
        return int(np.abs(self._places - place).argmin())

    def _shown(self, numbers: Array) -> Any:
        return numbers.astype("datetime64[ms]").astype("datetime64[ns]") if self._dated else numbers

    def _dots(self, table: dict[str, Any], name: str, flags: Any, limits: tuple[float, float]) -> list[Any]:
        others = [other for other in ("hsig", "tp") if other != name]
        dots = hv.Scatter(table, self._across, [name, *others])
        size = 6 if len(flags) < MANY_DOTS else 2
        layers = [drawn(dots, color=BLUE, size=size, **hover("Hs @hsig{0.00} m, Tp @tp{0.0} s"))]
        bottom, top = limits
        if name == "dm" and np.isnan(table[name]).all():
            middle = self._shown(self._span.mean(keepdims=True)), [(bottom + top) / 2], ["No directions"]
            remark = hv.Labels(middle, [self._across, name], "remark")
            layers.append(drawn(remark, text_color=self._look.ink, text_font_size="13px"))
        if (flagged := flags != "").any():
            times = table["time"][flagged]
            low, high = (np.full(len(times), limit) for limit in (top - TICK * (top - bottom), top))
            lines = hv.Segments(
                (times, low, times, high, flags[flagged]), [self._across, name, "x1", "y1"], "flags"
            )
            layers.append(drawn(lines, color=RED, line_width=2, **hover("Flagged: @flags")))
        return layers

    def _spectrogram(self, series: "xr.Dataset") -> hv.Image:
        density: Array = series.efth.values @ grids.dir_widths(series.dir.values).astype(series.efth.dtype)
        mean = np.nanmean(density, axis=0)
        top = float(series.freq.values[mean >= 0.003 * mean.max()][-1])
        times = _centres(self._span[0], self._span[1], min(MOST_COLUMNS, 8 * len(self._places)))
        freqs = _centres(0, top, ROWS)
        nearest = np.searchsorted((self._places[1:] + self._places[:-1]) / 2, times)
        bins = np.searchsorted(grids.freq_edges(series.freq.values), freqs) - 1
        covered = (bins >= 0)[:, None] & (np.abs(times - self._places[nearest]) <= self._step)
        scale = Scale.over([density], self._look, label="S(f) (m²/Hz)")
        values = np.where(covered, np.maximum(density[np.ix_(nearest, bins)].T, scale.bottom), np.nan)
        left, right = self._shown(self._span)
        image = hv.Image(
            values[::-1].astype(np.float32), [self._across, FREQUENCY], bounds=(left, 0, right, top)
        )
        return coloured(image, scale)


def _centres(start: float, end: float, count: int) -> Array:
    return start + (np.arange(count) + 0.5) * (end - start) / count
