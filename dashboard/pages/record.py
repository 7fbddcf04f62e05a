"""Choosing, uploading and describing the record, which Analyse and Compare share."""

from typing import Any

from seaspec.dashboard import jobs
from seaspec.dashboard.pages.base import Context
from seaspec.dashboard.pages.setup import SetupEditor
from seaspec.dashboard.pages.timeline import Timeline
from seaspec.dashboard.state import intake
from seaspec.dashboard.state.intake import Draft, Intake
from seaspec.dashboard.state.records import Loaded
from seaspec.dashboard.state.settings import EXAMPLES, UPLOAD, Settings, Values, estimation_of, look_of
from seaspec.estimation.parameters import ADVANCED, SETTINGS
from seaspec.io.source import Upload


class RecordPanel:
    """The sidebar's controls, the setup editor and the timeline."""

    advanced = tuple(name for name in SETTINGS if Settings.param[name].precedence >= ADVANCED)
    basic = tuple(
        name for name in SETTINGS if name != "method" and Settings.param[name].precedence < ADVANCED
    )

    def __init__(self, context: Context) -> None:
        self._context, self._visitor = context, context.visitor
        self._lane = context.visitor.lane(jobs.QUICK, self._refused)
        self._draft: Draft | None = None
        self._pending: tuple[list[Upload], list[Upload]] = [], []
        self.editor: SetupEditor | None = None
        self.timeline = Timeline(context.visitor)

    @property
    def parts(self) -> dict[str, Any]:
        """As for a page."""
        editing = {"setup": self.editor, "sensors": self.editor.table} if self.editor else {}
        return {"record": self, "timeline": self.timeline} | editing

    @property
    def choices(self) -> dict[str, str]:
        """The records on offer, by their labels."""
        values = self._visitor.values
        offered = {*EXAMPLES, values["example"], values["record_files"] and UPLOAD}
        return {label: key for label, key in Settings.param.example.get_range().items() if key in offered}

    def show(self, values: Values, loaded: Loaded) -> None:
        """Follow the record on screen."""
        self.timeline.show(loaded, estimation_of(values), look_of(values))

    def receive(self, uploads: list[Upload], *, are_setups: bool = False) -> None:
        """Open records, their setup, or both."""
        setups = [upload for upload in uploads if are_setups or intake.is_setup(upload)]
        # A setup may arrive while its record is still being read, or the other way round.
        uploads = [upload for upload in uploads if upload not in setups] or self._pending[0]
        setups = setups or self._pending[1]
        values, draft, self._pending = self._visitor.values, self._draft, (uploads, setups)
        self._lane.start(lambda _: intake.take(uploads, setups, values, draft), self._taken)

    def on_edit(self, *_: str) -> None:
        files, depth = self._visitor.values["record_files"], self._visitor.values["depth"]
        if files:
            uploads, setup = files.uploads, files.setup | ({"depth": depth} if depth else {})
            self._lane.start(
                lambda _: Intake(draft=Draft(uploads, setup, intake.look_into(uploads, setup))), self._taken
            )

    def on_apply(self, *_: str) -> None:
        if self.editor and self._draft:
            values, uploads, setup = self._visitor.values, self._draft.uploads, self.editor.setup()
            self._lane.start(lambda _: intake.attempt(uploads, setup, values), self._taken)

    def on_cancel(self, *_: str) -> None:
        self._lane.cancel()
        self._taken(Intake())

    def _refused(self, reason: str) -> None:
        self._pending = [], []
        self._visitor.complain(reason)

    def _taken(self, result: Intake) -> None:
        self._draft, self._pending = result.draft, ([], [])
        self.editor = (
            SetupEditor(self._context, result.draft) if result.draft and result.draft.preview else None
        )
        self._visitor.change(**result.changes)
        self._visitor.complain(result.error) if result.error else self._visitor.tell(*result.remarks)
