"""Whole spectra: one large, or several on one scale."""

from collections.abc import Mapping, Sequence
from typing import Any

from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.flatmap import FlatMap
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.polar import Polar
from seaspec.dashboard.plots.scale import Scale
from seaspec.dashboard.plots.surface import Surface
from seaspec.model.partitioning import FoundSystem
from seaspec.model.spectrum import SpectralMatrix


class SpectrumPlot:
    """One spectrum as a polar plot, a map or a surface. Once shown, it has a `figure` and a `scale`."""

    def __init__(self, *, standalone: bool = False) -> None:
        self._makers: dict[str, Any] = {
            "polar": Polar,
            "map": FlatMap,
            "surface": lambda: Surface(standalone=standalone),
        }
        self._plots: dict[str, Any] = {}

    def show(
        self, spectrum: SpectralMatrix, kind: str, look: Look, systems: Sequence[FoundSystem] = ()
    ) -> None:
        """Draw the spectrum, with its wave systems numbered."""
        if kind not in self._plots:
            self._plots[kind] = self._makers[kind]()
        plot, field = self._plots[kind], Field.of(spectrum, look)
        self.figure, self.scale = plot.figure, Scale.over([field.values], look)
        marks = [(1 / system.tp, look.angle(system.direction, spectrum.xaxisdir)) for system in systems]
        low, high = energy_band([spectrum], look)
        plot.show(field, (low, max([high, *(1.2 * freq for freq, _ in marks)])), self.scale, marks)


class PolarGrid:
    """Small polar plots on one colour scale and one radius. Once shown, it has `cells` and a `scale`."""

    def __init__(self) -> None:
        self._polars: list[Polar] = []

    def show(
        self,
        spectra: Mapping[str, SpectralMatrix],
        look: Look,
        captions: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """Each cell is a plot, its name and the lines of its caption."""
        self._polars += [Polar(small=True) for _ in range(len(spectra) - len(self._polars))]
        fields = {name: Field.of(spectrum, look) for name, spectrum in spectra.items()}
        self.scale = Scale.over([field.values for field in fields.values()], look)
        self.cells = [
            (polar, name, captions[name] if captions else ())
            for polar, name in zip(self._polars, fields, strict=False)
        ]
        band = energy_band(list(spectra.values()), look)
        for polar, name, _ in self.cells:
            polar.show(fields[name], band, self.scale)
