"""One visitor's state."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple

import param

from seaspec.dashboard.jobs import Deliver, Lane, explain
from seaspec.dashboard.state.address import write_query
from seaspec.dashboard.state.settings import DEFAULTS, UPLOAD, Settings, Values, checked, values_of
from seaspec.errors import InputError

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
    """The settings, the one notice, and the jobs under way."""

    notice: Any = param.Parameter(Notice())
    busy: Any = param.Boolean(False)
    link: Any = param.Parameter(None, doc="The Link last opened or made, which the address then builds on.")

    def __init__(self, deliver: Deliver) -> None:
        super().__init__()
        self.settings = Settings()
        self._deliver, self._lanes = deliver, list[tuple[Lane, bool]]()

    @property
    def values(self) -> dict[str, Any]:
        """Every setting as it is now."""
        return values_of(self.settings)

    def change(self, **changes: Any) -> bool:
        """Change settings on the visitor's behalf: all of them or, with a message, none."""
        try:
            changes = checked(changes)
        except InputError as error:
            self.complain(str(error))
            return False
        self.tell()
        self.settings.param.update(**changes)
        return True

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
        lane = Lane(pool, self._guarded, failed or self.complain, self._recount)
        self._lanes.append((lane, quiet))
        return lane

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
        """Stop the jobs and let go of the uploads."""
        with param.discard_events(self), param.discard_events(self.settings):
            for lane, _ in self._lanes:
                lane.cancel()
            self.settings.param.update(**{name: DEFAULTS[name] for name in UPLOADS})
            self.link = None

    def _recount(self) -> None:
        self.busy = any(lane.busy and not quiet for lane, quiet in self._lanes)

    def _guarded(self, announce: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                announce()
            except Exception as error:
                self.complain(explain(error))

        self._deliver(guarded)
