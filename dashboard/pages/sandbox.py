"""Sandbox: make a sea, measure it with an imaginary instrument, and see what each method recovers."""

from contextlib import suppress
from typing import Any

import panel as pn
import param
from markupsafe import Markup

from seaspec.dashboard.components import figures
from seaspec.dashboard.components.charts import ChartView, PolarView
from seaspec.dashboard.components.controls import (
    Fold,
    button,
    control,
    dressed,
    look_controls,
    offer,
    presets,
    tie,
)
from seaspec.dashboard.components.figures import SimulationResult
from seaspec.dashboard.components.layout import Group, Slot, box
from seaspec.dashboard.components.prose import Prose, ProseView, bullets, heading, paragraph
from seaspec.dashboard.components.sensors import Row, SensorEditor
from seaspec.dashboard.components.summary import notes_of
from seaspec.dashboard.downloads import Download, bundle_downloads, zipped
from seaspec.dashboard.pages.page import Page, Workspace
from seaspec.dashboard.plots.sea import SeaSurface, sea_scene
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.scene import CUSTOM, MOST_SYSTEMS, system_names
from seaspec.dashboard.state.settings import DEFAULTS, SCENES, Settings
from seaspec.dashboard.state.visitor import Visitor
from seaspec.errors import InputError
from seaspec.estimation.methods import default_methods
from seaspec.estimation.parameters import SETTINGS
from seaspec.io.records import record_files
from seaspec.progress import Progress

SEAS = {key: scene["label"] for key, scene in SCENES["sea"].items()}
OF_THE_RECORD = ("water", "size", "fs", "minutes", "noise", "seed", "segment")


class SystemControls(pn.viewable.Viewer):
    """Adds and removes wave systems, and shows the controls of one."""

    number: Any = param.Integer(1, doc="The system whose controls are shown.")

    def __init__(self, visitor: Visitor) -> None:
        super().__init__()
        self._visitor = visitor
        self._scene = visitor.settings.scene
        self._chooser = pn.widgets.RadioButtonGroup(
            options=[1], **dressed("list titled", title="Wave system")
        )
        self._add = button(visitor, "Add a system", self.add, "inline plain")
        self._remove = button(visitor, "Remove this one", self.remove, "inline plain")
        self._sliders = Slot(self._controls)
        visitor.param.watch(self._follow, "settled")
        self._follow()
        tie(visitor, self._chooser, lambda: self.number, lambda number: self.param.update(number=number))
        self._layout = box(self._chooser, box(self._add, self._remove, kind="row"), self._sliders)

    def __panel__(self) -> Any:
        return self._layout

    def add(self) -> None:
        """Add a system, and show it."""
        self._visitor.change(systems=self._scene.systems + 1)
        self.number = self._scene.systems

    def remove(self) -> None:
        """Remove the system that is shown. Those after it move up."""
        count = self._scene.systems
        changes = {name: DEFAULTS[name] for name in system_names(count)}
        for number in range(self.number, count):
            later = map(self._visitor.settings.__getitem__, system_names(number + 1))
            changes |= dict(zip(system_names(number), later, strict=True))
        self._visitor.change(**changes, systems=count - 1)

    def _controls(self, number: int) -> Any:
        def column(*keys: str) -> Any:
            return box(*(control(self._visitor, f"{key}{number}") for key in keys), kind="controls")

        more = Fold(
            self._visitor, "Shape and spreading", lambda: column("shape", "gamma", "spreading", "veer")
        )
        return box(column("hs", "tp", "from", "s"), more)

    def _follow(self, *_: Any) -> None:
        count = self._scene.systems
        self.number = min(self.number, count)
        if len(self._chooser.options) != count:
            self._chooser.param.update(options=list(range(1, count + 1)), value=self.number)
        self._add.disabled = count == MOST_SYSTEMS
        self._remove.disabled = count == 1
        self._sliders.display(self.number)


