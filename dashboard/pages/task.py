"""A long job with a progress bar and a Cancel button."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from seaspec.dashboard import jobs, layout, markup, widgets
from seaspec.dashboard.state.visitor import Visitor
from seaspec.progress import Progress


class Task:
    """Offers its button whenever it is neither running nor done."""

    def __init__(self, visitor: Visitor, label: str, begin: Callable[[], None]) -> None:
        self._lane = visitor.lane(jobs.LONG, self.stop, quiet=True)
        self._begin = widgets.button(label, begin, primary=True)
        self._bar = pmui.LinearProgress(value=0, variant="determinate", width=220, margin=(18, 10))
        self._cancel = widgets.button("Cancel", lambda: self.stop("Cancelled."))
        self._status = markup.pane()
        self.view = layout.row(self._begin, self._bar, self._cancel, self._status)
        self.stop()

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        """Run `work` in place of whatever is running."""

        def finished(result: Any) -> None:
            self.view.visible = False
            done(result)

        self._offer(running=True)
        self._report(0, "Waiting to start")
        self._lane.start(work, finished, self._report)

    def stop(self, reason: str = "") -> None:
        """Cancel the work, and offer to begin again."""
        self._lane.cancel()
        self._offer(running=False)
        self._status.object = markup.remark(reason)

    def _offer(self, *, running: bool) -> None:
        self.view.visible, self._begin.visible = True, not running
        self._bar.visible = self._cancel.visible = running

    def _report(self, fraction: float, doing: str) -> None:
        self._bar.value, self._status.object = round(100 * fraction), markup.remark(doing)
