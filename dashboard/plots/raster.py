"""A coloured image with contour lines and a read-out, shared by the polar plot and the maps."""

from typing import Any

import contourpy
import numpy as np
from bokeh.models import ColumnDataSource, CustomJSHover, HoverTool, LinearColorMapper

from seaspec import assets
from seaspec.arrays import Array
from seaspec.dashboard.plots.scale import Scale

STEPS = 65_534  # levels travel as 16-bit integers, half the size of floats; 0 is "no data"
Extent = tuple[float, float, float, float]  # left, bottom, width, height


class Raster:
    """Adds itself to a Bokeh figure."""

    def __init__(self, figure: Any, *, hover: bool = True) -> None:
        self._image = ColumnDataSource({name: [] for name in ("image", "x", "y", "dw", "dh")})
        self._lines = ColumnDataSource({"x": [], "y": []})
        self._mapper = LinearColorMapper(palette=["#0000"], low=1, high=STEPS + 1, low_color="#00000000")
        image = figure.image(
            "image", "x", "y", "dw", "dh", source=self._image, color_mapper=self._mapper, level="image"
        )
        self._contours = figure.line("x", "y", source=self._lines, line_width=0.7, line_alpha=0.4).glyph
        if hover:
            reader = CustomJSHover(args={"source": self._image}, code=assets.text("readout.js"))
            rows = [(name, f"$x{{{name}}}") for name in ("Frequency", "Period", "Direction")]
            tips = [*rows, ("Density", "@image{Density}")]
            figure.add_tools(
                HoverTool(renderers=[image], tooltips=tips, formatters={"$x": reader, "@image": reader})
            )

    def show(
        self, values: Array, extent: Extent, scale: Scale, *, contours: bool = True, **axes: Any
    ) -> None:
        """Draw values[y, x]. `axes` tells the read-out what a position means."""
        levels, (left, bottom, width, height) = scale.levels(values), extent
        image = np.nan_to_num(1.5 + STEPS * np.clip(levels, 0, 1)).astype(np.uint16)
        meaning = axes | {"bottom": scale.bottom, "top": scale.top, "log": scale.log, "steps": STEPS}
        self._image.data = {
            "image": [image],
            "x": [left],
            "y": [bottom],
            "dw": [width],
            "dh": [height],
            "meaning": [meaning | {"word": scale.look.preposition, "compass": scale.look.on_compass}],
        }
        if tuple(self._mapper.palette) != scale.palette:  # Bokeh is slow to check a list of colours
            self._mapper.palette, self._contours.line_color = scale.palette, scale.look.ink
        points = _contours(levels, scale.contours) if contours else np.empty((0, 2))
        x, y = ((points + 0.5) * (width, height) / levels.shape[::-1] + (left, bottom)).T.astype(np.float32)
        self._lines.data = {"x": x, "y": y}


def _contours(levels: Array, at: list[float]) -> Array:
    """Points in pixels, with NaN between the lines."""
    tracer = contourpy.contour_generator(z=levels, line_type="ChunkCombinedNan")
    lines: Any = tracer.multi_lines(at)
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for ((each,),) in lines if each is not None for part in (each, gap))])
