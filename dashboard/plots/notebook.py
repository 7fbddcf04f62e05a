"""The dashboard's plots outside the dashboard."""

import base64
import io
import mimetypes
import os
import re
import reprlib
from typing import IO, Any

import panel as pn
from panel.io.resources import CDN_DIST, DIST_DIR

from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.spectrum import SpectrumPlot
from seaspec.errors import InputError
from seaspec.io.atomic import atomic_path
from seaspec.model.spectrum import SpectralMatrix

PLOT_TYPES = {1: ("surface", "axis"), 2: ("polar", "axis"), 3: ("surface", "from"), 4: ("polar", "from")}
# Panel links to its stylesheets and icons even when told to put resources inline.
_LINKED = re.compile(re.escape(CDN_DIST) + r"([\w/-]+\.(?:css|png|ico))(?:\?v=[\w.]+)?")


def _embedded(link: re.Match[str]) -> str:
    content = base64.b64encode((DIST_DIR / link[1]).read_bytes()).decode()
    return f"data:{mimetypes.guess_type(link[1])[0]};base64,{content}"


class SpectrumFigure(pn.Column):
    """A Panel layout that shows itself in a notebook."""

    def save(self, filename: str | os.PathLike[str] | IO[str], *args: Any, **options: Any) -> None:
        """Write one HTML file that works offline."""
        options = {"title": "Directional spectrum", "resources": "inline"} | options
        page = io.StringIO()
        super().save(page, *args, **options)
        text = _LINKED.sub(_embedded, page.getvalue())
        if not isinstance(filename, str | os.PathLike):
            filename.write(text)
            return
        with atomic_path(filename) as scratch:
            scratch.write_text(text, encoding="utf-8")

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            pn.extension(inline=True)
        return super()._repr_mimebundle_(include, exclude)


def plotspec(spectrum: SpectralMatrix, ptype: int = 4, *, log: bool = False) -> SpectrumFigure:
    """Plot a spectrum. The result shows in a notebook, and `.save("plot.html")` writes it to a file.

    Parameters
    ----------
    spectrum : the spectrum.
    ptype : 1 for a 3D surface and 2 for a polar plot, in axis angles; 3 and 4 for the same in the compass
        bearings that waves come from.
    log : use a logarithmic colour scale.
    """
    if not isinstance(spectrum, SpectralMatrix):
        raise InputError(
            f"spectrum must be a SpectralMatrix, but it is a {type(spectrum).__name__}. "
            "dirspec returns (spectrum, info); for a dataset, use SpectralMatrix.from_xarray."
        )
    if ptype not in list(PLOT_TYPES):
        raise InputError(f"ptype must be 1, 2, 3 or 4, but it is {reprlib.repr(ptype)}.")
    kind, directions = PLOT_TYPES[ptype]
    plot = SpectrumPlot(standalone=True)
    plot.show(spectrum, kind, Look(directions, colour="log" if log else "linear"))
    key = pn.pane.HTML(f"{plot.scale.legend()}<center>{plot.scale.look.caption}</center>", width=500)
    return SpectrumFigure(plot.figure, key, width=520)
