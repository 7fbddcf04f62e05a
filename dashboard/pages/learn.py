"""Learn: short lessons, each with a live figure."""

from contextlib import suppress
from typing import Any

import panel as pn
from markupsafe import Markup

from seaspec.dashboard.components.controls import Fold, button, control, dressed, edit, offer, tie, widget_for
from seaspec.dashboard.components.figures import FIGURES, SimulationResult
from seaspec.dashboard.components.layout import Group, Slot, box
from seaspec.dashboard.components.prose import Prose, ProseView, bold, bullets, heading, paragraph
from seaspec.dashboard.downloads import Download, bundle_downloads
from seaspec.dashboard.pages.page import Page, Workspace
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.lessons import KNOBS, Lesson, lesson_of, lessons
from seaspec.dashboard.state.scene import CUSTOM
from seaspec.dashboard.state.settings import DECLARED, DEFAULTS, Settings, checked
from seaspec.errors import InputError
from seaspec.progress import Progress


class Learn(Page):
    """The text on one side; the controls and the figures on the other."""

    sidebar_title = "Lessons"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        visitor = self.visitor
        titles = {f"{n}. {lesson.title}": key for n, (key, lesson) in enumerate(lessons().items(), 1)}
        contents = pn.widgets.RadioButtonGroup(options=titles, orientation="vertical", **dressed("list"))
        tie(visitor, contents, self._key, lambda key: visitor.change(lesson=key, **dict.fromkeys(KNOBS, "")))
        self._lesson = Slot(self._build)
        self.sidebar = [contents, control(visitor, "directions")]
        self.main = [self._lesson]

    @staticmethod
    def compute(settings: Settings, progress: Progress | None = None) -> SimulationResult:
        lesson = lesson_of(settings.learn)
        scene = Settings(**lesson.scene(settings.learn)).scene
        return SimulationResult(settings, experiment.run(scene, lesson.methods, progress))

    def draw(self, result: SimulationResult) -> None:
        self._lesson.display(lesson_of(result.settings.learn), result)

    def downloads(self) -> list[Download]:
        return bundle_downloads("lesson", self.result.recovery.spectra)

    def _key(self) -> str:
        key = self.visitor.settings.learn.lesson
        return key if key in lessons() else next(iter(lessons()))

    def _build(self, lesson: Lesson) -> Group:
        visitor = self.visitor
        answer = Fold(visitor, "Show the answer", lambda: Prose(lesson.answer, kind="lesson"))
        text = box(
            Prose(heading(lesson.title, level=2), lesson.text, kind="lesson"),
            box(Prose(bold("Try this"), lesson.question, kind="lesson"), answer, kind="aside"),
            button(
                visitor,
                "Open this in the Sandbox",
                lambda: visitor.change(page="sandbox", **self._scene(lesson)),
            ),
        )
        knobs = [self._knob(lesson, name, knob) for name, knob in zip(lesson.controls, KNOBS, strict=False)]
        figures = [FIGURES[name]() for name in lesson.figures]
        return Group(text, Group(box(*knobs, kind="fields"), *figures, ProseView(_footnote)), kind="columns")

    def _scene(self, lesson: Lesson) -> dict[str, Any]:
        """With the controls as the visitor has them now, which may be ahead of the figures."""
        chosen = self.visitor.settings.learn
        with suppress(InputError):  # the job will say so, and put the settings back
            if lesson_of(chosen) is lesson:
                return lesson.scene(chosen)
        return lesson.scene(None)

    def _knob(self, lesson: Lesson, name: str, knob: str) -> Any:
        """A lesson's controls are kept apart from the Sandbox's settings of the same name."""

        def turn(value: Any) -> None:
            self.visitor.change(**{knob: as_text(checked({name: value})[name])})

        widget = widget_for(DECLARED[name], explained=False)
        if name == "instrument":
            offer(widget, name, lesson.settings.get(name, DEFAULTS[name]), {CUSTOM})
        return edit(self.visitor, widget, DECLARED[name], lambda: self._scene(lesson)[name], turn)


def _footnote(result: SimulationResult) -> Markup:
    found = result.recovery
    info = found.first[1]
    assert info.diagnostics
    facts = paragraph(
        f"Simulated. True Hs {metres(found.true.hsig)}, measured {metres(info.hsig)}; "
        f"{info.diagnostics.dof.max():.0f} degrees of freedom in each bin."
    )
    return facts + bullets(info.notes if len(found.record.datatypes) > 1 else [])
