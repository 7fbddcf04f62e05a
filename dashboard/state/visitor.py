"""One visitor's state."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple

from seaspec.dashboard.jobs import Deliver, Lane, explain
from seaspec.dashboard.state.address import write_query
from seaspec.dashboard.state.settings import DEFAULTS, UPLOAD, Values, checked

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


class Visitor:
    """The settings, the one notice, and the jobs under way. All of it changes inside `act`."""

    def __init__(self, deliver: Deliver) -> None:
        self.values: Values = DEFAULTS  # replaced and never edited, so that a job can hold on to them
        self.notice = Notice()
        self.link: Link | None = None  # last opened or made, which the address then builds on
        self.opened: set[str] = set()  # the sections that are unfolded
        self.after_acting: Callable[[], None] = lambda: None
        self._deliver, self._lanes = deliver, list[tuple[Lane, bool]]()

    def act(self, action: Callable[[], Any]) -> None:
        """Do something, turn any error into a notice, and bring the screen up to date."""
        try:
            action()
        except Exception as error:
            self.complain(explain(error))
        self.after_acting()

    def change(self, **changes: Any) -> None:
        """Change settings: all of them or, with an InputError, none."""
        self.values, self.notice = {**self.values, **checked(changes)}, Notice()

    def tell(self, *sentences: str) -> None:
        """Show a remark in place of the last notice."""
        self.notice = Notice(sentences)

    def complain(self, *sentences: str) -> None:
        """Show an error in place of the last notice."""
        self.notice = Notice(sentences, True)

    def lane(
        self, pool: Executor, failed: Callable[[str], None] | None = None, *, quiet: bool = False
    ) -> Lane:
        """A lane for jobs of one kind. A `quiet` one shows its own progress."""
        lane = Lane(pool, lambda action: self._deliver(lambda: self.act(action)), failed or self.complain)
        self._lanes.append((lane, quiet))
        return lane

    @property
    def busy(self) -> bool:
        """Whether the page waits for a result."""
        return any(lane.busy and not quiet for lane, quiet in self._lanes)

    @property
    def query(self) -> str:
        """What the address bar should end in. It builds on a link that holds an upload in use."""
        values, link = self.values, self.link
        shown = [name for name, (_, pages) in UPLOADS.items() if values["page"] in pages]
        used = [name for name in shown or UPLOADS if values[UPLOADS[name][0]] == UPLOAD and values[name]]
        if link and any(link.values[name] == values[name] for name in used):
            return write_query(values, link.values, link.id)
        return write_query(values)

    def close(self) -> None:
        """Stop the jobs, and let go of the uploads and the screen."""
        for lane, _ in self._lanes:
            lane.cancel()
        self.values, self.link, self.after_acting, self._lanes = DEFAULTS, None, lambda: None, []
