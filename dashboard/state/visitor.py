"""One visitor's state."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import param

from seaspec.dashboard import jobs
from seaspec.dashboard.dispatch import DocumentQueue, Inline
from seaspec.dashboard.downloads import Download
from seaspec.dashboard.state.address import write_query
from seaspec.dashboard.state.settings import UPLOAD, Settings, Values

# For each upload: the setting that says it is in use, and the pages that show it.
UPLOADS = {"record_files": ("example", ("analyse", "compare")), "spectra_files": ("spectra", ("spectra",))}


class Notice(NamedTuple):
    """What the page has to say."""

    sentences: Sequence[str] = ()
    is_error: bool = False


class Link(NamedTuple):
    """A shared link, and the settings and uploads that it holds."""

    id: str
    values: Values


class Visitor(param.Parameterized):
    """The settings, the one notice, and the jobs under way.

    Parameters
    ----------
    dispatch : DocumentQueue, optional
        Runs actions on the visitor's event loop. Without it, jobs run at once in the caller's thread.
    """

    notice: Any = param.ClassSelector(class_=Notice, default=Notice(), instantiate=False)
    link: Any = param.ClassSelector(class_=Link, doc="Last opened or made, which the address then builds on.")
    file: Any = param.Parameter(doc="For a moment, the name and content of a file to save.")
    settled = param.Event(doc="Fires after an action, unless another is waiting.")

    def __init__(self, dispatch: DocumentQueue | None = None) -> None:
        super().__init__()
        self.settings = Settings().watch()
        self._threaded = dispatch is not None
        self._dispatch = dispatch or Inline()
        self._due: set[object] = set()
        self._lanes: dict[jobs.Lane, bool] = {}
        self._saving = self.lane(jobs.QUICK)

    def do(self, action: jobs.Action, *, arriving: bool = False) -> None:
        """Run `action` in its turn; an `arriving` page gives way to others. An error becomes a notice."""
        ticket = object()
        self._due.add(ticket)
        dispatch = self._dispatch.arrive if arriving else self._dispatch
        dispatch(partial(self._act, action, ticket))

    def change(self, **changes: Any) -> None:
        """Change settings, by their names in an address: all of them or, with an InputError, none."""
        self.tell()
        self.settings.update(**changes)

    def tell(self, *sentences: str) -> None:
        """Show a remark in place of the last notice."""
        self.notice = Notice(sentences)

    def complain(self, *sentences: str) -> None:
        """Show an error in place of the last notice."""
        self.notice = Notice(sentences, True)

    def save(self, download: Download) -> None:
        """Make a file, and have the browser save it."""

        def made(content: bytes) -> None:
            self.file = (download.file_name, content)
            self.file = None

        self._saving.start(lambda _: download.make(), made)

    def lane(
        self, pool: Executor, failed: Callable[[str], None] | None = None, *, quiet: bool = False
    ) -> jobs.Lane:
        """A lane for jobs of one kind. A `quiet` one shows its own progress."""
        lane = jobs.Lane(pool.submit if self._threaded else self._dispatch, self.do, failed or self.complain)
        self._lanes[lane] = quiet
        return lane

    @property
    def busy(self) -> bool:
        """Whether the page is yet to change."""
        return bool(self._due) or any(lane.busy and not quiet for lane, quiet in self._lanes.items())

    @property
    def query(self) -> str:
        """What the address bar should end in. It builds on a link that holds an upload in use."""
        values = self.settings.as_dict()
        shown = [name for name, (_, pages) in UPLOADS.items() if values["page"] in pages]
        used = [name for name in shown or UPLOADS if values[UPLOADS[name][0]] == UPLOAD and values[name]]
        if self.link and any(self.link.values[name] == values[name] for name in used):
            return write_query(values, self.link.values, self.link.id)
        return write_query(values)

    def close(self) -> None:
        """Stop the jobs, and drop the actions that wait."""
        self._dispatch.close()
        for lane in self._lanes:
            lane.cancel()

    def _act(self, action: jobs.Action, ticket: object) -> None:
        try:
            action()
        except Exception as error:
            self.complain(jobs.explain(error))
        self._due.discard(ticket)
        if not self._due:
            self.param.trigger("settled")
