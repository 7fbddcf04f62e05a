"""The setup editor: a preview of the file, what is still missing, and the sensors."""

from typing import Any

from seaspec.dashboard.downloads import Download, file_stem
from seaspec.dashboard.pages.base import Context
from seaspec.dashboard.pages.sensors import LONGEST_CELL, Column, Rows, SensorTable
from seaspec.dashboard.state.fields import number_or_text
from seaspec.dashboard.state.intake import Draft
from seaspec.errors import InputError
from seaspec.io.records import SURFACE, Preview
from seaspec.io.records.record import Setup
from seaspec.io.records.setup import dump_setup, parse_setup
from seaspec.limits import MAX_SENSORS
from seaspec.synthesis.instruments import INSTRUMENTS, preset_instrument

FIELDS = {
    "depth": ("Water depth (m)", "From the bed to the mean surface."),
    "fs": ("Sample rate (Hz)", "Needed if there is no time column."),
    "xaxisdir": ("Bearing of +x (°)", "90, east, if empty. +y is to its left."),
    "declination": ("Declination (° east)", "If the axes follow a magnetic compass."),
}


class SetupEditor:
    """Edits the setup of a draft that has a preview. Keys that it has no field for are kept."""

    fields, presets = FIELDS, INSTRUMENTS

    def __init__(self, context: Context, draft: Draft) -> None:
        assert draft.preview
        self._context, self.seen, self.name = context, draft.preview, draft.uploads[0].name
        self.typed: dict[str, Any] = {key: self.seen.setup.get(key) for key in FIELDS}
        self.columns = _columns(self.seen)
        rows = [
            each | {"column": _column(each["column"], self.columns)}
            for each in self.seen.setup.get("sensor", [])
        ]
        absent = [row["column"] for row in rows if row["column"] not in dict(self.columns)]
        offered = self.columns + [(name, f"{name} (not in the file)") for name in absent]
        self.table = SensorTable(self._edited, MAX_SENSORS, offered)
        self.table.rows = rows

    @property
    def xaxisdir(self) -> float:
        """For the north arrow."""
        return self.typed["xaxisdir"] if isinstance(self.typed["xaxisdir"], int | float) else 90

    def setup(self) -> Setup:
        """As it stands, or an InputError."""
        return parse_setup(self.seen.setup | self.typed | {"sensor": self.table.rows})

    def on_field(self, key: str, text: str) -> None:
        if key in FIELDS:
            self.typed[key] = number_or_text(text[:LONGEST_CELL]) if text.strip() else None

    def on_save(self, *_: str) -> None:
        self._context.save(Download("", f"{file_stem(self.name)}.toml", dump_setup(self.setup()).encode))

    def on_preset(self, _: str, key: str) -> None:
        """A preset gives types. Heights under water and places in an array are never guessed."""
        preset, old = preset_instrument(key, depth=10), self.table.rows
        count = len(preset.datatypes)
        columns = [row["column"] for row in old] if len(old) == count else [*dict(self.columns)][-count:]
        if len(columns) < count:
            raise InputError(f"That instrument has {count} sensors, but the file has {len(columns)} columns.")
        self.table.rows = [
            {"column": column, "type": kind} | ({"z": SURFACE} if z == preset.depth else {})
            for column, kind, z in zip(columns, preset.datatypes, preset.layout[2], strict=True)
        ]

    def _edited(self, rows: Rows) -> None:
        self.table.rows = rows


def _columns(seen: Preview) -> list[Column]:
    return [
        (name if name and seen.columns.count(name) == 1 else n, name or f"column {n}")
        for n, name in enumerate(seen.columns, 1)
    ]


def _column(given: str | int, columns: list[Column]) -> str | int:
    if isinstance(given, int):
        return columns[given - 1][0] if given <= len(columns) else given
    return next((value for value, label in columns if label.lower() == given.lower()), given)
