"""Keeps the page on screen in step with the settings."""

from collections.abc import Callable
from typing import Any

from seaspec.dashboard import jobs
from seaspec.dashboard.pages.base import Page
from seaspec.dashboard.state.salvage import salvage
from seaspec.dashboard.state.settings import DEFAULTS, LOOK, Values
from seaspec.dashboard.state.visitor import UPLOADS, Notice, Visitor
from seaspec.progress import Progress


class Refresher:
    """Computes in a job and then shows. What cannot be computed is undone, so the last result stays."""

    def __init__(
        self, visitor: Visitor, page_named: Callable[[str], Page], shown: Callable[[], None]
    ) -> None:
        self._visitor, self._page_named, self._on_shown = visitor, page_named, shown
        self._lane = visitor.lane(jobs.QUICK, self._failed)
        self.good: Values = DEFAULTS  # the settings last shown, or those of the link that is being opened
        self.page: Page | None = None
        self.result: Any = None

    def refresh(self) -> None:
        """Bring the page up to date, unless it is."""
        values, good = self._visitor.values, self.good
        page = self._page_named(values["page"])
        if page is self.page and all(values[name] == good[name] for name in page.uses):
            self._lane.cancel()
            self.good = values
            return
        # On arriving at a page there is no result to keep, so as much as possible is kept of the settings.
        names = [name for name in page.uses if name not in (*LOOK, *UPLOADS)] if page is not self.page else []
        fallback = good if any(values[name] != good[name] for name in names) else DEFAULTS

        def work(progress: Progress) -> tuple[Any, dict[str, Any], list[str]]:
            if not names:
                return page.compute(values, progress), {}, []
            return salvage(lambda tried: page.compute(tried, progress), values, fallback, names)

        self._lane.start(work, lambda found: self._show(page, values, *found))

    def _show(
        self, page: Page, values: Values, result: Any, undone: dict[str, Any], reasons: list[str]
    ) -> None:
        self.page, self.result, self.good = page, result, {**values, **undone}
        self._visitor.settings.param.update(**undone)
        if reasons:
            self._visitor.notice = Notice([*self._visitor.notice.sentences, *reasons], True)
        page.show(self.good, result)
        self._on_shown()

    def _failed(self, message: str) -> None:
        self._visitor.complain(message)
        if self.page:
            self._visitor.settings.param.update(**self.good)
            self.page.show(self.good, self.result)
