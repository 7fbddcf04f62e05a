"""What the HoloViews plots have in common."""

import math
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.models import BasicTickFormatter, ColorBar, HoverTool

from seaspec.dashboard.plots.look import Look

BLUE, ORANGE, RED = "#2b8cc4", "#e69f00", "#d55e00"  # after Okabe and Ito; legible on white and on black
GREY = "#888888"
FREQUENCY = hv.Dimension("freq", label="Frequency", unit="Hz")
TOOLS = ["box_zoom", "reset"]
LEGEND_WIDTH = 50  # letters in a row that fits a phone
KEY_WIDTH = 5  # letters, for the sample of a line beside its label
_CLEAR_TOOLBAR = ":host(.bk-inner) { background: none; }"
_CLEAN_EDGE = (
    ":host { clip-path: inset(-9px -9px -9px 1px); }"  # Bokeh never clears its first column of pixels
)


def drawn(element: Any, **options: Any) -> Any:
    """An element with options for Bokeh, whichever backend a notebook has chosen."""
    return element.opts(backend="bokeh", **options)


def hover(tooltips: str, **options: Any) -> dict[str, Any]:
    """The options that give an element a read-out."""
    return {"tools": [HoverTool(tooltips=tooltips, visible=False, **options)]}


def chart(layers: list[Any], look: Look, height: int = 260, **options: Any) -> hv.Overlay:
    """Layers on one pair of axes. Drag to zoom; the toolbar shows under the pointer."""
    usual = {
        "responsive": True,
        "title": "",
        "show_grid": True,
        "legend_position": "top",
        "default_tools": TOOLS,
        "active_tools": ["box_zoom"],
        "framewise": True,
        "hooks": [partial(_dress, look.ink)],
    }
    framewise = options.get("framewise", True)
    layers = [drawn(layer, default_tools=TOOLS, framewise=framewise) for layer in layers]
    return drawn(hv.Overlay(layers), height=height, **usual | options)


def angle_axis(axis: str, look: Look, label: str = "") -> dict[str, Any]:
    """The options that make the "x" or "y" axis a full circle in the viewer's convention."""
    ticks = list(range(look.first_angle, look.first_angle + 361, 90))
    label = label or look.caption
    return {f"{axis}ticks": ticks, f"{axis}lim": (ticks[0], ticks[-1]), f"{axis}label": f"{label} (°)"}


def _dress(ink: str, plot: Any, _: Any) -> None:
    """Give a new figure the theme's colours."""
    figure = plot.state
    if figure.toolbar.autohide:
        return
    figure.output_backend = "canvas"  # WebGL is slow to start, and a browser has few contexts for it
    figure.toolbar.update(logo=None, autohide=True, stylesheets=[_CLEAR_TOOLBAR])
    figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0, toolbar_inner=True)
    figure.stylesheets = [*figure.stylesheets, _CLEAN_EDGE]
    for axis in figure.axis:
        axis.update(
            axis_label_text_font_style="normal", axis_label_text_color=ink, major_label_text_color=ink
        )
        axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_color=None)
        axis.update(
            axis_label_text_font_size="13px", major_label_text_font_size="11px", axis_label_standoff=5
        )
        if isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter.power_limit_low = -5  # a flume's 0.0014, and not 1.400e-3
    for grid in figure.grid:
        grid.update(grid_line_color=GREY, grid_line_alpha=0.2)
    for legend in figure.legend:
        rows = math.ceil(sum(len(item.label.value) + KEY_WIDTH for item in legend.items) / LEGEND_WIDTH)
        legend.ncols = math.ceil(len(legend.items) / rows) if rows > 1 else "auto"
        legend.update(orientation="horizontal", location="top_left", padding=0, margin=2, spacing=8)
        legend.update(label_text_color=ink, label_text_font_size="12px", label_standoff=3)
        legend.update(background_fill_alpha=0, border_line_alpha=0)
    for bar in figure.right:
        if isinstance(bar, ColorBar):
            bar.update(background_fill_alpha=0, major_label_text_color=ink, title_text_color=ink)
            bar.update(title_text_font_style="normal", width=12, bar_line_color=None)
