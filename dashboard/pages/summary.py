"""A spectrum's three plots, as Analyse and Spectra both show them."""

from collections.abc import Sequence

from seaspec.dashboard.plots.curves import DirectionPlot, FrequencyPlot
from seaspec.dashboard.plots.spectrum import SpectrumPlot
from seaspec.dashboard.state.settings import Values, look_of
from seaspec.model.info import Info
from seaspec.model.partitioning import KIND_NOTE, FoundSystem
from seaspec.model.spectrum import SpectralMatrix


class Summary:
    """summary.html lays these out, with the numbers."""

    kind_note = KIND_NOTE

    def __init__(self) -> None:
        self.spectrum, self.frequency, self.direction = SpectrumPlot(), FrequencyPlot(215), DirectionPlot(215)

    def show(
        self, values: Values, spectrum: SpectralMatrix, info: Info, systems: Sequence[FoundSystem]
    ) -> None:
        """Draw all three."""
        look = look_of(values)
        self.spectrum.show(spectrum, values["plot"], look, systems)
        self.frequency.show(spectrum, look, info.diagnostics)
        self.direction.show(spectrum, look)
