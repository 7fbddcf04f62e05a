"""HTML from the templates in assets/templates. Whatever they are given is escaped, so text stays text."""

import itertools
from typing import Any

import jinja2
import param
from markupsafe import Markup

from seaspec import assets
from seaspec.dashboard import quantities
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.settings import PAGES, Settings


def _kind_of_control(declared: param.Parameter) -> str:
    if isinstance(declared, param.Selector):
        return "select"
    if isinstance(declared, param.Boolean):
        return "switch"
    return "slider" if getattr(declared, "softbounds", None) else "field"


_NUMBERS = itertools.count()
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(assets.FOLDER / "templates"),
    autoescape=True,
    auto_reload=False,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals |= {"settings": Settings.param, "kind_of_control": _kind_of_control, "PAGES": PAGES}
TEMPLATES.filters |= {
    "text": as_text,
    "metres": quantities.metres,
    "seconds": quantities.seconds,
    "degrees": quantities.degrees,
    "duration": quantities.duration,
    "quantity": quantities.quantity,
}


def render(template: str, **context: Any) -> tuple[str, list[Any]]:
    """The HTML, and the plots for which it has left a place with `slot(plot)`."""
    plots: list[Any] = []

    def slot(plot: Any) -> Markup:
        plots.append(figure := plot.figure)
        if not figure.tags:
            figure.tags = [f"plot-{next(_NUMBERS)}"]
        return Markup('<div id="{0}" data-plot="{0}"></div>').format(figure.tags[0])

    return TEMPLATES.get_template(template).render(slot=slot, **context), plots
