"""Whole spectra with their colour bar: one large, or several on one scale."""

from collections.abc import Mapping, Sequence
from typing import Any

import panel as pn
from markupsafe import Markup

from seaspec.dashboard import layout, markup
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.flatmap import FlatMap
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.polar import Polar
from seaspec.dashboard.plots.scale import Scale
from seaspec.dashboard.plots.surface import Surface
from seaspec.spectrum import SpectralMatrix
from seaspec.systems import FoundSystem


class SpectrumPlot:
    """One spectrum as a polar plot, a map or a surface; each is built when first asked for."""

    def __init__(self, *, standalone: bool = False) -> None:
        self._makers: dict[str, Any] = {
            "polar": Polar,
            "map": FlatMap,
            "surface": lambda: Surface(standalone=standalone),
        }
        self._plots: dict[str, Any] = {}
        self._legend = markup.pane()
        self.view = layout.stack()

    def show(
        self, spectrum: SpectralMatrix, kind: str, look: Look, systems: Sequence[FoundSystem] = ()
    ) -> None:
        """Draw the spectrum, with its wave systems numbered."""
        if kind not in self._plots:
            self._plots[kind] = self._makers[kind]()
        plot, field = self._plots[kind], Field.of(spectrum, look)
        scale = Scale.over([field.values], look)
        marks = [(1 / system.tp, look.angle(system.direction, spectrum.xaxisdir)) for system in systems]
        low, high = energy_band([spectrum], look)
        plot.show(field, (low, max([high, *(1.2 * freq for freq, _ in marks)])), scale, marks)
        self._legend.object = _legend(scale)
        if self.view.objects[:1] != [plot.view]:
            self.view.objects = [plot.view, self._legend]


class PolarGrid:
    """Small polar plots side by side, on one colour scale and one radius."""

    def __init__(self, columns: int = 5, narrowest: int = 150) -> None:
        self._cells: list[tuple[Polar, markup.Pane, pn.Column]] = []
        self._legend = markup.pane()
        self._grid = layout.grid(narrowest=narrowest, columns=columns)
        self.view = layout.stack(self._grid, self._legend)

    def show(
        self, spectra: Mapping[str, SpectralMatrix], look: Look, captions: Mapping[str, Sequence[str]]
    ) -> None:
        """Draw each spectrum over its name and the lines of its caption."""
        while len(self._cells) < len(spectra):
            polar, caption = Polar(small=True), markup.pane(margin=0)
            cell = layout.stack(polar.view, caption, max_width=320, styles={"justify-self": "center"})
            self._cells.append((polar, caption, cell))
        fields = {name: Field.of(spectrum, look) for name, spectrum in spectra.items()}
        scale = Scale.over([field.values for field in fields.values()], look)
        band = energy_band(list(spectra.values()), look)
        for (polar, caption, _), (name, field) in zip(self._cells, fields.items(), strict=False):
            polar.show(field, band, scale)
            lines = Markup("<br>").join(captions.get(name, []))
            caption.object = Markup("<p class=caption><b>{}</b><br>{}</p>").format(name, lines)
        if len(self._grid) != len(spectra):
            self._grid.objects = [cell for *_, cell in self._cells[: len(spectra)]]
        self._legend.object = _legend(scale)


def _legend(scale: Scale) -> Markup:
    return scale.legend() + Markup("<p class='caption quiet'>{}</p>").format(scale.look.caption)
