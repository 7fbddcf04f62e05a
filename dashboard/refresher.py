"""Keeps the page on screen in step with the settings."""

from collections.abc import Callable
from typing import Any

from seaspec.dashboard import jobs
from seaspec.dashboard.pages.base import Page
from seaspec.dashboard.state.salvage import salvage
from seaspec.dashboard.state.settings import DEFAULTS, LOOK, Values
from seaspec.dashboard.state.visitor import UPLOADS, Visitor
from seaspec.progress import Progress


class Refresher:
    """Computes in a job and then shows. What cannot be computed is undone, so the last result stays."""

    def __init__(self, visitor: Visitor, page_named: Callable[[str], Page]) -> None:
        self._visitor, self._page_named = visitor, page_named
        self._lane = visitor.lane(jobs.QUICK, self._failed)
        self._asked: Values | None = None
        self.good: Values = DEFAULTS  # the settings last shown, or those of the link that is being opened
        self.page: Page | None = None
        self.result: Any = None

    def restart(self, base: Values) -> None:
        """Forget the page on screen. Settings that cannot be computed will fall back to `base`."""
        self.good, self.page, self._asked = base, None, None

    def refresh(self) -> None:
        """Bring the page up to date, unless it is or soon will be."""
        values, good = self._visitor.values, self.good
        if values == self._asked:
            return
        self._asked, page = values, self._page_named(values["page"])
        if page is self.page and all(values[name] == good[name] for name in page.uses):
            self._lane.cancel()
            self.good = values
            return
        # On arriving at a page there is no result to keep, so as much as possible is kept of the settings.
        names = [name for name in page.uses if name not in (*LOOK, *UPLOADS)] if page is not self.page else []
        fallbacks = [good, DEFAULTS] if names else []

        def work(progress: Progress) -> tuple[Any, dict[str, Any], list[str]]:
            return salvage(lambda tried: page.compute(tried, progress), values, fallbacks, names)

        self._lane.start(work, lambda found: self._show(page, values, *found))

    def _show(
        self, page: Page, values: Values, result: Any, undone: dict[str, Any], reasons: list[str]
    ) -> None:
        values = {**values, **undone}
        page.show(values, result)
        self.page, self.result = page, result
        self._visitor.values = self.good = self._asked = values
        if reasons:
            self._visitor.complain(*self._visitor.notice.sentences, *reasons)

    def _failed(self, message: str) -> None:
        self._visitor.complain(message)
        self._visitor.values = self.good if self.page else DEFAULTS
