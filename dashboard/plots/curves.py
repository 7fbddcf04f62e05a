"""Line plots: S(f), direction against frequency, and sets of curves."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.plots.field import straightened
from seaspec.dashboard.plots.look import TRUTH, Look
from seaspec.dashboard.plots.style import BLUE, FREQUENCY, GREY, ORANGE, RED, angle_axis, chart, drawn, hover
from seaspec.model.info import Diagnostics
from seaspec.model.reflection import Reflection
from seaspec.model.spectrum import SpectralMatrix
from seaspec.model.spreading import direction_by_frequency

MEASURED = "Measured"
DENSITY = hv.Dimension("density", label="S(f)", unit="m²/Hz")
WIDEST_SPREAD = 90  # degrees; waves from all round have 81
# Colour and dashes both differ, so that neither is needed alone.
STROKES = {
    "DFTM": ("#cc79a7", "dotted"),
    "EMLM": (ORANGE, "dashed"),
    "IMLM": ("#009e73", "dashdot"),
    "EMEP": (BLUE, "solid"),
    "BDM": (RED, "dotdash"),
    "JOINT": ("#8b6fd6", "solid"),
}
_IN_TURN = [STROKES[name] for name in ("EMEP", "EMLM", "BDM", "IMLM", "DFTM", "JOINT")]


def frequency_span(spectrum: SpectralMatrix) -> tuple[float, float]:
    """From zero to a little past the last frequency that can be seen, so that a cut-off shows."""
    density = spectrum.frequency_spectrum
    last = spectrum.freqs[density >= 0.002 * density.max()][-1]
    return 0, 1.15 * float(last)


def frequency_plot(
    spectrum: SpectralMatrix,
    look: Look,
    diagnostics: Diagnostics | None = None,
    *,
    truth: SpectralMatrix | None = None,
    cursor: float | None = None,
    height: int = 260,
) -> hv.Overlay:
    """S(f). An estimate's `diagnostics` add its confidence band, and shade the bands left out."""
    freqs, density = spectrum.freqs, spectrum.frequency_spectrum
    if diagnostics:
        freqs, density = diagnostics.freqs, diagnostics.density
    highest: list[Any] = [
        density,
        diagnostics.upper if diagnostics else [],
        truth.frequency_spectrum if truth else [],
    ]
    top = 1.05 * float(np.nanmax(np.concatenate(highest))) or 1
    curve = hv.Curve(
        (freqs, density, 1 / np.maximum(freqs, 1e-9)), FREQUENCY, [DENSITY, "period"], label="S(f)"
    )
    tips = hover("@freq{0.000} Hz, @period{0.0} s: @density{0.000a} m²/Hz", mode="vline")
    layers = [drawn(curve, color=BLUE, **tips)]
    if diagnostics:
        layers += _uncertainty(diagnostics, top)
    if truth:
        true = hv.Curve((truth.freqs, truth.frequency_spectrum), FREQUENCY, DENSITY, label=TRUTH)
        layers.append(drawn(true, color=look.ink, line_dash="dashed", line_width=1))
    if cursor is not None:
        layers.append(drawn(hv.VLine(cursor), color=ORANGE, line_width=2))
    return chart(layers, look, height, xlim=frequency_span(spectrum), ylim=(0, top))


def _uncertainty(found: Diagnostics, top: float) -> list[Any]:
    limits = (found.freqs, np.nan_to_num(found.lower), np.nan_to_num(found.upper))
    band = hv.Area(limits, FREQUENCY, [DENSITY, "upper"], label="90 % band")
    layers = [drawn(band, color=BLUE, alpha=0.25, line_alpha=0)]
    if found.excluded:
        boxes = [(each.fmin, 0, each.fmax, top, str(each.reason)) for each in found.excluded]
        shade = hv.Rectangles(boxes, vdims="reason", label="Left out")
        layers.append(
            drawn(shade, color=GREY, alpha=0.2, line_alpha=0, show_legend=True, **hover("Left out: @reason"))
        )
    return layers


