"""Analyse: one record by one method."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from seaspec.dashboard.downloads import Download, file_stem, spectrum_downloads
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.record import RecordPanel
from seaspec.dashboard.pages.summary import Summary
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.signals import Signals
from seaspec.dashboard.quantities import NONE
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Estimation, Loaded
from seaspec.dashboard.state.script import python_script
from seaspec.dashboard.state.settings import LOOK, RECORD, Values, estimation_of
from seaspec.model.info import Diagnostics, Info
from seaspec.model.partitioning import FoundSystem
from seaspec.model.spectrum import SpectralMatrix
from seaspec.progress import Progress

MOST_ROWS = 300  # of the table by frequency


class Analysis(NamedTuple):
    """What the page shows."""

    loaded: Loaded
    estimation: Estimation
    spectrum: SpectralMatrix
    info: Info
    systems: list[FoundSystem]
    findings: list[str]

    def script(self) -> str:
        """Python that gives the same result."""
        return python_script(self.loaded, self.estimation)


class Analyse(Page[Analysis]):
    """The headline numbers, the notes, the plots, and the detail folded away."""

    uses, template = (*RECORD, *LOOK), "analyse.html"

    def __init__(self, context: Context, record: RecordPanel) -> None:
        self._visitor, self.record, self.summary = context.visitor, record, Summary()
        self._origin: records.Origin | None = None
        self._signals_of: tuple[Any, ...] = ()

    @property
    def parts(self) -> dict[str, Any]:
        return self.record.parts

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Analysis:
        origin, estimation, method = records.Origin.of(values), estimation_of(values), values["method"]
        spectrum, info = records.estimates(origin, estimation, (method,), progress=progress)[method]
        findings = records.findings(origin, values["start"], values["end"]) if origin.files else []
        systems = records.systems(origin, estimation, method)
        return Analysis(records.load(origin), estimation, spectrum, info, systems, findings)

    def show(self, values: Values, result: Analysis) -> None:
        self.record.show(values, result.loaded)
        self.summary.show(values, result.spectrum, result.info, result.systems)
        if result.loaded.origin != self._origin and result.info.record and result.info.record.faults:
            self._visitor.opened.add("Signals")
        self._origin = result.loaded.origin

    def downloads(self, result: Analysis) -> list[Download]:
        stem = file_stem(result.loaded.origin.label)
        script = Download("Python script · .py", f"analyse_{stem}.py", lambda: result.script().encode())
        return [*spectrum_downloads(stem, result.spectrum), script, *self.record.timeline.downloads()]

    def signals(self, result: Analysis, look: Look) -> Signals:
        """Drawn only while their section is unfolded."""
        if (wanted := (result.loaded.origin, result.estimation, look)) != self._signals_of:
            self._signals.show(result.loaded.instrument, look, result.info.record)
            self._signals_of = wanted
        return self._signals

    @cached_property
    def _signals(self) -> Signals:
        return Signals()

    @staticmethod
    def by_frequency(found: Diagnostics) -> tuple[list[str], list[list[str]]]:
        """The header and rows of the table of diagnostics."""
        columns = {
            "Hz": found.freqs,
            "S(f) (m²/Hz)": found.density,
            "Degrees of freedom": found.dof,
            "a1": found.a1,
            "b1": found.b1,
            "a2": found.a2,
            "b2": found.b2,
            "Misfit": found.misfit,
            "Order": found.order,
            "Prior weight": found.prior_weight,
            "Check ratio": found.check_ratio,
            "Sensors used": found.sensors_used.sum(axis=1),
        }
        columns = {name: column for name, column in columns.items() if np.isfinite(column).any()}
        rows = np.transpose([*columns.values()])[:: 1 + len(found.freqs) // MOST_ROWS]
        return list(columns), [[f"{x:.3g}" if np.isfinite(x) else NONE for x in row] for row in rows]
