"""Choosing, uploading and describing the record, which Analyse and Compare share."""

from collections.abc import Callable
from functools import cached_property

import panel as pn
from markupsafe import Markup

from seaspec.dashboard import jobs, layout, markup, widgets
from seaspec.dashboard.pages.base import Context, Download
from seaspec.dashboard.pages.setup import SetupEditor
from seaspec.dashboard.pages.timeline import Timeline
from seaspec.dashboard.sharing.snapshot import is_snapshot
from seaspec.dashboard.state import intake
from seaspec.dashboard.state.fields import AUTOMATIC
from seaspec.dashboard.state.intake import Draft, Intake
from seaspec.dashboard.state.records import Loaded
from seaspec.dashboard.state.settings import EXAMPLES, UPLOAD, Settings, Values, estimation_of, look_of
from seaspec.dashboard.upload import Uploader
from seaspec.info import Info
from seaspec.io.records.record import Setup
from seaspec.io.source import Upload
from seaspec.parameters import ADVANCED, SETTINGS

_BASIC = [name for name in SETTINGS if name != "method" and Settings.param[name].precedence < ADVANCED]
_ADVANCED = [name for name in SETTINGS if Settings.param[name].precedence >= ADVANCED]


class RecordPanel:
    """`source` and `settings` go in the sidebar; `top` holds the setup editor and the timeline."""

    def __init__(self, context: Context, downloads_changed: Callable[[], None]) -> None:
        self._context, self._downloads_changed = context, downloads_changed
        self._visitor = visitor = context.visitor
        self._lane = visitor.lane(jobs.QUICK, self._refused)
        self._draft: Draft | None = None
        self._pending: tuple[list[Upload], list[Upload]] = [], []
        self._timeline: Timeline | None = None
        limit, examples = context.host.upload_bytes, {label: key for key, label in EXAMPLES.items()}
        self._of_upload, self.top = layout.stack(), layout.stack()
        self.source = layout.stack(
            Uploader("Upload a record", limit, self.receive, visitor.complain, margin=(14, 10, 2, 10)),
            Uploader(
                "Add its setup file",
                limit,
                lambda files: self._take([], files),
                visitor.complain,
                variant="text",
                multiple=False,
                margin=(0, 10, 4, 10),
            ),
            widgets.select(visitor, "example", options=examples),
            self._of_upload,
        )
        self._basic = {name: widgets.control(visitor, name) for name in _BASIC}
        advanced = layout.fold(
            "Advanced settings", lambda: [widgets.control(visitor, name) for name in _ADVANCED]
        )
        self.settings = layout.stack(*self._basic.values(), advanced)

    def show(self, values: Values, loaded: Loaded, info: Info) -> None:
        """Follow the record on screen."""
        for name in ("nfft", "fmin", "fmax"):
            chosen = f": {getattr(info.params, name):.4g}" if values[name] is None else ""
            self._basic[name].placeholder = AUTOMATIC + chosen
        self._of_upload.visible = values["example"] == UPLOAD
        if self._of_upload.visible and not self._of_upload.objects:
            fields = [widgets.field(self._visitor, name) for name in ("depth", "window")]
            self._of_upload.objects = [widgets.button("Edit the setup", self._edit, **widgets.WIDE), *fields]
        if loaded.is_series:
            self._timeline = self._timeline or Timeline(self._visitor, self._downloads_changed)
            self._timeline.show(loaded, estimation_of(values), look_of(values))
        elif self._timeline:
            self._timeline.forget()
        self._place(self._timeline and self._timeline.view, loaded.is_series)

    def downloads(self) -> list[Download]:
        """Those of the whole series, if there is one."""
        return self._timeline.downloads() if self._timeline else []

    def receive(self, uploads: list[Upload]) -> None:
        """Open whatever was uploaded: records, their setup, or a snapshot."""
        if is_snapshot(uploads[0]):
            self._context.open_snapshot(uploads[0])
        else:
            setups = [upload for upload in uploads if intake.is_setup(upload)]
            self._take([upload for upload in uploads if upload not in setups], setups)

    def _take(self, uploads: list[Upload], setups: list[Upload]) -> None:
        # A setup may arrive while its record is still being read, or the other way round.
        uploads, setups = uploads or self._pending[0], setups or self._pending[1]
        values, draft, self._pending = self._visitor.values, self._draft, (uploads, setups)
        self._lane.start(lambda _: intake.take(uploads, setups, values, draft), self._taken)

    def _apply(self, setup: Setup) -> None:
        values, uploads = self._visitor.values, self._draft.uploads if self._draft else ()
        self._lane.start(lambda _: intake.attempt(uploads, setup, values), self._taken)

    def _edit(self) -> None:
        files, depth = self._visitor.settings.record_files, self._visitor.settings.depth
        setup = files.setup | ({"depth": depth} if depth else {})
        self._lane.start(
            lambda _: Intake(draft=Draft(files.uploads, setup, intake.look_into(files.uploads, setup))),
            self._taken,
        )

    def _refused(self, reason: str) -> None:
        self._pending = [], []
        self._visitor.complain(reason)

    def _taken(self, result: Intake) -> None:
        self._draft, self._pending = result.draft, ([], [])
        if result.draft and result.draft.preview:
            self._editor.show(result.draft)
            self._place(self._editor.view, True)
        elif "_editor" in vars(self):
            self._place(self._editor.view, False)
        self._visitor.change(**result.changes)
        if result.error:
            self._visitor.complain(result.error)
        else:
            self._visitor.tell(*result.remarks)

    @cached_property
    def _editor(self) -> SetupEditor:
        return SetupEditor(self._context, self._apply, lambda: self._taken(Intake()))

    def _place(self, part: pn.Column | None, shown: bool) -> None:
        if part is not None and shown != (part in self.top.objects):
            self.top.insert(0, part) if shown else self.top.remove(part)


def title_of(loaded: Loaded, method: str = "") -> Markup:
    """The record's name, and what it is."""
    record = loaded.instrument
    facts = [
        "Simulated" if loaded.origin.experiment else "",
        f"{record.time:%Y-%m-%d %H:%M} UTC" if record.time else "",
        f"{markup.duration(record.duration)} at {record.fs:.4g} Hz",
        "depth unknown" if record.depth_assumed else f"{record.depth:.4g} m deep",
        ", ".join(record.datatypes) if len(record.datatypes) < 5 else f"{len(record.datatypes)} sensors",
        method,
    ]
    return markup.heading(loaded.origin.label, " · ".join(filter(None, facts)))
