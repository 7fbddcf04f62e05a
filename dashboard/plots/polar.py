"""The polar spectrum."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure
from matplotlib.ticker import MaxNLocator

from seaspec.arrays import Array
from seaspec.dashboard.plots.canvas import TRANSPARENT
from seaspec.dashboard.plots.field import Band, Field
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.raster import Raster
from seaspec.dashboard.plots.scale import Scale

COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
AXIS = ["+x", "45°", "+y", "135°", "180°", "−135°", "−90°", "−45°"]
SPOKES = np.arange(0, 360, 45)
Mark = tuple[float, float]  # a frequency and a displayed angle


class Polar:
    """A disc as wide as the room it is given. `small` suits one of several."""

    def __init__(self, *, small: bool = False) -> None:
        self._small, edge = small, 1.22 if small else 1.14
        self.figure: Any = figure(
            x_range=(-edge, edge),
            y_range=(-edge, edge),
            x_axis_type=None,
            y_axis_type=None,
            tools="",
            toolbar_location=None,
            min_border=0,
            outline_line_alpha=0,
            sizing_mode="scale_width",
            width=200,
            height=200,
            **TRANSPARENT,
        )
        self._raster = Raster(self.figure)
        self._grid = ColumnDataSource({"x": [], "y": []})
        self._labels = ColumnDataSource({name: [] for name in ("x", "y", "text", "size", "ink", "paper")})
        self.figure.line("x", "y", source=self._grid, line_color="#8a949c", line_alpha=0.55)
        self.figure.text(
            source=self._labels,
            anchor="center",
            text_font_size="size",
            text_color="ink",
            background_fill_color="paper",
            padding=(2, 4),
            border_radius=8,
        )

    def show(self, field: Field, band: Band, scale: Scale, marks: Sequence[Mark] = ()) -> None:
        """Draw a field, with `marks` numbered from 1."""
        look, radial = scale.look, _Radial(band, scale.look.radius, 2 if self._small else 4)
        radii, angles = _pixels(208 if self._small else 400, look.on_compass)
        values, inside = np.full(radii.shape, np.nan), radii <= 1
        values[inside] = field.at(radial.freq(radii[inside]), angles[inside])
        self._raster.show(values, (-1, -1, 2, 2), scale, radius=look.radius, low=radial.low, high=radial.high)
        self._show_grid(radial, look)
        self._show_labels(radial, look, _emptiest(field), marks)

    def _show_grid(self, radial: "_Radial", look: Look) -> None:
        circle = np.append(np.exp(1j * np.linspace(0, 2 * np.pi, 91)), np.nan)
        rings = [radius * circle for radius in {*radial.radius(radial.rings).round(6), 1}]
        spokes = [[0, tip, np.nan] for tip in _place(1, SPOKES, look)]
        points = np.concatenate([*rings, *spokes]).astype(np.complex64)
        self._grid.data = {"x": points.real.copy(), "y": points.imag.copy()}

    def _show_labels(self, radial: "_Radial", look: Look, along: float, marks: Sequence[Mark]) -> None:
        step, size = (2, 11) if self._small else (1, 13)
        names = (COMPASS if look.on_compass else AXIS)[::step]
        points = _place(1.11 if self._small else 1.07, SPOKES[::step], look)
        rows: list[tuple[Any, ...]] = [
            (at, name, size + 1, look.ink, None) for at, name in zip(points, names, strict=True)
        ]
        paper = "#121212b0" if look.dark else "#ffffffb0"
        for ring in radial.rings:
            at = _place(min(radial.radius(ring), 0.93), along, look)
            rows.append((at, radial.label(ring), size - 1, look.ink, paper))
        for number, (freq, angle) in enumerate(marks, 1):
            if 0 <= radial.radius(freq) <= 1 and np.isfinite(angle):
                beside = _place(radial.radius(freq), angle, look) + _place(0.12, angle + 90, look)
                rows.append((beside, str(number), size, "#ffffff", "#b84a00"))
        places, text, sizes, inks, papers = map(list, zip(*rows, strict=True))
        self._labels.data = {
            "x": np.real(places),
            "y": np.imag(places),
            "text": text,
            "size": [f"{each}px" for each in sizes],
            "ink": inks,
            "paper": papers,
        }


class _Radial:
    """Between frequency and a radius from 0 to 1, with round numbers for the rings."""

    def __init__(self, band: Band, kind: str, rings: int) -> None:
        self.kind, (self.low, self.high) = kind, band
        if kind == "log":
            round_freqs = np.outer(10.0 ** np.arange(-5, 6), [1, 2, 5]).ravel()
            inside = round_freqs[(self.low * 1.1 < round_freqs) & (round_freqs <= self.high)]
            self.rings = inside[:: 1 + len(inside) // (rings + 2)]
            return
        end = self.high if kind == "frequency" else 1 / self.low
        ticks = np.asarray(MaxNLocator(rings + 1, steps=[1, 2, 2.5, 5, 10]).tick_values(0, end))
        inside = ticks[(ticks > 0) & (ticks <= end)]
        self.rings = inside if kind == "frequency" else 1 / inside

    def radius(self, freq: Any) -> Any:
        if self.kind == "log":
            return np.log(freq / self.low) / np.log(self.high / self.low)
        return freq / self.high if self.kind == "frequency" else self.low / freq

    def freq(self, radius: Array) -> Array:
        if self.kind == "log":
            return self.low * (self.high / self.low) ** radius
        return radius * self.high if self.kind == "frequency" else self.low / radius

    def label(self, freq: float) -> str:
        return f"{1 / freq:g} s" if self.kind == "period" else f"{freq:g} Hz"


@cache
def _pixels(count: int, on_compass: bool) -> tuple[Array, Array]:
    """The radius and displayed angle of each pixel."""
    x, y = np.meshgrid(*[(np.arange(count) + 0.5) * 2 / count - 1] * 2)
    return np.hypot(x, y), np.degrees(np.arctan2(x, y) if on_compass else np.arctan2(y, x))


def _place(radius: Any, angle: Any, look: Look) -> Any:
    """A point of the figure, as x + iy."""
    return radius * np.exp(1j * np.radians(90 - angle if look.on_compass else angle))


def _emptiest(field: Field) -> float:
    """The steep direction, between two spokes, along which ring labels hide least."""
    choices = np.array([22.5, 157.5, 202.5, 337.5])
    hidden = [np.nansum(np.abs(field.at(field.freqs, np.asarray(angle)))) for angle in choices]
    return float(choices[np.argmin(np.round(hidden / (np.max(hidden) + 1e-300), 1))])
