"""What all the Bokeh plots have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import FixedTicker
from bokeh.plotting import figure

from seaspec.dashboard.plots.look import Look

TRANSPARENT: dict[str, Any] = {"background_fill_alpha": 0, "border_fill_alpha": 0}
GREY = "#888888"
FREQUENCY = "Frequency (Hz)"
BLUE, ORANGE, RED = "#2b8cc4", "#e69f00", "#d55e00"  # after Okabe and Ito; legible on white and on black
_CLEAR_TOOLBAR = ":host(.bk-inner) { background: none; }"


class Chart:
    """A figure with axes. Drag to zoom; the toolbar shows under the pointer."""

    def __init__(self, x_label: str, y_label: str, height: int = 230, **options: Any) -> None:
        self.figure: Any = figure(
            height=height,
            sizing_mode="stretch_width",
            tools="box_zoom,reset",
            toolbar_location="right",
            toolbar_inner=True,
            x_axis_label=x_label,
            y_axis_label=y_label,
            outline_line_color=None,
            **TRANSPARENT | options,
        )
        self.figure.toolbar.update(logo=None, autohide=True, stylesheets=[_CLEAR_TOOLBAR])
        for axis in self.figure.axis:
            axis.update(axis_label_text_font_style="normal", minor_tick_line_color=None)
            axis.update(axis_line_color=GREY, major_tick_line_color=GREY)
            axis.update(axis_label_text_font_size="13px", major_label_text_font_size="12px")
        for grid in self.figure.grid:
            grid.update(grid_line_color=GREY, grid_line_alpha=0.2)
        self._ink = ""

    def follow(self, look: Look) -> None:
        """Take the theme's colour for the axes and the legend."""
        if look.ink != self._ink:
            self._ink = ink = look.ink
            for axis in self.figure.axis:
                axis.update(axis_label_text_color=ink, major_label_text_color=ink)
            for legend in self.figure.legend:
                legend.label_text_color = ink

    def on_tap(self, chosen: Callable[[float], Any]) -> None:
        """Call `chosen` with the x of each click."""
        self.figure.on_event(Tap, lambda event: chosen(event.x))

    def angle_axis(self, axis: Any, span: Any, look: Look) -> None:
        """Label an axis as a full circle in the viewer's convention."""
        ticks = (np.arange(0, 361, 90) + first_angle(look)).tolist()
        if not isinstance(axis.ticker, FixedTicker):
            axis.ticker = FixedTicker()
        axis.ticker.ticks, axis.axis_label = ticks, f"{look.caption} (°)"
        set_span(span, ticks[0], ticks[-1])


def first_angle(look: Look) -> int:
    """Where a straight axis of directions starts."""
    return 0 if look.on_compass else -180


def unrolled(angles: Any, look: Look) -> Any:
    """Angles as they lie on a straight axis."""
    return (angles - first_angle(look)) % 360 + first_angle(look)


def set_span(span: Any, start: float, end: float) -> None:
    """Set a Range1d, and what its reset button returns to."""
    span.update(start=start, end=end, reset_start=start, reset_end=end)
