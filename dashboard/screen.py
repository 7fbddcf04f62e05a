"""The one Panel component: HTML from the server, with the plots set into it.

A widget model for each control would cost every visitor most of a second on the server and more in the
browser. Here the controls are plain HTML, and screen.js reports what is done to them.
"""

from collections.abc import Callable
from typing import Any

import param
from bokeh.core.properties import Instance, List
from bokeh.model import Model
from panel.custom import Children, JSComponent
from panel.io.datamodel import PARAM_MAPPING

from seaspec import assets


class _Figures(param.List):
    """Bokeh models, which the document must know for such."""


PARAM_MAPPING[_Figures] = lambda _, options: List(Instance(Model), **options)


class Screen(JSComponent):
    """Calls `heard` with each message from the browser."""

    html = param.String()
    figures = _Figures(doc="Not children: Bokeh would lay out and paint them all whenever one changed.")
    components = Children()
    listening = param.Boolean()
    _esm = assets.text("morph.js") + assets.text("screen.js")
    _stylesheets = [assets.text("style.css")]  # noqa: RUF012
    _render_policy = "manual"  # screen.js draws the changes itself

    def __init__(self, heard: Callable[[Any], None]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._heard = heard

    def draw(self, html: str, plots: list[Any]) -> None:
        """Each Bokeh figure or Panel component goes into the element whose data-plot is its first tag."""
        figures = [plot for plot in plots if isinstance(plot, Model)]
        wanted = {"html": html, "figures": figures, "components": [p for p in plots if p not in figures]}
        self.param.update(**{name: value for name, value in wanted.items() if value != getattr(self, name)})

    def listen(self) -> None:
        """Let the browser send its messages. It keeps them while an answer would be lost."""
        self.listening = True

    def download(self, name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self._send_msg({"name": name, "content": content})

    def ask_for_more(self, wanted: bool) -> None:
        """Tell the browser whether to send the next piece of its upload."""
        self._send_msg({"more": wanted})

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Panel would search every figure for nested data models at each update. There are none."""
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)

    def _handle_msg(self, data: Any) -> None:
        self._heard(data)
