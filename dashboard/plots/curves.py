"""Line plots: S(f), direction against frequency, and sets of curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, Span

from seaspec.arrays import Array
from seaspec.dashboard.plots.canvas import BLUE, FREQUENCY, ORANGE, Chart, set_span, unrolled
from seaspec.dashboard.plots.field import ANGLES
from seaspec.dashboard.plots.look import Look
from seaspec.model.info import Diagnostics
from seaspec.model.spectrum import SpectralMatrix
from seaspec.model.spreading import direction_by_frequency

TRUTH = "Truth"
# Colour and dashes both differ, so that neither is needed alone.
STROKES = [
    ("#cc79a7", "dotted"),
    (ORANGE, "dashed"),
    ("#009e73", "dashdot"),
    (BLUE, "solid"),
    ("#d55e00", "dotdash"),
]
METHOD_STROKES = dict(zip(("DFTM", "EMLM", "IMLM", "EMEP", "BDM"), STROKES, strict=True))


def _legend_on_top(figure: Any) -> None:
    legend = figure.legend[0]
    legend.update(orientation="horizontal", location="top_left", padding=0, margin=2, spacing=10)
    legend.update(label_text_font_size="12px", background_fill_alpha=0, border_line_alpha=0)
    figure.center.remove(legend)
    figure.add_layout(legend, "above")


def frequency_span(spectrum: SpectralMatrix) -> tuple[float, float]:
    """From zero to a little past the last frequency that can be seen, so that a cut-off shows."""
    density = spectrum.frequency_spectrum
    last = spectrum.freqs[density >= 0.002 * density.max()][-1]
    return 0, 1.15 * float(last)


class FrequencyPlot(Chart):
    """S(f) with its confidence band, and the excluded bands shaded."""

    def __init__(self, height: int = 230) -> None:
        super().__init__(FREQUENCY, "S(f) (m²/Hz)", height, x_range=(0, 1), y_range=(0, 1))
        self._curve = ColumnDataSource({name: [] for name in ("x", "y", "period", "lower", "upper")})
        self._truth = ColumnDataSource({"x": [], "y": []})
        self._excluded = ColumnDataSource({"left": [], "right": [], "reason": [], "top": []})
        plot = self.figure
        line = plot.line("x", "y", source=self._curve, color=BLUE, line_width=2, legend_label="S(f)")
        plot.varea(
            "x", "lower", "upper", source=self._curve, color=BLUE, alpha=0.25, legend_label="90 % band"
        )
        shade = plot.quad(
            bottom=0, top="top", source=self._excluded, color="#888888", alpha=0.2, legend_label="Left out"
        )
        self._true_line = plot.line(
            "x", "y", source=self._truth, line_dash="dashed", legend_label=TRUTH
        ).glyph
        self._cursor = Span(dimension="height", line_color=ORANGE, line_width=2, visible=False)
        plot.add_layout(self._cursor)
        tips = "@x{0.000} Hz, @period{0.0} s: @y{0.000a} m²/Hz"
        plot.add_tools(HoverTool(renderers=[line], tooltips=tips, mode="vline", visible=False))
        plot.add_tools(HoverTool(renderers=[shade], tooltips="Left out: @reason", visible=False))
        _legend_on_top(plot)

    def show(
        self,
        spectrum: SpectralMatrix,
        look: Look,
        diagnostics: Diagnostics | None = None,
        truth: SpectralMatrix | None = None,
    ) -> None:
        """Only an estimate has `diagnostics`, and with them a band."""
        self.follow(look)
        freqs, density = spectrum.freqs, spectrum.frequency_spectrum
        lower, upper, excluded = density, density, []
        if diagnostics:
            freqs, density, excluded = diagnostics.freqs, diagnostics.density, diagnostics.excluded
            lower, upper = np.nan_to_num(diagnostics.lower), np.nan_to_num(diagnostics.upper)
        true = (truth.freqs, truth.frequency_spectrum) if truth else (freqs[:0], freqs[:0])
        top = 1.05 * float(np.append(upper, true[1]).max()) or 1
        period = 1 / np.maximum(freqs, 1e-9)
        self._curve.data = {"x": freqs, "y": density, "period": period, "lower": lower, "upper": upper}
        self._truth.data, self._true_line.line_color = {"x": true[0], "y": true[1]}, look.ink
        self._excluded.data = {
            "left": [band.fmin for band in excluded],
            "right": [band.fmax for band in excluded],
            "reason": [band.reason for band in excluded],
            "top": [top] * len(excluded),
        }
        for item, shown in zip(self.figure.legend[0].items, (1, diagnostics, excluded, truth), strict=True):
            item.visible = bool(shown)
        set_span(self.figure.x_range, *frequency_span(spectrum))
        set_span(self.figure.y_range, 0, top)

    def point_at(self, freq: float) -> None:
        """Mark one frequency."""
        self._cursor.update(location=freq, visible=True)


class DirectionPlot(Chart):
    """The mean direction and the spread at each frequency."""

    def __init__(self, height: int = 230) -> None:
        super().__init__(FREQUENCY, "", height, x_range=(0, 1), y_range=(0, 360))
        self._source = ColumnDataSource({name: [] for name in ("x", "mean", "spread", "weight")})
        plot = self.figure
        dots = plot.scatter(
            "x",
            "mean",
            source=self._source,
            color=BLUE,
            size=5,
            alpha="weight",
            legend_label="Mean direction",
        )
        plot.line("x", "spread", source=self._source, color=ORANGE, line_width=2, legend_label="Spread (°)")
        tips = "@x{0.000} Hz: mean @mean{0}°, spread @spread{0}°"
        plot.add_tools(HoverTool(renderers=[dots], tooltips=tips, visible=False))
        _legend_on_top(plot)

    def show(self, spectrum: SpectralMatrix, look: Look) -> None:
        """Frequencies with little energy are drawn faintly."""
        self.follow(look)
        (bearing, spread), density = direction_by_frequency(spectrum), spectrum.frequency_spectrum
        self._source.data = {
            "x": spectrum.freqs,
            "mean": unrolled(look.angle(bearing, spectrum.xaxisdir), look),
            "spread": np.where(np.isnan(bearing), np.nan, spread),
            "weight": 0.25 + 0.75 * (density / (density.max() or 1)) ** 0.3,
        }
        self.angle_axis(self.figure.yaxis[0], self.figure.y_range, look)
        self.figure.yaxis.axis_label = f"{look.preposition.capitalize()} (°)"
        set_span(self.figure.x_range, *frequency_span(spectrum))


class Curves(Chart):
    """Named curves with a legend. A method keeps its stroke on every page."""

    def __init__(self, x_label: str, y_label: str, height: int = 260, **options: Any) -> None:
        super().__init__(x_label, y_label, height, x_range=(0, 1), **options)
        self._source = ColumnDataSource(
            {name: [] for name in ("xs", "ys", "name", "colour", "dash", "width")}
        )
        self.figure.multi_line(
            source=self._source,
            line_color="colour",
            line_dash="dash",
            line_width="width",
            legend_field="name",
        )
        _legend_on_top(self.figure)

    def show(self, curves: Mapping[str, tuple[Array, Array]], look: Look) -> None:
        """Draw each (x, y). The one named TRUTH is a broad, pale line behind the rest."""
        self.follow(look)
        pale = (look.ink + "55", "solid")
        strokes = [
            pale if name == TRUTH else METHOD_STROKES.get(name, STROKES[(3 + 3 * n) % 5])
            for n, name in enumerate(curves)
        ]
        self._source.data = {
            "xs": [np.float32(x) for x, _ in curves.values()],
            "ys": [np.float32(y) for _, y in curves.values()],
            "name": list(curves),
            "colour": [colour for colour, _ in strokes],
            "dash": [dash for _, dash in strokes],
            "width": [6 if name == TRUTH else 2 for name in curves],
        }
        across = np.concatenate([x for x, _ in curves.values()])
        set_span(self.figure.x_range, across.min(), across.max())


class SpreadingPlot(Curves):
    """Spreading functions at one frequency."""

    def __init__(self, height: int = 260) -> None:
        super().__init__("", "D(θ) (per degree)", height)

    def show_spreadings(self, spreadings: Mapping[str, Array], look: Look) -> None:
        """Each is on ANGLES, in the viewer's convention."""
        angles = unrolled(ANGLES, look)
        order = np.argsort(angles)
        self.show({name: (angles[order], values[order]) for name, values in spreadings.items()}, look)
        self.angle_axis(self.figure.xaxis[0], self.figure.x_range, look)
