"""Maps of frequency and direction."""

from collections.abc import Sequence
from typing import Any

import contourpy
import holoviews as hv
import numpy as np
from bokeh.models import CustomJSTickFormatter

from seaspec.arrays import Array
from seaspec.dashboard.plots.colours import Scale
from seaspec.dashboard.plots.field import Band, Field, Mark, energy_band, straightened
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.style import FREQUENCY, angle_axis, chart, drawn, hover
from seaspec.model.spectrum import SpectralMatrix

COLUMNS = 320
PLAIN_NUMBER = "return String(Number(tick.toPrecision(6)))"  # 0.003, where Bokeh writes 3.000e-3


def spectrum_map(spectrum: SpectralMatrix, look: Look, marks: Sequence[Mark] = ()) -> hv.Overlay:
    """Frequency along, direction up, with `marks` numbered from 1."""
    field = Field.of(spectrum, look)
    return _map(field, energy_band([spectrum], look, marks), Scale.over([field.values], look), marks)


def difference_map(first: SpectralMatrix, second: SpectralMatrix, look: Look, label: str) -> hv.Overlay:
    """One spectrum minus another on the same frequencies."""
    field = Field(first.freqs, Field.of(first, look).values - Field.of(second, look).values)
    return _map(field, energy_band([first], look), Scale.over([field.values], look, signed=True, label=label))


def coloured(image: hv.Image, scale: Scale, **options: Any) -> hv.Image:
    """An image on a colour scale, with its bar."""
    limits = {"clim": (scale.bottom, scale.top), "cnorm": "log" if scale.log else "linear"}
    bar = {"colorbar": True, "clabel": scale.label}
    if not scale.log:
        bar["cformatter"] = CustomJSTickFormatter(code=PLAIN_NUMBER)
    return drawn(image, cmap=list(scale.palette), **bar, **limits, **options)


def _map(field: Field, band: Band, scale: Scale, marks: Sequence[Mark] = ()) -> hv.Overlay:
    look = scale.look
    freqs = np.linspace(*band, COLUMNS)
    angles, values = straightened(field.along(freqs), look)
    image = hv.Image(
        (freqs, angles, np.maximum(values.T, scale.bottom).astype(np.float32)),
        [FREQUENCY, "angle"],
        "density",
    )
    tips = hover(f"$x{{0.000}} Hz, {look.preposition} $y{{0}}°: @image m²/Hz/°")
    lines = hv.Curve(_contours(freqs, angles, scale.levels(values.T), scale.contours), FREQUENCY, "angle")
    layers = [coloured(image, scale, **tips), drawn(lines, color=look.ink, line_width=0.7, alpha=0.4)]
    if marks:
        numbers = [(freq, look.unrolled(angle), str(n)) for n, (freq, angle) in enumerate(marks, 1)]
        badge = {"text_color": "#ffffff", "background_fill_color": "#b84a00", "border_radius": 8}
        labels = hv.Labels(numbers, [FREQUENCY, "angle"], "number")
        layers.append(drawn(labels, xoffset=(band[1] - band[0]) / 15, text_font_size="13px", **badge))
    return chart(layers, look, 420, xlim=band, show_legend=False, **angle_axis("y", look))


def _contours(x: Array, y: Array, levels: Array, at: list[float]) -> Array:
    """Points, with NaN between the lines."""
    lines: Any = contourpy.contour_generator(x, y, levels, line_type="ChunkCombinedNan").multi_lines(at)
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for ((each,),) in lines if each is not None for part in (each, gap))])
