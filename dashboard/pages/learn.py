"""Learn: short lessons, each with a live figure."""

from contextlib import suppress
from typing import Any, NamedTuple

from seaspec.dashboard.downloads import Download, bundle_downloads
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.figures import FIGURES
from seaspec.dashboard.plots.curves import TRUTH
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.experiment import Outcome
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.lessons import KNOBS, Lesson, lesson_of, lessons
from seaspec.dashboard.state.settings import LEARN, LOOK, Values, look_of, typed
from seaspec.errors import InputError
from seaspec.progress import Progress


class Shown(NamedTuple):
    """What the page shows."""

    lesson: Lesson
    scene: dict[str, Any]
    outcome: Outcome


class Learn(Page[Shown]):
    """The text on one side; the controls and the figures on the other."""

    uses, template = (*LEARN, *LOOK), "learn.html"
    lessons = staticmethod(lessons)

    def __init__(self, context: Context) -> None:
        self._visitor, self.plots = context.visitor, dict[str, Any]()
        self._shown: Shown | None = None

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Shown:
        lesson = lesson_of(values)
        scene = lesson.scene(values)
        return Shown(lesson, scene, experiment.run(scene, lesson.methods, progress))

    def show(self, values: Values, result: Shown) -> None:
        self._shown = result
        self.plots = {name: self.plots.get(name) or FIGURES[name].make() for name in result.lesson.figures}
        for name, plot in self.plots.items():
            FIGURES[name].show(plot, result.outcome, look_of(values))

    def downloads(self, result: Shown) -> list[Download]:
        estimates = {name: spectrum for name, (spectrum, _) in result.outcome.estimates.items()}
        return bundle_downloads("lesson", {TRUTH: result.outcome.truth} | estimates)

    def knobs(self) -> dict[str, Any]:
        """The lesson's controls as the visitor has them now, which may be ahead of the figures."""
        assert self._shown
        (lesson, scene, _), values = self._shown, self._visitor.values
        with suppress(InputError):  # the job will say so, and put the settings back
            scene = lesson.scene(values) if lesson_of(values) is lesson else scene
        return {name: scene[name] for name in lesson.controls}

    def on_lesson(self, key: str, _: str) -> None:
        self._visitor.change(lesson=key, **dict.fromkeys(KNOBS, ""))

    def on_turn(self, name: str, text: str) -> None:
        """A lesson's controls are kept apart from the Sandbox's settings of the same name."""
        if self._shown and name in (controls := self._shown.lesson.controls):
            self._visitor.change(**{KNOBS[controls.index(name)]: as_text(typed(name, text))})

    def on_sandbox(self, *_: str) -> None:
        if self._shown:
            self._visitor.change(page="sandbox", **self._shown.scene)
