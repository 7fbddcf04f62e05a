"""Keeps a result in step with the settings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import param

from seaspec.dashboard import jobs
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.state.salvage import salvage
from seaspec.dashboard.state.settings import DECLARED, DEFAULTS, DisplaySettings, Settings, Values
from seaspec.dashboard.state.visitor import Visitor
from seaspec.progress import Progress

_SUSPECTS = [name for name in DECLARED if name not in DisplaySettings.param]  # can keep a page from opening


@dataclass(frozen=True, eq=False)
class Result:
    """What a page shows, with a copy of the settings that gave it."""

    settings: Settings

    @property
    def look(self) -> Look:
        """How to draw it."""
        return self.settings.look


class Refresher(param.Parameterized):
    """Runs `compute` in a job after each change. What cannot be computed is undone."""

    result: Any = param.ClassSelector(class_=Result)

    def __init__(self, visitor: Visitor, compute: Callable[[Settings, Progress], Result]) -> None:
        super().__init__()
        self._visitor = visitor
        self._compute = compute
        self._lane = visitor.lane(jobs.QUICK, self._failed)
        self._good: Values = DEFAULTS  # the settings last shown, or those of the link that is being opened
        self._asked: Values | None = None
        self._page: str | None = None
        visitor.settings.param.watch(self._refresh, "changed")

    def start(self, base: Values, changes: Values) -> None:
        """Open at new settings. Those of `changes` that cannot be computed fall back to `base`."""
        self._good = base
        self._asked = self._page = None
        self._visitor.settings.update(**{**base, **changes})

    def _refresh(self, *_: Any) -> None:
        values = self._visitor.settings.as_dict()
        if values == self._asked:
            return
        self._asked = values
        # On arriving at a page there is no result to keep, so as much as possible is kept of the settings.
        fallbacks = [] if values["page"] == self._page else [self._good, DEFAULTS]

        def work(progress: Progress) -> tuple[Result, dict[str, Any], list[str]]:
            return salvage(
                lambda tried: self._compute(Settings(**tried), progress), values, fallbacks, _SUSPECTS
            )

        self._lane.start(work, lambda found: self._show(values, *found))

    def _show(self, values: Values, result: Result, undone: Values, reasons: list[str]) -> None:
        self._good = self._asked = {**values, **undone}
        self._page = values["page"]
        if undone:
            self._visitor.settings.update(**undone)
            self._visitor.complain(*self._visitor.notice.sentences, *reasons)
        self.result = result

    def _failed(self, message: str) -> None:
        self._visitor.complain(message)
        if self._page:
            self._asked = self._good
        self._visitor.settings.update(**(self._good if self._page else DEFAULTS))
