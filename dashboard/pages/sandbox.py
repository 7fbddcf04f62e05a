"""Sandbox: make a sea, measure it with an imaginary instrument, and see what each method recovers."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.pages.base import Context, Download, Page, bundle_downloads, zipped
from seaspec.dashboard.pages.figures import FIGURES
from seaspec.dashboard.pages.sensors import Rows, SensorEditor
from seaspec.dashboard.pages.summary import look_controls
from seaspec.dashboard.plots.curves import TRUTH
from seaspec.dashboard.plots.sea import SeaSurface
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.experiment import Outcome
from seaspec.dashboard.state.settings import (
    CUSTOM,
    DEFAULTS,
    LOOK,
    MOST_SYSTEMS,
    SANDBOX,
    SCENES,
    SYSTEM_KEYS,
    Values,
    look_of,
)
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.records import record_files
from seaspec.methods import METHODS
from seaspec.parameters import SETTINGS
from seaspec.progress import Progress
from seaspec.synthesis import INSTRUMENTS

SLIDERS = ("hs", "tp", "from", "s")
MISPLACED = (
    "Misplaced is the share of the energy put in the wrong direction. Errors are against the true mean."
)
TESTSPEC = "What each method makes of error-free cross-spectra, as testspec gives it."


class Sandbox(Page[Outcome]):
    """Results follow the controls."""

    uses = (*SANDBOX, *LOOK)

    def __init__(self, context: Context) -> None:
        self._context, self._outcome = context, None
        self._visitor = visitor = context.visitor
        self._plots = {name: FIGURES[name].make() for name in ("polars", "spectrum", "spreading", "signals")}
        self._plots["spectrum"].on_tap(lambda freq: visitor.change(probe=round(max(freq, 0), 4)))
        self._notes, self._at, self._sea = (
            markup.pane(),
            markup.pane(),
            SeaSurface(sizing_mode="stretch_width", margin=10),
        )
        self._editor = SensorEditor(self._edited, most=experiment.MOST_SENSORS)
        seas = {
            scene["label"]: partial(self._start_from, scene["settings"]) for scene in SCENES["sea"].values()
        }
        instruments = {label: key for key, label in INSTRUMENTS.items()}
        self.sidebar = [
            widgets.menu("Start from a preset sea", seas, margin=(14, 10, 6, 10)),
            _SystemControls(visitor).view,
            widgets.select(visitor, "instrument", options=instruments, margin=(14, 10, 7, 10)),
            widgets.field(visitor, "water"),
            *(widgets.slider(visitor, name) for name in ("size", "minutes", "noise")),
            *(widgets.field(visitor, name) for name in ("fs", "seed", "segment")),
        ]
        self.main = [
            layout.row(
                markup.pane(markup.heading("A simulated sea, and what each method recovers")),
                widgets.button("Send to Analyse", self._send),
                widgets.button("Download the record", self._download),
            ),
            look_controls(visitor),
            self._plots["polars"].view,
            self._notes,
            layout.row(self._at, widgets.field(visitor, "probe", sizing_mode="fixed", width=270)),
            layout.grid(self._plots["spectrum"].view, self._plots["spreading"].view),
            markup.pane(markup.heading("The instrument", "Drag a sensor, or type where it is.", 3)),
            self._editor,
            markup.pane(
                markup.heading(
                    "The sea and the signals", "The picture is another draw from the same spectrum.", 3
                )
            ),
            layout.grid(self._sea, self._plots["signals"].view),
        ]

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Outcome:
        return experiment.run(values, tuple(METHODS), progress)

    def show(self, values: Values, result: Outcome) -> None:
        self._outcome, look = result, look_of(values)
        for name, plot in self._plots.items():
            FIGURES[name].show(plot, result, look)
        self._plots["spectrum"].point_at(result.probe)
        notes = dict.fromkeys(note for _, info in result.estimates.values() for note in info.notes)
        self._notes.object = markup.remark(MISPLACED) + markup.bullets(notes)
        self._at.object = markup.heading(f"Spreading at {result.probe:.3g} Hz", TESTSPEC, 3)
        self._sea.show(result.truth, result.record, result.experiment.seed)
        self._editor.show(
            [dict(zip(("type", "x", "y", "z"), each, strict=True)) for each in result.experiment.sensors]
        )

    def downloads(self, result: Outcome) -> list[Download]:
        spectra = {TRUTH: result.truth} | {name: spectrum for name, (spectrum, _) in result.estimates.items()}
        return [_record_download(result), *bundle_downloads("sandbox", spectra)]

    def _start_from(self, settings: Values) -> None:
        usual = {
            f"{key}{n + 1}": DEFAULTS[f"{key}{n + 1}"] for key in SYSTEM_KEYS for n in range(MOST_SYSTEMS)
        }
        self._visitor.change(**usual | {"probe": None} | dict(settings))

    def _edited(self, rows: Rows) -> None:
        if not self._visitor.change(instrument=CUSTOM, sensors=experiment.sensors_text(rows), size=1):
            self._editor.undo()

    def _send(self) -> None:
        method, nfft = self._visitor.settings.method, self._visitor.settings.segment
        self._visitor.change(
            **SETTINGS | {"page": "analyse", "example": "sandbox", "method": method, "nfft": nfft}
        )

    def _download(self) -> None:
        if self._outcome:
            self._context.save(_record_download(self._outcome))


def _record_download(outcome: Outcome) -> Download:
    def make() -> bytes:
        return zipped(dict(zip(("sandbox.csv", "sandbox.toml"), record_files(outcome.record), strict=True)))

    return Download("The record and its setup file · .zip", "sandbox_record.zip", make)


class _SystemControls:
    """The controls of one wave system at a time, with buttons to choose, add and remove one."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._built = visitor, dict[int, Any]()
        self._which = pmui.RadioButtonGroup(
            options=[1], value=1, size="small", variant="outlined", **widgets.WIDE
        )
        self._add = widgets.button(
            "Add a system", self._add_one, variant="text", size="small", margin=(0, 10)
        )
        self._remove = widgets.button(
            "Remove it", self._remove_one, variant="text", size="small", margin=(0, 10)
        )
        self._controls = layout.stack()
        self.view = layout.stack(self._which, layout.row(self._add, self._remove), self._controls)
        self._which.param.watch(self._show, "value")
        visitor.settings.param.watch(self._recount, "systems")
        self._recount()

    def _recount(self, _: Any = None) -> None:
        count = self._visitor.settings.systems
        options = {f"System {n}" if count < 4 else str(n): n for n in range(1, count + 1)}
        self._which.param.update(options=options, value=min(self._which.value, count))
        self._add.disabled, self._remove.disabled = count == MOST_SYSTEMS, count == 1
        self._show()

    def _show(self, _: Any = None) -> None:
        number = self._which.value or 1
        if number not in self._built:
            rest = [f"{key}{number}" for key in SYSTEM_KEYS if key not in SLIDERS]
            self._built[number] = layout.stack(
                *(widgets.slider(self._visitor, f"{key}{number}") for key in SLIDERS),
                layout.fold(
                    "Shape and spreading", lambda: [widgets.control(self._visitor, name) for name in rest]
                ),
            )
        self._controls.objects = [self._built[number]]

    def _add_one(self) -> None:
        if self._visitor.change(systems=self._visitor.settings.systems + 1):
            self._which.value = self._visitor.settings.systems

    def _remove_one(self) -> None:
        values = self._visitor.values
        count = values["systems"]
        moved = {
            f"{key}{n}": values[f"{key}{n + 1}"]
            for n in range(self._which.value, count)
            for key in SYSTEM_KEYS
        }
        vacated = {f"{key}{count}": DEFAULTS[f"{key}{count}"] for key in SYSTEM_KEYS}
        self._visitor.change(**moved, **vacated, systems=count - 1)
