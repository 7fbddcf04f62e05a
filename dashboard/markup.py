"""Pieces of HTML. `Markup.format` escapes whatever it is given, so users' text stays text."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import panel as pn
from markupsafe import Markup, escape

from seaspec import assets

Say = Callable[[float], str]
NONE = "–"  # in place of a number that does not exist


class Pane(pn.pane.HTML):
    """Takes Markup as HTML, and any other string as text."""

    def _transform_object(self, obj: Any) -> dict[str, Any]:
        return super()._transform_object(str(escape(obj)))


def pane(html: Markup | None = None, **options: Any) -> Pane:
    """A place for HTML, with the project's styles."""
    options = {"sizing_mode": "stretch_width", "margin": (4, 10)} | options
    return Pane(html or "", disable_math=True, stylesheets=[assets.text("style.css")], **options)


def joined(parts: Iterable[Any]) -> Markup:
    """The parts one after another."""
    return Markup("").join(parts)


def heading(title: str, detail: str = "", level: int = 2) -> Markup:
    """A title with a quieter remark beside it."""
    return Markup("<header><h{0}>{1}</h{0}> <span class=quiet>{2}</span></header>").format(
        level, title, detail
    )


def remark(text: str, kind: str = "") -> Markup:
    """A quiet paragraph; one of the kind "help" explains a control."""
    return Markup('<p class="quiet {}">{}</p>').format(kind, text)


def bullets(sentences: Iterable[str], kind: str = "notes") -> Markup:
    """A list, or nothing if there are no sentences."""
    items = joined(Markup("<li>{}</li>").format(sentence) for sentence in sentences)
    return Markup("<ul class={}>{}</ul>").format(kind, items) if items else Markup()


def tiles(entries: Iterable[tuple[str, str]]) -> Markup:
    """Headline numbers, each under its label."""
    cells = joined(Markup("<div><dt>{}</dt> <dd>{}</dd></div> ").format(*entry) for entry in entries)
    return Markup("<dl class=tiles>{}</dl>").format(cells)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Markup:
    """A table that scrolls sideways where it does not fit."""
    head = joined(Markup("<th scope=col>{}</th>").format(name) for name in header)
    body = joined(
        Markup("<tr>{}</tr>").format(joined(Markup("<td>{}</td>").format(cell) for cell in row))
        for row in rows
    )
    return Markup("<div class=scroll><table><thead><tr>{}</thead><tbody>{}</table></div>").format(head, body)


def metres(value: float) -> str:
    """A wave height, with more decimals in a tank.

    >>> metres(0.401), metres(0.0512), metres(float("nan"))
    ('0.40 m', '0.051 m', '–')
    """
    return quantity(value, " m", 2 if not 0 < value < 0.1 else 1 - math.floor(math.log10(value)))


def seconds(value: float) -> str:
    """A wave period."""
    return quantity(value, " s", 2 if value < 2 else 1)


def degrees(value: float) -> str:
    """An angle that is not a direction."""
    return quantity(value, "°", 0)


def quantity(value: float, unit: str, decimals: int) -> str:
    """A number with its unit."""
    return f"{value:.{decimals}f}{unit}" if math.isfinite(value) else NONE


def duration(length: float) -> str:
    """A length of time, from seconds."""
    return f"{length:.0f} s" if length < 180 else f"{length / 60:,.0f} min"
