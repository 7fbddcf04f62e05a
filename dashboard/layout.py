"""Layouts that follow the width of the screen."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui


def stack(*parts: Any, **options: Any) -> pn.Column:
    """One above another, at full width."""
    return pn.Column(*parts, sizing_mode="stretch_width", **options)


def grid(*parts: Any, narrowest: int = 330, columns: int = 2) -> pn.Column:
    """Equal columns, which become fewer where each would be under `narrowest` pixels."""
    width = f"min(100%, max({narrowest}px, {100 // columns - 1}%))"
    return stack(
        *parts, styles={"display": "grid", "grid-template-columns": f"repeat(auto-fit, minmax({width}, 1fr))"}
    )


def row(*parts: Any, **options: Any) -> pn.Row:
    """Side by side, wrapping onto further lines."""
    styles = {"flex-wrap": "wrap", "align-items": "center"}
    return pn.Row(*parts, sizing_mode="stretch_width", styles=styles, **options)


def fold(title: str, build: Callable[[], Sequence[Any]]) -> pmui.Card:
    """A folded section, whose content is built when it is first opened."""
    card = pmui.Card(
        title=title,
        collapsed=True,
        title_variant="subtitle1",
        elevation=0,
        outlined=True,
        sizing_mode="stretch_width",
        margin=(6, 10),
        sx={"& .MuiCardHeader-root": {"py": 0.5}, "& .MuiCardContent-root": {"px": 0, "pb": 1}},
    )

    def opened(_: Any) -> None:
        if not card.objects:
            card.objects = list(build())

    card.param.watch(opened, "collapsed")
    return card
