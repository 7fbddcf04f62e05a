"""Which method to believe, how sure it is, and whether the setup is wrong."""

from seaspec.assessment.verdict import Assessment
from seaspec.dashboard.pages.task import Task
from seaspec.dashboard.state import records

Question = tuple[records.Origin, records.Estimation, tuple[str, ...]]
OFFER = "This simulates seas like yours on your own instrument, and sees how well each method recovers them."


class TrustPanel(Task):
    """Runs on request. An answer goes as soon as the record or the settings change."""

    answer: Assessment | None = None
    _question: Question | None = None

    def ask(self, question: Question) -> None:
        """Follow the record on screen."""
        if question != self._question:
            self._question, self.answer = question, None
            self.stop(OFFER)

    def on_begin(self, *_: str) -> None:
        if question := self._question:
            self.start(lambda progress: records.assessment(*question, progress=progress), self._answered)

    def _answered(self, answer: Assessment) -> None:
        self.answer = answer