def direction_plot(spectrum: SpectralMatrix, look: Look, height: int = 260) -> hv.Overlay:
    """The mean direction and, on its own axis, the spread. Frequencies with little energy are faint."""
    bearing, spread = direction_by_frequency(spectrum)
    density = spectrum.frequency_spectrum
    mean = look.unrolled(look.angle(bearing, spectrum.xaxisdir))
    spread = np.where(np.isnan(bearing), np.nan, spread)
    weight = 0.25 + 0.75 * (density / (density.max() or 1)) ** 0.3
    dots = hv.Scatter(
        (spectrum.freqs, mean, weight, spread), FREQUENCY, ["mean", "alpha", "width"], label="Mean direction"
    )
    line = hv.Curve((spectrum.freqs, spread), FREQUENCY, "spread", label="Spread (right axis)")
    tips = hover(f"@freq{{0.000}} Hz: {look.preposition} @mean{{0}}°, spread @width{{0}}°")
    layers = [
        drawn(
            dots,
            color=BLUE,
            size=5,
            alpha="alpha",
            **tips,
            **angle_axis("y", look, look.preposition.capitalize()),
        ),
        drawn(line, color=ORANGE, ylim=(0, WIDEST_SPREAD), ylabel="Spread (°)"),
    ]
    ticks = {"plot.left[0].ticker": angle_axis("y", look)["yticks"]}  # HoloViews gives twin axes none
    return chart(layers, look, height, xlim=frequency_span(spectrum), multi_y=True, backend_opts=ticks)


def curves_plot(
    curves: Mapping[str, tuple[Array, Array]],
    look: Look,
    ylabel: str,
    across: Any = FREQUENCY,
    **options: Any,
) -> hv.Overlay:
    """Named (x, y). A method keeps its stroke on every page; TRUTH and MEASURED lie broad and pale behind."""
    layers = []
    for number, (name, points) in enumerate(curves.items()):
        colour, dash = STROKES.get(name, _IN_TURN[number % len(_IN_TURN)])
        stroke: dict[str, Any] = {"color": colour, "line_dash": dash}
        if name in (TRUTH, MEASURED):
            stroke = {"color": look.ink, "alpha": 0.33, "line_width": 6}
        curve = hv.Curve(points, across, "value", label=name)
        layers.append(drawn(curve, **stroke, **hover(f"{name}: $snap_y{{0.000[0]}} at $snap_x{{0.[000]}}")))
    return chart(layers, look, ylabel=ylabel, **options)


def trains_plot(found: Reflection, look: Look) -> hv.Overlay:
    """The incident and reflected spectra, with gaps where the spacing cannot separate them."""
    curves = {"Incident": (found.freqs, found.incident), "Reflected": (found.freqs, found.reflected)}
    return curves_plot(curves, look, "S(f) (m²/Hz)", xlim=(0, found.freqs[-1]))


def coefficient_plot(found: Reflection, look: Look) -> hv.Overlay:
    """Kr by frequency and as a whole, over the band that the spacing allows."""
    top = max(1, np.nanmax(found.kr_by_frequency, initial=0)) * 1.05
    band = hv.Rectangles(
        [(found.band[0], 0, found.band[1], top)], [FREQUENCY, "kr", "x1", "y1"], label="Usable band"
    )
    dots = hv.Scatter((found.freqs, found.kr_by_frequency), FREQUENCY, "kr", label="Kr(f)")
    whole = hv.Curve((found.band, [found.kr] * 2), FREQUENCY, "kr", label="Kr")
    layers = [
        drawn(band, color=BLUE, alpha=0.1, line_alpha=0, show_legend=True),
        drawn(dots, color=BLUE, size=5, **hover("@freq{0.000} Hz: Kr @kr{0.000}")),
        drawn(whole, color=ORANGE, line_dash="dashed"),
    ]
    return chart(layers, look, xlim=(0, found.freqs[-1]), ylim=(0, top), ylabel="Reflection coefficient")


def spreading_plot(spreadings: Mapping[str, Array], look: Look, height: int = 260) -> hv.Overlay:
    """Spreading functions at one frequency, each on ANGLES in the viewer's convention."""
    curves = {name: straightened(values, look) for name, values in spreadings.items()}
    return curves_plot(curves, look, "D(θ) (per degree)", "angle", height=height, **angle_axis("x", look))
