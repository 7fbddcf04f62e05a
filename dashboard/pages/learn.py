"""Learn: short lessons, each with a live figure."""

from typing import Any, NamedTuple

import panel_material_ui as pmui
import param
from markupsafe import Markup

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.pages.base import Context, Download, Page, bundle_downloads
from seaspec.dashboard.pages.figures import FIGURES
from seaspec.dashboard.plots.curves import TRUTH
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.experiment import Outcome
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.lessons import KNOBS, Lesson, lesson_of, lessons
from seaspec.dashboard.state.settings import LEARN, LOOK, Settings, Values, look_of
from seaspec.progress import Progress
from seaspec.synthesis import INSTRUMENTS


class Shown(NamedTuple):
    """What the page shows."""

    lesson: Lesson
    scene: dict[str, Any]
    outcome: Outcome


class Learn(Page[Shown]):
    """The text on one side; the controls and the figures on the other."""

    uses = (*LEARN, *LOOK)

    def __init__(self, context: Context) -> None:
        self._visitor = visitor = context.visitor
        self._shown: Shown | None = None
        self._plots: dict[str, Any] = {}
        self._text, self._reading, self._knobs, self._figures = (
            markup.pane(),
            markup.pane(),
            layout.stack(),
            layout.stack(),
        )
        titles = {f"{n}. {lesson.title}": key for n, (key, lesson) in enumerate(lessons().items(), 1)}
        self._list = pmui.RadioBoxGroup(
            label="Lessons", options=titles, sizing_mode="stretch_width", margin=(14, 10)
        )
        self._list.param.watch(self._chosen, "value")
        self.sidebar = [self._list, widgets.control(visitor, "directions")]
        to_sandbox = widgets.button("Open this in the Sandbox", self._to_sandbox, primary=True)
        self.main = [
            layout.grid(
                layout.stack(self._text, to_sandbox), layout.stack(self._knobs, self._reading, self._figures)
            )
        ]

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Shown:
        lesson = lesson_of(values)
        scene = lesson.scene(values)
        return Shown(lesson, scene, experiment.run(scene, lesson.methods, progress))

    def show(self, values: Values, result: Shown) -> None:
        (lesson, scene, outcome), before, self._shown = result, self._shown, result
        if before is None or before.lesson is not lesson:
            self._list.value = next(key for key, each in lessons().items() if each is lesson)
            self._text.object = lesson.html
            knobs = [
                self._knob(name, knob, scene[name])
                for name, knob in zip(lesson.controls, KNOBS, strict=False)
            ]
            self._knobs.objects = [layout.grid(*knobs, narrowest=200)]
            self._controls = knobs
            self._plots = {name: FIGURES[name].make() for name in lesson.figures}
            self._figures.objects = [plot.view for plot in self._plots.values()]
        for control, name in zip(self._controls, lesson.controls, strict=True):
            control.value = scene[name]
        for name, plot in self._plots.items():
            FIGURES[name].show(plot, outcome, look_of(values))
        self._reading.object = _reading(outcome)

    def downloads(self, result: Shown) -> list[Download]:
        estimates = {name: spectrum for name, (spectrum, _) in result.outcome.estimates.items()}
        return bundle_downloads("lesson", {TRUTH: result.outcome.truth} | estimates)

    def _knob(self, name: str, knob: str, value: Any) -> Any:
        """A control for one of the lesson's settings, which it keeps as text in `knob`."""
        declared = Settings.param[name]

        def turned(event: param.parameterized.Event) -> None:
            if event.new != (self._shown and self._shown.scene[name]) or self._visitor.busy:
                self._visitor.change(**{knob: as_text(event.new)})

        if isinstance(declared, param.Selector):
            options = (
                {label: key for key, label in INSTRUMENTS.items()}
                if name == "instrument"
                else declared.get_range()
            )
            widget = pmui.Select(
                label=declared.label, options=options, value=value, size="small", **widgets.WIDE
            )
        elif name == "segment":
            options = (
                {"auto": None}
                | {str(2**n): 2**n for n in range(6, 12)}
                | ({str(value): value} if value else {})
            )
            widget = pmui.Select(
                label=declared.label, options=options, value=value, size="small", **widgets.WIDE
            )
        else:
            widget = widgets.bare_slider(declared, value)
        widget.param.watch(turned, "value" if isinstance(widget, pmui.Select) else "value_throttled")
        return widget

    def _chosen(self, event: param.parameterized.Event) -> None:
        if lessons()[event.new] is not (self._shown and self._shown.lesson) or self._visitor.busy:
            self._visitor.change(lesson=event.new, knob1="", knob2="")

    def _to_sandbox(self) -> None:
        if self._shown:
            self._visitor.change(page="sandbox", **self._shown.scene)


def _reading(outcome: Outcome) -> Markup:
    info, true = outcome.first[1], outcome.true
    assert info.diagnostics
    facts = (
        f"Simulated. True Hs {markup.metres(true.hsig)}, measured {markup.metres(info.hsig)}; "
        f"{info.diagnostics.dof.max():.0f} degrees of freedom in each bin."
    )
    return markup.remark(facts) + markup.bullets(info.notes if len(outcome.record.datatypes) > 1 else [])
