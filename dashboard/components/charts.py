"""Places on a page for plots that change."""

from collections.abc import Callable, Hashable
from typing import Any

import holoviews as hv
import panel as pn

from seaspec.dashboard.components.layout import View
from seaspec.dashboard.plots.polar import PolarPlots


class Chart(pn.viewable.Viewer):
    """Shows HoloViews overlays. One like the last only sends its data, at a quarter of a new figure's cost.

    Parameters
    ----------
    tapped : callable, optional
        Is given the x of each click.
    linked : bool
        Whether it zooms with other such charts.
    """

    def __init__(self, tapped: Callable[[Any], Any] | None = None, *, linked: bool = False) -> None:
        super().__init__()
        self._tapped = tapped
        self._shape: Any = None
        self._pipe = hv.streams.Pipe()
        self._pane = pn.pane.HoloViews(
            backend="bokeh", linked_axes=linked, sizing_mode="stretch_width", margin=0, css_classes=["chart"]
        )

    def __panel__(self) -> Any:
        return self._pane

    def display(self, plot: hv.Overlay, style: Hashable) -> None:
        """`style` stands for whatever, besides the layers, needs a new figure: mostly the Look."""
        shape = style, [(type(layer), layer.label) for layer in plot]
        if shape == self._shape:
            self._pipe.send(plot)
            return
        self._shape = shape
        self._pipe = hv.streams.Pipe(plot)
        live = hv.DynamicMap(lambda data: data, streams=[self._pipe])
        if tapped := self._tapped:
            self._taps = hv.streams.Tap(source=live)
            self._taps.add_subscriber(lambda x, y: x is None or tapped(x))
        self._pane.object = live


class ChartView(View):
    """A Chart of `plot(result)`."""

    def __init__(self, plot: Callable[[Any], hv.Overlay], tapped: Callable[[Any], Any] | None = None) -> None:
        super().__init__()
        self._plot = plot
        self._chart = Chart(tapped)
        self.layout = pn.panel(self._chart)

    def draw(self, result: Any) -> None:
        plot = self._plot(result)
        self._chart.display(plot, (result.look, plot.opts.get(backend="bokeh").kwargs["height"]))


class PolarView(View):
    """Polar plots of `picture(result)`, each `size` pixels wide."""

    def __init__(self, picture: Callable[[Any], dict[str, Any]], size: int = 320) -> None:
        super().__init__()
        self._picture = picture
        self.layout = PolarPlots(size=size)

    def draw(self, result: Any) -> None:
        self.layout.picture = self._picture(result)
