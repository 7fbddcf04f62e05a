"""The rotatable 3D surface. Its library is 5 MB, so the browser fetches it only on first use."""

from typing import Any

import numpy as np
import param
from panel.custom import JSComponent
from panel.io.resources import DIST_DIR

from seaspec import assets
from seaspec.dashboard.plots.colours import Scale
from seaspec.dashboard.plots.field import Field, energy_band, straightened
from seaspec.dashboard.plots.look import Look
from seaspec.model.spectrum import SpectralMatrix

FREQUENCIES = 80


class SurfacePlot(JSComponent):
    """`standalone` carries the library along, for a notebook or a file with no server behind it."""

    surface = param.Dict({}, doc="From `surface_mesh`.")
    library_url = param.String()
    library_text = param.String()
    _esm = assets.text("scripts/surface.js")

    def __init__(self, *, standalone: bool = False, **params: Any) -> None:
        library = next(DIST_DIR.glob("bundled/plotlyplot/plotly-*.min.js"))
        super().__init__(
            library_url=f"static/extensions/panel/{library.relative_to(DIST_DIR).as_posix()}",
            library_text=library.read_text(encoding="utf-8") if standalone else "",
            height=420,
            sizing_mode="stretch_width",
            margin=0,
            **params,
        )


def surface_mesh(spectrum: SpectralMatrix, look: Look) -> tuple[dict[str, Any], Scale]:
    """What `SurfacePlot` draws, and its colour scale."""
    field = Field.of(spectrum, look)
    scale = Scale.over([field.values], look)
    low, high = np.clip(energy_band([spectrum], look), *field.freqs[[0, -1]])
    freqs = np.linspace(low, high, FREQUENCIES)
    angles, values = straightened(field.along(freqs), look)
    heights = np.maximum(np.nan_to_num(values.T[::2]), scale.bottom)
    mesh = {
        "x": freqs.round(5).tolist(),
        "y": angles[::2].tolist(),
        "z": list(heights.astype(np.float32, order="C")),
        "levels": list(scale.levels(heights).astype(np.float32, order="C")),
        "colours": scale.stops,
        "titles": ["Frequency (Hz)", f"{look.preposition.capitalize()} (°)", "m²/Hz/°"],
        "word": look.preposition,
        "log": scale.log,
        "ink": look.ink,
        "wall": "#232b36" if look.dark else "#e6edf2",
    }
    return mesh, scale
