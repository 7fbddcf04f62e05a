"""Analyse: one record by one method."""

from typing import Any, NamedTuple

import numpy as np
import panel_material_ui as pmui
from markupsafe import Markup

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.bridge import file_stem
from seaspec.dashboard.pages.base import Context, Download, Page, spectrum_downloads
from seaspec.dashboard.pages.record import RecordPanel, title_of
from seaspec.dashboard.pages.summary import Summary
from seaspec.dashboard.plots.signals import Signals
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Estimation, Loaded
from seaspec.dashboard.state.script import python_script
from seaspec.dashboard.state.settings import LOOK, RECORD, Values, estimation_of, look_of
from seaspec.info import Diagnostics, Info
from seaspec.progress import Progress
from seaspec.spectrum import SpectralMatrix
from seaspec.systems import FoundSystem

MOST_ROWS = 300  # of the table by frequency


class Analysis(NamedTuple):
    """What the page shows."""

    loaded: Loaded
    estimation: Estimation
    spectrum: SpectralMatrix
    info: Info
    systems: list[FoundSystem]
    findings: list[str]


class Analyse(Page[Analysis]):
    """The headline numbers, the notes, the plots, and the detail folded away."""

    uses = (*RECORD, *LOOK)

    def __init__(self, context: Context, record: RecordPanel) -> None:
        self._record, self._summary = record, Summary(context.visitor)
        self._details: dict[str, Any] = {}
        self._shown: tuple[Values, Analysis] | None = None
        self._signals = layout.fold("Signals", lambda: self._open("signals"))
        self.sidebar = [record.source, widgets.control(context.visitor, "method"), record.settings]
        self.main = [
            record.top,
            *self._summary.parts,
            self._signals,
            layout.fold("Diagnostics by frequency", lambda: self._open("diagnostics")),
            layout.fold("Copy as Python", lambda: self._open("script")),
        ]

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Analysis:
        origin, estimation, method = records.Origin.of(values), estimation_of(values), values["method"]
        spectrum, info = records.estimates(origin, estimation, (method,), progress=progress)[method]
        findings = records.findings(origin, values["start"], values["end"]) if origin.files else []
        systems = records.systems(origin, estimation, method)
        return Analysis(records.load(origin), estimation, spectrum, info, systems, findings)

    def show(self, values: Values, result: Analysis) -> None:
        is_new = self._shown is None or self._shown[1].loaded.origin != result.loaded.origin
        self._shown, info = (values, result), result.info
        self._record.show(values, result.loaded, info)
        notes = markup.bullets(result.findings, "warnings") + markup.bullets(info.notes)
        title = title_of(result.loaded, values["method"])
        self._summary.show(values, title, result.spectrum, info, result.systems, notes)
        self._show_details()
        if is_new and info.record and info.record.faults:
            self._signals.collapsed = False

    def downloads(self, result: Analysis) -> list[Download]:
        stem = file_stem(result.loaded.origin.label)
        script = Download(
            "Python script · .py",
            f"analyse_{stem}.py",
            lambda: python_script(result.loaded, result.estimation).encode(),
        )
        return [*spectrum_downloads(stem, result.spectrum), script, *self._record.downloads()]

    def _open(self, name: str) -> list[Any]:
        if name == "signals":
            part: Any = Signals()
            parts = [part.view, markup.pane(markup.remark(_SIGNALS_KEY))]
        elif name == "script":
            part = pmui.TextAreaInput(label="Script", rows=14, max_length=10**6, **widgets.WIDE)
            part.sx = {"& textarea": {"fontFamily": "monospace", "fontSize": 13}}
            parts = [widgets.copy_button(part, "Copy the script"), part]
        else:
            parts = [part := markup.pane()]
        self._details[name] = part
        self._show_details()
        return parts

    def _show_details(self) -> None:
        if self._shown is None:
            return
        (values, result), details = self._shown, self._details
        if "signals" in details:
            details["signals"].show(result.loaded.instrument, look_of(values), result.info.record)
        if "script" in details:
            script = python_script(result.loaded, result.estimation)
            details["script"].param.update(value=script, value_input=script)
        if "diagnostics" in details and result.info.diagnostics:
            details["diagnostics"].object = _diagnostics(result.info.diagnostics)


_SIGNALS_KEY = "Orange marks a repaired fault, and red one that was not repaired. Drag to zoom in."


def _diagnostics(found: Diagnostics) -> Markup:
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
    step = 1 + len(found.freqs) // MOST_ROWS
    rows = [
        [f"{x:.3g}" if np.isfinite(x) else markup.NONE for x in row]
        for row in np.transpose([*columns.values()])[::step]
    ]
    key = (
        "A misfit near 1 or below is sampling noise, and a check ratio near 1 agrees with linear theory. "
        "a1 to b2 are moments of the direction of travel, anticlockwise from +x."
    )
    return markup.remark(key + f" One frequency in {step} is listed." * (step > 1)) + markup.table(
        list(columns), rows
    )
