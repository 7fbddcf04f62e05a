"""Learn: a course of short lessons, each with live figures and a question."""

from contextlib import suppress
from itertools import groupby
from typing import Any

import numpy as np
import panel as pn
from markupsafe import Markup

from seaspec import assets
from seaspec.dashboard.components.controls import Fold, button, control, dressed, edit, offer, tie, widget_for
from seaspec.dashboard.components.figures import SimulationResult
from seaspec.dashboard.components.layout import Group, Slot, box
from seaspec.dashboard.components.lesson_figures import figure_views
from seaspec.dashboard.components.prose import Prose, ProseView, bold, bullets, heading, paragraph
from seaspec.dashboard.components.question import QuestionView
from seaspec.dashboard.downloads import Download, bundle_downloads
from seaspec.dashboard.pages.page import Page, Workspace
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.lessons import KNOBS, Lesson, lesson_of, lessons
from seaspec.dashboard.state.questions import wavelength
from seaspec.dashboard.state.scene import CUSTOM, SystemSettings
from seaspec.dashboard.state.settings import SANDBOX, Settings
from seaspec.errors import InputError
from seaspec.progress import Progress


class Learn(Page):
    """The text on one side; the controls and the figures on the other."""

    sidebar_title = "Lessons"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._lesson = Slot(self._build)
        self.sidebar = [self._contents(), control(self.visitor, "directions")]
        self.main = [self._lesson]

    @staticmethod
    def compute(settings: Settings, progress: Progress | None = None) -> SimulationResult:
        return SimulationResult(settings, lesson_of(settings.learn).run(settings.learn, progress))

    def draw(self, result: SimulationResult) -> None:
        self._lesson.display(lesson_of(result.settings.learn), result)

    def downloads(self) -> list[Download]:
        return bundle_downloads("lesson", self.result.recovery.spectra)

    def _open(self, key: str) -> None:
        self.visitor.change(lesson=key, **dict.fromkeys(KNOBS, ""))

    def _contents(self) -> Any:
        """A list for each class. Only the one that holds the open lesson has a value."""
        parts = []
        numbered = enumerate(lessons().items(), 1)
        for part, members in groupby(numbered, lambda member: member[1][1].part):
            titles = {f"{number}. {lesson.title}": key for number, (key, lesson) in members}
            parts += [Prose(bold(part)), self._list(titles)]
        return box(*parts)

    def _list(self, titles: dict[str, str]) -> Any:
        def current() -> list[str]:
            key = self.visitor.settings.learn.lesson or next(iter(lessons()))
            return [key] if key in titles.values() else []

        def clicked(keys: list[str]) -> None:
            for key in set(keys) - set(current()):
                self._open(key)

        widget = pn.widgets.CheckButtonGroup(options=titles, orientation="vertical", **dressed("contents"))
        return tie(self.visitor, _styled(widget), current, clicked)

    def _build(self, lesson: Lesson) -> Group:
        knobs = [self._knob(lesson, name, knob) for name, knob in zip(lesson.controls, KNOBS, strict=False)]
        views = figure_views(lesson.figures, 1 + max(len(case.methods) for case in lesson.cases.values()))
        figures = Group(box(*knobs, kind="fields"), ProseView(_facts), *views, ProseView(_notes))
        figures.layout.css_classes = ["figures"]
        whole = Group(self._introduction(lesson), figures, self._work(lesson), kind="course")
        _styled(whole.layout)
        return whole

    def _introduction(self, lesson: Lesson) -> Any:
        number = f"Lesson {_place(lesson) + 1} of {len(lessons())}"
        steps = [self._step(lesson, "Previous", -1), self._step(lesson, "Next", 1)]
        teaches = Markup("<b>You will learn</b> {}").format(lesson.teaches)
        return box(
            _styled(box(Prose(paragraph(number)), *steps, kind="row steps")),
            Prose(
                heading(lesson.title, level=2),
                paragraph(teaches, "") if lesson.teaches else "",
                lesson.text,
                kind="lesson",
            ),
        )

    def _step(self, lesson: Lesson, label: str, by: int) -> Any:
        keys = list(lessons())
        place = _place(lesson) + by
        widget = button(self.visitor, label, lambda: self._open(keys[place]))
        widget.disabled = not 0 <= place < len(keys)
        return widget

    def _work(self, lesson: Lesson) -> Group:
        visitor = self.visitor
        answer = Fold(visitor, "Show the answer", lambda: Prose(lesson.answer, kind="lesson"))
        parts: list[Any] = [box(Prose(bold("Try this"), lesson.task, kind="lesson"), answer, kind="aside")]
        if lesson.questions:
            questions = [QuestionView(visitor, question) for question in lesson.questions]
            parts.append(Group(Prose(bold("Work it out"), kind="lesson"), *questions, kind="aside"))
        if lesson.sources:
            parts.append(Prose(bold("Sources"), lesson.sources))

        def to_sandbox() -> None:
            values = self._values(lesson)
            visitor.change(page="sandbox", **{name: values[name] for name in SANDBOX})

        label = "Open this in the Sandbox" if lesson.study == "plain" else "Open its sea in the Sandbox"
        onward = box(button(visitor, label, to_sandbox), self._step(lesson, "Next lesson", 1), kind="row")
        return Group(*parts, onward)

    def _values(self, lesson: Lesson) -> dict[str, Any]:
        """With the controls as the visitor has them now, which may be ahead of the figures."""
        chosen = self.visitor.settings.learn
        with suppress(InputError):  # the job will say so, and put the settings back
            if lesson_of(chosen) is lesson:
                return lesson.values(chosen)
        return lesson.values(None)

    def _knob(self, lesson: Lesson, name: str, knob: str) -> Any:
        """A lesson's controls are kept apart from the Sandbox's settings of the same name."""

        def turn(value: Any) -> None:
            self.visitor.change(**{knob: as_text(value)})

        declared = lesson.declared(name)
        widget = widget_for(declared, explained=False)
        if isinstance(declared.owner, SystemSettings) and lesson.values(None)["systems"] > 1:
            widget.label = f"Sea {name[-1]}: {widget.label[0].lower()}{widget.label[1:]}"
        if name == "instrument":
            offer(widget, name, lesson.values(None)[name], {CUSTOM})
        return edit(self.visitor, widget, declared, lambda: self._values(lesson)[name], turn)


def _place(lesson: Lesson) -> int:
    return list(lessons().values()).index(lesson)


def _styled(part: Any) -> Any:
    part.stylesheets = [*part.stylesheets, assets.text("styles/lesson.css")]
    return part


def _facts(result: SimulationResult) -> Markup:
    found = result.recovery
    record = found.record
    return paragraph(
        f"Simulated · {record.duration / 60:g} min at {record.fs:g} Hz · {found.experiment.depth:g} m deep · "
        f"wavelength {wavelength(found):.3g} m at the peak"
    )


def _notes(result: SimulationResult) -> Markup:
    found = result.recovery
    info = found.first[1]
    summary = f"True Hs {metres(found.true.hsig)}, estimated {metres(info.hsig)}."
    if info.diagnostics and np.isfinite(info.diagnostics.dof).any():
        summary += f" Each bin has {np.nanmax(info.diagnostics.dof):.0f} degrees of freedom."
    return paragraph(summary) + bullets(info.notes if len(found.record.datatypes) > 1 else [])
