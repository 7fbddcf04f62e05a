"""The setup editor: a preview of the file, what is still missing, and the sensors."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui
import param
from markupsafe import Markup

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.bridge import file_stem
from seaspec.dashboard.pages.base import Context, Download
from seaspec.dashboard.pages.sensors import SensorEditor
from seaspec.dashboard.state.fields import as_text, from_text
from seaspec.dashboard.state.intake import Draft
from seaspec.errors import InputError
from seaspec.io.records import SURFACE, Preview
from seaspec.io.records.record import Setup
from seaspec.io.records.setup import dump_setup, parse_setup
from seaspec.synthesis import INSTRUMENTS, preset_instrument

FIELDS = {
    "depth": ("Water depth (m)", "From the bed to the mean surface."),
    "fs": ("Sample rate (Hz)", "Needed if there is no time column."),
    "xaxisdir": ("Bearing of +x (°)", "90, east, if empty. +y is to its left."),
    "declination": ("Declination (° east)", "If the axes follow a magnetic compass."),
}
SHOWN_ROWS, SHOWN_COLUMNS = 4, 24
_NUMBER = param.Number(None)


class SetupEditor:
    """Edits a draft's setup. Keys that it has no field for are kept."""

    def __init__(self, context: Context, apply: Callable[[Setup], None], cancel: Callable[[], None]) -> None:
        self._context, self._setup, self._stem = context, Setup(), ""
        self._head, self._sensors = markup.pane(), SensorEditor()
        self._fields = {
            key: pmui.TextInput(label=label, helper_text=doc, size="small", **widgets.WIDE)
            for key, (label, doc) in FIELDS.items()
        }
        self._fields["xaxisdir"].param.watch(self._turn_north, "value")
        presets = {label: lambda key=key: self._preset(key) for key, label in INSTRUMENTS.items()}
        self.view = layout.stack(
            self._head,
            layout.grid(*self._fields.values(), narrowest=200, columns=4),
            self._sensors,
            layout.row(
                widgets.button("Use this setup", lambda: self._checked(apply), primary=True),
                widgets.menu("Fill in from a preset", presets, sizing_mode="fixed", width=220),
                widgets.button("Save setup file", lambda: self._checked(self._save)),
                widgets.button("Cancel", cancel),
            ),
            styles={"border": "2px solid #e69f00", "border-radius": "8px", "padding": "6px"},
            margin=10,
        )

    def show(self, draft: Draft) -> None:
        """Show a draft that has a preview."""
        seen, name = draft.preview, draft.uploads[0].name
        assert seen
        self._setup, self._stem = seen.setup, file_stem(name)
        title = markup.heading(f"Setup for {name}", f"Read as: {seen.format}")
        self._head.object = title + markup.bullets(seen.questions, "warnings") + _preview(seen)
        for key, field in self._fields.items():
            text, found = as_text(seen.setup.get(key, "")), getattr(seen, key, None)
            field.param.update(
                value=text, value_input=text, placeholder=f"{found:.4g}, from the data" if found else ""
            )
        columns = _columns(seen)
        self._sensors.columns = columns
        self._sensors.show(
            [each | {"column": _column(each["column"], columns)} for each in seen.setup.get("sensor", [])]
        )
        self._sensors.columns = columns + [
            [each["column"], f"{each['column']} (not in the file)"]
            for each in self._sensors.sensors
            if each["column"] not in [value for value, _ in columns]
        ]

    def _typed(self, key: str) -> Any:
        return from_text(_NUMBER, self._fields[key].value_input)

    def _checked(self, action: Callable[[Setup], None]) -> None:
        try:
            typed = {key: self._typed(key) for key in FIELDS}
            action(parse_setup(self._setup | typed | {"sensor": self._sensors.sensors}))
        except InputError as error:
            self._context.visitor.complain(str(error))

    def _save(self, setup: Setup) -> None:
        self._context.save(Download("", f"{self._stem}.toml", dump_setup(setup).encode))

    def _turn_north(self, _: Any) -> None:
        bearing = self._typed("xaxisdir")
        self._sensors.xaxisdir = bearing if isinstance(bearing, float) and abs(bearing) < 1e6 else 90

    def _preset(self, key: str) -> None:
        """A preset gives types. Heights under water and places in an array are never guessed."""
        preset = preset_instrument(key, depth=10)
        count, old = len(preset.datatypes), self._sensors.sensors
        columns = (
            [each["column"] for each in old]
            if len(old) == count
            else [c for c, _ in self._sensors.columns][-count:]
        )
        if len(columns) < count:
            self._context.visitor.complain(
                f"That instrument has {count} sensors, but the file has only {len(columns)} columns."
            )
            return
        self._sensors.sensors = [
            {"column": column, "type": kind} | ({"z": SURFACE} if z == preset.depth else {})
            for column, kind, z in zip(columns, preset.datatypes, preset.layout[2], strict=True)
        ]


def _columns(seen: Preview) -> list[list[Any]]:
    """Each column as a setup names it, and as it is shown."""
    return [
        [name if name and seen.columns.count(name) == 1 else n, name or f"column {n}"]
        for n, name in enumerate(seen.columns, 1)
    ]


def _column(given: str | int, columns: list[list[Any]]) -> str | int:
    if isinstance(given, int):
        return columns[given - 1][0] if given <= len(columns) else given
    return next((value for value, label in columns if label.lower() == given.lower()), given)


def _preview(seen: Preview) -> Markup:
    header = [
        f"{label[:30]} ({unit[:12]})" if unit and unit not in label else label[:30]
        for (_, label), unit in zip(_columns(seen), [*seen.units, *[""] * len(seen.columns)], strict=False)
    ]
    rows = [[cell[:26] for cell in row[:SHOWN_COLUMNS]] for row in seen.rows[:SHOWN_ROWS]]
    return markup.table(header[:SHOWN_COLUMNS], rows)
