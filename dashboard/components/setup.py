"""The setup editor: a preview of the file, what is still missing, and the sensors."""

from collections.abc import Iterable
from typing import Any

import panel as pn
from markupsafe import Markup

from seaspec.dashboard.components.adcp import AdcpEditor
from seaspec.dashboard.components.controls import button, presets, widget_for
from seaspec.dashboard.components.layout import box
from seaspec.dashboard.components.prose import Prose, bullets, heading, table
from seaspec.dashboard.components.sensors import SensorEditor, finite
from seaspec.dashboard.downloads import Download, file_stem
from seaspec.dashboard.state.fields import number_or_text
from seaspec.dashboard.state.inbox import Inbox
from seaspec.dashboard.state.setup import FIELDS, SetupForm
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.records.setup import dump_setup
from seaspec.limits import MAX_SENSORS
from seaspec.synthesis.instruments import INSTRUMENTS

MOST_COLUMNS, MOST_ROWS, LONGEST_CELL = 24, 4, 28  # of the preview
BESIDE_BEAMS = "Pressure and surface track"


class SetupEditor(pn.viewable.Viewer):
    """Edits the form that the inbox has open."""

    def __init__(self, visitor: Visitor, inbox: Inbox) -> None:
        super().__init__()
        self._visitor = visitor
        self._form = form = inbox.form
        self._sensors = SensorEditor(
            visitor, lambda rows: form.param.update(sensors=rows), MAX_SENSORS, form.columns
        )
        form.param.watch(self._follow, ["sensors", "xaxisdir"])
        self._follow()
        self._inbox = inbox
        self._layout = box(kind="editor")
        form.param.watch(self._arrange, "adcp")
        self._arrange()

    def __panel__(self) -> Any:
        return self._layout

    def _arrange(self, *_: Any) -> None:
        """For sensors that are typed one by one, or for an ADCP, whose questions stand by its layout."""
        visitor, inbox, form = self._visitor, self._inbox, self._form
        starters = [presets(visitor, "Fill in from a preset", INSTRUMENTS, form.fill, "inline")]
        if not form.preview.self_describing:
            starters.append(button(visitor, "Describe an ADCP", self._describe_adcp))
        actions = box(
            button(visitor, "Use this setup", inbox.apply, primary=True),
            *([] if form.adcp else starters),
            button(visitor, "Save setup file", self._save),
            button(visitor, "Cancel", inbox.cancel),
            kind="row",
        )
        title = heading(f"Setup for {form.file_name}", f"Read as: {form.preview.format}", 2)
        if not form.adcp:
            preview = Prose(title, bullets(form.preview.questions, "warnings"), _preview(form))
            self._layout.objects = [
                preview,
                box(*map(self._field, FIELDS), kind="fields"),
                self._sensors,
                actions,
            ]
            return
        form.param.watch(inbox.place, [*FIELDS, "sensors"])
        form.adcp.param.watch(inbox.place, list(form.adcp.param))
        fields = box(*(self._field(name) for name in FIELDS if name != "xaxisdir"), kind="fields")
        gauges = [] if form.preview.self_describing else [Prose(heading(BESIDE_BEAMS)), self._sensors]
        adcp = AdcpEditor(visitor, form)
        self._layout.objects = [Prose(title, _preview(form)), fields, adcp, actions, adcp.pictures, *gauges]

    def _describe_adcp(self) -> None:
        self._form.placed = "Choose the make, and give the heading, the head's height and the cell ranges."
        self._form.describe_adcp()

    def _field(self, name: str) -> Any:
        form = self._form
        found = getattr(form.preview, name, None)
        hint = f"{found:.4g}, from the data" if found else ""
        field = widget_for(form.param[name], value=getattr(form, name), placeholder=hint)
        field.param.watch(lambda event: self._visitor.do(lambda: setattr(form, name, event.new)), "value")
        return field

    def _follow(self, *_: Any) -> None:
        xaxisdir = finite(number_or_text(self._form.xaxisdir), 90)
        self._sensors.display(self._form.sensors, xaxisdir)

    def _save(self) -> None:
        name = f"{file_stem(self._form.file_name)}.toml"
        self._visitor.save(Download("", name, dump_setup(self._form.setup()).encode))


def _preview(form: SetupForm) -> Markup:
    seen = form.preview
    rows = [*([seen.units] if any(seen.units) else []), *seen.rows[:MOST_ROWS]]
    return table(_clipped(form.columns.values()), map(_clipped, rows), cards=False)


def _clipped(cells: Iterable[str]) -> list[str]:
    return [cell if len(cell) <= LONGEST_CELL else cell[:LONGEST_CELL] + "…" for cell in cells][:MOST_COLUMNS]
