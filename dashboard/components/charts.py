"""Places on a page for plots that change."""

import weakref
from collections.abc import Callable, Hashable
from typing import Any

import holoviews as hv
import panel as pn
import param

from seaspec.dashboard.components.layout import View
from seaspec.dashboard.plots.polar import PolarPlots
from seaspec.dashboard.plots.style import drawn


class Chart(pn.viewable.Viewer):
    """Shows HoloViews overlays. One like the last only sends its data, at a quarter of a new figure's cost.

    Parameters
    ----------
    tapped : callable, optional
        Is given the x of each click; on an axis of dates, in milliseconds since 1970.
    linked : bool
        Whether it zooms with other such charts.
    """

    def __init__(self, tapped: Callable[[Any], Any] | None = None, *, linked: bool = False) -> None:
        super().__init__()
        self._tapped = tapped
        self._shape: Any = None
        self._pipe = hv.streams.Pipe()
        self._pane = _pane(linked)

    def __panel__(self) -> Any:
        return self._pane

    def display(self, plot: hv.Overlay, style: Hashable) -> None:
        """`style` stands for whatever, besides the layers, needs a new figure: mostly the Look."""
        shape = _shape(plot, style)
        if shape == self._shape:
            self._pipe.send(plot)
            return
        self._shape = shape
        if self._tapped:
            _add_hook(plot, self._listen)
        self._pipe = hv.streams.Pipe(plot)
        self._pane.object = hv.DynamicMap(lambda data: data, streams=[self._pipe])

    def _listen(self, plot: Any, _: Any) -> None:
        """A Tap stream would answer late, after the page has been told that all is drawn."""
        if "tap" not in plot.state.subscribed_events:
            plot.state.on_event("tap", self._tap)

    def _tap(self, event: Any) -> None:
        if self._tapped and event.x is not None:
            self._tapped(event.x)


class ChartView(View):
    """A Chart of `plot(result)`."""

    def __init__(self, plot: Callable[[Any], hv.Overlay], tapped: Callable[[Any], Any] | None = None) -> None:
        super().__init__()
        self._plot = plot
        self._chart = Chart(tapped)
        self.layout = pn.panel(self._chart)

    def draw(self, result: Any) -> None:
        plot = self._plot(result)
        self._chart.display(plot, (result.look, _options(plot)["height"]))


class CurvesView(View):
    """Like a ChartView, for plots that change only in their points and in their `xlim` and `ylim`.

    Those go straight into the figure. A DynamicMap would redo every option, which doubles what a change on
    Analyse costs the server.
    """

    def __init__(self, plot: Callable[[Any], hv.Overlay]) -> None:
        super().__init__()
        self._plot = plot
        self._shape: Any = None
        self._rendered: list[Any] = []
        self.layout = _pane(linked=False)

    def draw(self, result: Any) -> None:
        plot = self._plot(result)
        _add_hook(plot, self._keep)
        self._rendered = [each for each in self._rendered if each.state.document]
        if (shape := _shape(plot, result.look)) != self._shape:
            self._shape = shape
            self._rendered = []
            self.layout.object = plot
            return
        with param.discard_events(self.layout):
            self.layout.object = plot  # for when the page is next opened
        for rendered in self._rendered:
            _refill(rendered, plot)

    def _keep(self, rendered: Any, _: Any) -> None:
        self._rendered.append(rendered)


class PolarView(View):
    """Polar plots of `picture(result)`, each `size` pixels wide."""

    def __init__(self, picture: Callable[[Any], dict[str, Any]], size: int = 320) -> None:
        super().__init__()
        self._picture = picture
        self.layout = PolarPlots(size=size)

    def draw(self, result: Any) -> None:
        self.layout.picture = self._picture(result)


def _pane(linked: bool) -> pn.pane.HoloViews:
    return pn.pane.HoloViews(
        backend="bokeh", linked_axes=linked, sizing_mode="stretch_width", margin=0, css_classes=["chart"]
    )


def _shape(plot: hv.Overlay, style: Hashable) -> Any:
    return style, [(type(layer), layer.label) for layer in plot]


def _options(plot: hv.Overlay) -> dict[str, Any]:
    return plot.opts.get("plot", backend="bokeh", defaults=False).kwargs


def _add_hook(plot: hv.Overlay, method: Callable[[Any, Any], Any]) -> None:
    """HoloViews keeps options for as long as their plot lives, so they must not keep its owner alive."""
    reference = weakref.WeakMethod(method)

    def hook(rendered: Any, element: Any) -> None:
        if alive := reference():
            alive(rendered, element)

    drawn(plot, hooks=[*_options(plot)["hooks"], hook])


def _refill(rendered: Any, plot: hv.Overlay) -> None:
    for subplot, layer in zip(rendered.subplots.values(), plot, strict=True):
        subplot.handles["source"].data, _, _ = subplot.get_data(layer, {}, {})
    options = _options(plot)
    for name, axis in (("xlim", rendered.state.x_range), ("ylim", rendered.state.y_range)):
        if name in options:
            start, end = options[name]
            axis.update(start=start, end=end, reset_start=start, reset_end=end)
