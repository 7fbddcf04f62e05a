"""A long job with a progress bar and a Cancel button."""

from collections.abc import Callable
from typing import Any

from seaspec.dashboard import jobs
from seaspec.dashboard.state.visitor import Visitor
from seaspec.progress import Progress


class Task:
    """A part of a page whose content takes a while."""

    def __init__(self, visitor: Visitor) -> None:
        self._lane = visitor.lane(jobs.LONG, self.stop, quiet=True)
        self.fraction, self.status = 0.0, ""

    @property
    def running(self) -> bool:
        """Whether the work is under way, or waits its turn."""
        return self._lane.busy

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        """Run `work` in place of whatever is running."""
        self._report(0, "Waiting to start")
        self._lane.start(work, done, self._report)

    def stop(self, reason: str = "") -> None:
        """Drop the work, and say why."""
        self._lane.cancel()
        self.status = reason

    def on_cancel(self, *_: str) -> None:
        if self.running:
            self.stop("Cancelled.")

    def _report(self, fraction: float, doing: str) -> None:
        self.fraction, self.status = fraction, doing
