"""The rotatable 3D surface. Its library is 5 MB, so the browser fetches it only on first use."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from seaspec import assets
from seaspec.dashboard.plots.canvas import FREQUENCY, first_angle
from seaspec.dashboard.plots.field import Band, Field
from seaspec.dashboard.plots.polar import Mark
from seaspec.dashboard.plots.scale import Scale

_PANEL_FILES = Path(pn.__file__).parent / "dist"


class PlotlySurface(JSComponent):
    surface = param.Dict({})
    library_url = param.String()
    library_text = param.String()
    _esm = assets.text("surface.js")


class Surface:
    """`standalone` carries the library along, for a notebook or a file with no server behind it."""

    def __init__(self, *, standalone: bool = False) -> None:
        library = next(_PANEL_FILES.glob("bundled/plotlyplot/plotly-*.min.js"))
        self.figure = PlotlySurface(
            library_url=f"static/extensions/panel/{library.relative_to(_PANEL_FILES).as_posix()}",
            library_text=library.read_text(encoding="utf-8") if standalone else "",
            height=420,
            sizing_mode="stretch_width",
            margin=0,
        )

    def show(self, field: Field, band: Band, scale: Scale, marks: Sequence[Mark] = ()) -> None:
        """Draw a field. Marks are not drawn: the peaks stand out by themselves."""
        look = scale.look
        freqs = np.linspace(max(band[0], field.freqs[0]), min(band[1], field.freqs[-1]), 80)
        angles = first_angle(look) + np.arange(0, 361, 4)
        heights = np.maximum(np.nan_to_num(field.at(freqs, angles[:, None])), scale.bottom)
        self.figure.surface = {
            "x": freqs.round(5).tolist(),
            "y": angles.tolist(),
            "z": [[float(f"{height:.3g}") for height in row] for row in heights],
            "levels": scale.levels(heights).round(3).tolist(),
            "colours": scale.stops,
            "titles": [FREQUENCY, f"{look.preposition.capitalize()} (°)", "m²/Hz/°"],
            "word": look.preposition,
            "log": scale.log,
            "ink": look.ink,
        }
