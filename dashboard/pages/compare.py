"""Compare: one record by several methods."""

from typing import Any, NamedTuple

import numpy as np

from seaspec.dashboard.downloads import Download, bundle_downloads, file_stem
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.record import RecordPanel
from seaspec.dashboard.pages.trust import TrustPanel
from seaspec.dashboard.plots.curves import FrequencyPlot, SpreadingPlot
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.flatmap import FlatMap
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.scale import Scale
from seaspec.dashboard.plots.spectrum import PolarGrid
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Loaded
from seaspec.dashboard.state.settings import COMPARE, LOOK, RECORD, Values, checked, estimation_of, look_of
from seaspec.errors import InputError
from seaspec.estimation.diagnostics import typical_misfit
from seaspec.estimation.dirspec import Estimate
from seaspec.estimation.methods import METHODS
from seaspec.model.spectrum import SpectralMatrix
from seaspec.progress import Progress


class Comparison(NamedTuple):
    """What the page shows."""

    loaded: Loaded
    estimates: dict[str, Estimate]  # of the chosen methods
    pair: tuple[SpectralMatrix, SpectralMatrix]  # of the difference map
    freq: float  # of the spreading curves

    @property
    def first(self) -> Estimate:
        """Any one estimate, for what the methods share."""
        return next(iter(self.estimates.values()))


class Compare(Page[Comparison]):
    """The methods side by side, where they differ, and which to believe."""

    uses, template = (*RECORD, *LOOK, *COMPARE), "compare.html"
    misfit = staticmethod(typical_misfit)

    def __init__(self, context: Context, record: RecordPanel) -> None:
        self._visitor = visitor = context.visitor
        self.record, self.grid, self.trust = record, PolarGrid(), TrustPanel(visitor)
        self.frequency, self.spreading, self.difference = FrequencyPlot(260), SpreadingPlot(), FlatMap(300)
        self.frequency.on_tap(lambda freq: visitor.act(lambda: visitor.change(freq=round(max(freq, 0), 4))))

    @property
    def parts(self) -> dict[str, Any]:
        return self.record.parts | {"trust": self.trust}

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Comparison:
        origin, pair = records.Origin.of(values), (values["first"], values["second"])
        chosen = [checked({"method": name})["method"] for name in values["methods"].split(",")]
        needed = tuple(name for name in METHODS if name in (*chosen, *pair))
        estimation = tuple(item for item in estimation_of(values) if item[0] != "method")
        found = records.estimates(origin, estimation, needed, progress=progress)
        first, second, wanted = found[pair[0]][0], found[pair[1]][0], values["freq"]
        nearness = first.frequency_spectrum if wanted is None else -np.abs(first.freqs - wanted)
        shown = {name: found[name] for name in needed if name in chosen}
        return Comparison(records.load(origin), shown, (first, second), float(first.freqs[nearness.argmax()]))

    def show(self, values: Values, result: Comparison) -> None:
        look, (spectrum, info) = look_of(values), result.first
        spectra = {name: each for name, (each, _) in result.estimates.items()}
        self.record.show(values, result.loaded)
        self.trust.ask((result.loaded.origin, estimation_of(values), tuple(spectra)))
        self.grid.show(spectra, look)
        self.frequency.show(spectrum, look, info.diagnostics)
        self.frequency.point_at(result.freq)
        spreadings = {name: Field.of(each, look).spreading(result.freq) for name, each in spectra.items()}
        self.spreading.show_spreadings(spreadings, look)
        self._show_difference(*result.pair, look, f"{values['first']} minus {values['second']} (m²/Hz/°)")

    def downloads(self, result: Comparison) -> list[Download]:
        spectra = {name: spectrum for name, (spectrum, _) in result.estimates.items()}
        stem = file_stem(result.loaded.origin.label)
        return bundle_downloads(stem, spectra) + self.record.timeline.downloads()

    def on_method(self, name: str, state: str) -> None:
        chosen = set(self._visitor.values["methods"].upper().split(","))
        chosen = chosen | {name} if state == "on" else chosen - {name}
        if not chosen:
            raise InputError("Keep at least one method.")
        self._visitor.change(methods=",".join(each for each in METHODS if each in chosen))

    def _show_difference(self, first: SpectralMatrix, second: SpectralMatrix, look: Look, label: str) -> None:
        field = Field(first.freqs, Field.of(first, look).values - Field.of(second, look).values)
        self.difference_scale = Scale.over([field.values], look, signed=True, label=label)
        self.difference.show(field, energy_band([first], look), self.difference_scale)
