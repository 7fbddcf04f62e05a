"""Which method to believe, how sure it is, and whether the setup is wrong."""

import math

from markupsafe import Markup

from seaspec.dashboard import layout, markup
from seaspec.dashboard.pages.task import Task
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.state import records
from seaspec.dashboard.state.visitor import Visitor
from seaspec.quality.assessment import Assessment, Interval

Question = tuple[records.Origin, records.Estimation, tuple[str, ...]]
OFFER = "This simulates seas like yours on your own instrument, and sees how well each method recovers them."


class TrustPanel:
    """Runs on request. An answer goes as soon as the record or the settings change."""

    def __init__(self, visitor: Visitor) -> None:
        self._question: Question | None = None
        self._answer: Assessment | None = None
        self._task, self._report = Task(visitor, "Test the methods", self._begin), markup.pane()
        title = markup.pane(markup.heading("Which method should I believe here?"), margin=(12, 10, 0, 10))
        self.view = layout.stack(title, self._task.view, self._report)

    def show(self, question: Question, look: Look, xaxisdir: float) -> None:
        """Follow the record on screen."""
        self._look, self._xaxisdir = look, xaxisdir
        if question != self._question:
            self._question, self._answer = question, None
            self._task.stop(OFFER)
        self._answered(self._answer)

    def _begin(self) -> None:
        if question := self._question:
            self._task.start(
                lambda progress: records.assessment(*question, progress=progress), self._answered
            )

    def _answered(self, answer: Assessment | None) -> None:
        self._answer = answer
        self._report.object = _report(answer, self._look, self._xaxisdir) if answer else ""


def _report(answer: Assessment, look: Look, xaxisdir: float) -> Markup:
    ranks = [
        [
            score.method,
            f"{score.misplaced:.1%} ± {score.error:.1%}",
            "best, or too close to call" * score.best,
        ]
        for score in answer.ranking
    ]
    sure = answer.intervals
    intervals = [
        ["Wave height Hs", *_interval(sure["hsig"], markup.metres)],
        ["Peak period Tp", *_interval(sure["tp"], markup.seconds)],
        ["Mean direction", look.say(sure["dm"].value, xaxisdir), _arc(sure["dm"], look, xaxisdir)],
        ["Spread", *_interval(sure["dspr"], markup.degrees)],
    ]
    nothing = Markup("<p>Nothing in the data contradicts it.</p>")
    return markup.joined(
        [
            Markup("<p><b>{}</b></p>").format(answer.verdict),
            markup.table(["Method", "Misplaced energy", ""], ranks) * bool(ranks),
            markup.heading("How sure is it?", f"For {answer.method}", 3),
            markup.table(["", "Estimate", "90 % interval for the truth"], intervals),
            *map(markup.remark, answer.notes),
            markup.heading("Is my setup wrong?", level=3),
            markup.bullets(answer.findings, "warnings") or nothing,
            markup.remark("What these data cannot reveal:"),
            markup.bullets(answer.blind_spots),
        ]
    )


def _interval(interval: Interval, say: markup.Say) -> list[str]:
    return [
        say(interval.value),
        markup.NONE if math.isnan(interval.low) else f"{say(interval.low)} to {say(interval.high)}",
    ]


def _arc(interval: Interval, look: Look, xaxisdir: float) -> str:
    if math.isnan(interval.low) or interval.high - interval.low == 360:
        return "any direction"
    first, last = (interval.low, interval.high) if look.on_compass else (interval.high, interval.low)
    return f"{look.say(first, xaxisdir)} to {look.number(last, xaxisdir)}°"
