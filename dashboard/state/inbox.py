"""Uploads that have arrived, until they are in the settings."""

from typing import Any

import param

from seaspec.dashboard import jobs
from seaspec.dashboard.state import intake
from seaspec.dashboard.state.arrival import unpacked
from seaspec.dashboard.state.files import Files
from seaspec.dashboard.state.intake import Draft, Intake
from seaspec.dashboard.state.settings import UPLOAD
from seaspec.dashboard.state.setup import SetupForm
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.records import Preview
from seaspec.io.source import Upload


class Inbox(param.Parameterized):
    """Opens a visitor's files, and asks for what they leave out."""

    form: Any = param.ClassSelector(class_=SetupForm, doc="The setup being edited, if any.")

    def __init__(self, visitor: Visitor) -> None:
        super().__init__()
        self._visitor = visitor
        self._lane = visitor.lane(jobs.QUICK, self._refused)
        self._spectra_lane = visitor.lane(jobs.QUICK)
        self._placing_lane = visitor.lane(jobs.QUICK, self._placed)
        self._draft: Draft | None = None
        self._reading: tuple[list[Upload], list[Upload]] = [], []  # records, and setups

    def open_records(self, uploads: list[Upload], most_bytes: int, *, are_setups: bool = False) -> None:
        """Open records, their setup, or both."""
        setups = [upload for upload in uploads if are_setups or intake.is_setup(upload)]
        # A setup may arrive while its record is still being read, or the other way round.
        records = [upload for upload in uploads if upload not in setups] or self._reading[0]
        setups = setups or self._reading[1]
        self._reading = records, setups
        values = self._visitor.settings.as_dict()
        draft = self._draft

        def take(_: Any) -> Intake:
            files = unpacked(records, most_bytes)
            packed_setups = list(filter(intake.is_setup, files))
            files = [file for file in files if file not in packed_setups]
            return intake.take(files, setups or packed_setups, values, draft)

        self._lane.start(take, self._taken)

    def open_spectra(self, uploads: list[Upload], most_bytes: int) -> None:
        """Open a spectrum file, or files of moments or of partitions."""

        def hashed(files: Files) -> None:
            self._visitor.change(spectra=UPLOAD, spectra_files=files, time=1, site=1, lat=None, lon=None)

        self._spectra_lane.start(lambda _: Files.of(sorted(unpacked(uploads, most_bytes))), hashed)

    def edit(self) -> None:
        """Open the setup of the upload in use."""
        chosen = self._visitor.settings.record
        if chosen.record_files:
            uploads = chosen.record_files.uploads
            setup = chosen.record_files.setup | ({"depth": chosen.depth} if chosen.depth else {})
            self._lane.start(
                lambda _: Intake(draft=Draft(uploads, setup, intake.look_into(uploads, setup))), self._taken
            )

    def apply(self) -> None:
        """Try the setup as it has been typed."""
        if form := self.form:
            setup = form.setup()
            values = self._visitor.settings.as_dict()
            self._lane.start(lambda _: intake.attempt(form.uploads, setup, values), self._taken)

    def cancel(self) -> None:
        """Close the setup, and drop the files that waited for it."""
        self._lane.cancel()
        self._taken(Intake())

    def place(self, *_: Any) -> None:
        """Lay out an ADCP's cells as the form stands."""
        if (form := self.form) and form.adcp:
            self._placing_lane.start(lambda _: intake.look_into(form.uploads, form.setup()), self._placed)

    def _placed(self, outcome: Preview | str) -> None:
        if self.form:
            self.form.placed = outcome

    def _refused(self, reason: str) -> None:
        self._reading = [], []
        self._visitor.complain(reason)

    def _taken(self, result: Intake) -> None:
        self._placing_lane.cancel()
        self._draft = result.draft
        self._reading = [], []
        self.form = SetupForm(result.draft) if result.draft and result.draft.preview else None
        self._visitor.change(**result.changes)
        if result.error:
            self._visitor.complain(result.error)
        else:
            self._visitor.tell(*result.remarks)
