"""Which method to believe, how sure it is, and whether the setup is wrong."""

from collections.abc import Callable
from typing import Any

import numpy as np
from markupsafe import Markup

from seaspec.assessment.verdict import Assessment
from seaspec.dashboard.components.layout import View, box
from seaspec.dashboard.components.progress import TaskControl
from seaspec.dashboard.components.prose import Prose, bold, bullets, heading, joined, paragraph, table
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.quantities import degrees, metres, seconds
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import RecordResult
from seaspec.dashboard.state.task import Task
from seaspec.dashboard.state.visitor import Visitor

OFFER = "This simulates seas like yours on your own instrument, and sees how well each method recovers them."
NO_SENSORS = (
    "A buoy's moments come with no sensors to simulate, so the methods cannot be ranked here. The Fit tab "
    "shows which of them keep the buoy's own moments: EMEP and BDM are made to, while DFTM and EMLM widen "
    "the spread. Four moments cannot tell more than two lobes apart, so any finer shape is the method's own."
)


class VerdictView(View):
    """Runs on request. An answer goes as soon as the record or the settings change."""

    def __init__(self, visitor: Visitor) -> None:
        super().__init__()
        self._task = Task(visitor, records.assessment)
        self._answer = Prose()
        title = Prose(heading("Which method should I believe here?"))
        self._offer = box(TaskControl(visitor, self._task, "Test the methods", OFFER))
        self.layout = box(title, self._offer, self._answer)
        self._task.param.watch(self._show, "answer")

    def draw(self, result: RecordResult) -> None:
        settings = result.settings
        self._task.ask(
            (result.loaded.origin, records.estimation_of(settings), tuple(settings.compare.methods))
        )
        self._show()

    def _show(self, *_: Any) -> None:
        answer, loaded = self._task.answer, self.result.loaded
        self._offer.visible = not loaded.is_moments
        if loaded.is_moments:
            self._answer.display(paragraph(NO_SENSORS, ""))
        else:
            self._answer.display(
                _report(answer, self.result.look, loaded.instrument.xaxisdir) if answer else ""
            )


def _report(answer: Assessment, look: Look, xaxisdir: float) -> Markup:
    ranking = [
        [score.method, f"{score.misplaced:.1%} ± {score.error:.1%}", "best, or tied" if score.best else ""]
        for score in answer.ranking
    ]
    sure = answer.intervals
    intervals = [
        ["Wave height Hs", *_interval(sure["hsig"], metres)],
        ["Peak period Tp", *_interval(sure["tp"], seconds)],
        [
            "Mean direction",
            look.say(sure["dm"].value, xaxisdir),
            look.say_arc(sure["dm"].low, sure["dm"].high, xaxisdir),
        ],
        ["Spread", *_interval(sure["dspr"], degrees)],
    ]
    parts = [
        bold(answer.verdict),
        table(["Method", "Misplaced energy", ""], ranking) if ranking else "",
        table([f"How sure is {answer.method}?", "Estimate", "90 % interval for the truth"], intervals),
        *map(paragraph, answer.notes),
        heading("Is my setup wrong?", "" if answer.findings else "Nothing in the data contradicts it."),
        bullets(answer.findings, "warnings"),
        paragraph("What these data cannot reveal:"),
        bullets(answer.blind_spots),
    ]
    return joined(parts)


def _interval(found: Any, write: Callable[[float], str]) -> list[str]:
    span = write(found.low) if np.isnan(found.low) else f"{write(found.low)} to {write(found.high)}"
    return [write(found.value), span]