class Sandbox(Page):
    """Results follow the controls."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        visitor = self.visitor
        self._instrument = control(visitor, "instrument")
        self._sensors = SensorEditor(visitor, self._edited, experiment.MOST_SENSORS)
        self._sea = SeaSurface(sizing_mode="stretch_width", margin=0)
        self.lead = [
            presets(visitor, "Start from a preset sea", SEAS, self._preset),
            control(visitor, "joint"),
        ]
        self.sidebar = [
            SystemControls(visitor),
            self._instrument,
            *(control(visitor, name) for name in OF_THE_RECORD),
        ]
        title = box(
            Prose(heading("A simulated sea, and what each method recovers", level=2)),
            button(visitor, "Send to Analyse", self._send),
            button(visitor, "Download the record", lambda: visitor.save(self.downloads()[0])),
            button(visitor, "Set as exercise", lambda: workspace.set_exercise()),
            kind="row",
        )
        spectrum = ChartView(lambda shown: figures.spectrum(shown, shown.recovery.probe), self._tapped)
        self._views = Group(
            PolarView(figures.polars),
            ProseView(_notes),
            Group(
                ProseView(_spreading_title),
                control(visitor, "probe", "inline", placeholder="the peak"),
                kind="row",
            ),
            Group(spectrum, ChartView(figures.spreading), kind="columns spreading"),
            Prose(heading("The instrument", "Drag a sensor, or type where it is.")),
            self._sensors,
            Prose(heading("The sea and the signals", "The picture is another draw from the same spectrum.")),
            Group(self._sea, ChartView(figures.signals), kind="columns"),
        )
        self.main = [title, look_controls(visitor), self._views]
        visitor.settings.param.watch(self._show_sensors, "changed")
        self._show_sensors()

    @staticmethod
    def compute(settings: Settings, progress: Progress | None = None) -> SimulationResult:
        methods = (*default_methods(), *(["JOINT"] if settings.scene.joint else []))
        return SimulationResult(settings, experiment.run(settings.scene, methods, progress))

    def draw(self, result: SimulationResult) -> None:
        found = result.recovery
        offer(self._instrument, "instrument", result.settings.scene.instrument, {CUSTOM})
        self._views.result = result
        self._sea.scene = sea_scene(found.truth, found.record, found.experiment.seed)

    def downloads(self) -> list[Download]:
        found = self.result.recovery

        def record() -> bytes:
            return zipped(dict(zip(("sandbox.csv", "sandbox.toml"), record_files(found.record), strict=True)))

        whole = Download("The record and its setup file · .zip", "sandbox_record.zip", record)
        return [whole, *bundle_downloads("sandbox", found.spectra)]

    def _show_sensors(self, *_: Any) -> None:
        """As the settings have them now, which may be ahead of the plots."""
        with suppress(InputError):  # the job will say so, and put the settings back
            self._sensors.display(
                [each._asdict() for each in experiment.sensors_of(self.visitor.settings.scene)]
            )

    def _edited(self, rows: list[Row]) -> None:
        text = experiment.sensors_text(rows)
        experiment.parse_sensors(text)  # refuses what cannot be read
        self.visitor.change(instrument=CUSTOM, sensors=text, size=1)

    def _preset(self, key: str) -> None:
        usual = {name: DEFAULTS[name] for n in range(MOST_SYSTEMS) for name in system_names(n + 1)}
        self.visitor.change(**usual | {"probe": None} | SCENES["sea"][key]["settings"])

    def _tapped(self, freq: float) -> None:
        self.visitor.do(lambda: self.visitor.change(probe=round(max(freq, 0), 4)))

    def _send(self) -> None:
        settings = self.visitor.settings
        kept = {"method": settings.estimation.method, "nfft": settings.scene.segment}
        self.visitor.change(**SETTINGS | kept, page="analyse", example="sandbox")


def _notes(result: SimulationResult) -> Markup:
    key = paragraph(
        "Misplaced is the share of the energy put in the wrong direction. Errors are against the true mean."
    )
    return key + bullets(notes_of(result.recovery.estimates))


def _spreading_title(result: SimulationResult) -> Markup:
    hint = "From error-free cross-spectra, as testspec gives it. Click on S(f) to move."
    return heading(f"Spreading at {result.recovery.probe:.3g} Hz", hint)
