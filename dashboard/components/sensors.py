"""The sensor editor: a table in which sensors are typed, and a plan view on which they are dragged."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import param
from panel.custom import JSComponent

from seaspec import assets
from seaspec.dashboard.state.experiment import ANGLES, BEAM
from seaspec.dashboard.state.fields import as_text, number_or_text
from seaspec.dashboard.state.visitor import Visitor
from seaspec.io.records import SURFACE, unit_names
from seaspec.physics.sensors import SENSOR_TYPES

Row = dict[str, Any]  # with the keys of a setup file's [[sensor]]
LONGEST_CELL = 30
LONGEST_OPTION = 40
# For each key: the heading of its column, and the name by which a screen reader gives its field.
HEADINGS = {
    "column": ("Column", "Column"),
    "type": ("Type", "Type"),
    "x": ("x (m)", "x"),
    "y": ("y (m)", "y"),
    "z": ("Above bed (m)", "Height"),
    "azimuth": ("Azimuth (°)", "Azimuth"),
    "tilt": ("Tilt (°)", "Tilt"),
    "unit": ("Unit", "Unit"),
    "scale": ("Multiply by", "Multiplier"),
}
OF_A_FILE = ("column", "unit", "scale")


class SensorEditor(JSComponent):
    """Hands each edit of its rows to `edited`. A simulation has no `columns` of a file.

    One component holds all the cells: a widget for each would take seconds for a large array.
    """

    sheet = param.Dict()
    _esm = assets.text("scripts/sensors.js")

    def __init__(
        self,
        visitor: Visitor,
        edited: Callable[[list[Row]], Any],
        most: int,
        columns: Mapping[str | int, str] | None = None,
    ) -> None:
        super().__init__(stylesheets=assets.styles("sensors"), sizing_mode="stretch_width", margin=0)
        self._edited = edited
        self._most = most
        self._columns = dict(columns or {})
        self._edits = 0
        self.on_msg(lambda event: visitor.do(lambda: self.edit(event.data)))
        self.display([])

    def display(self, rows: list[Row], xaxisdir: float = 90) -> None:
        """Show these sensors, with the north arrow for this bearing of +x."""
        self._rows = rows
        self._xaxisdir = xaxisdir
        self._draw()

    def edit(self, change: Mapping[str, Any]) -> None:
        """Act on a message of the table: `add`, `remove`, `moved` to a `place`, or a cell's new `text`."""
        rows = [dict(row) for row in self._rows]
        if "add" in change:
            rows = [*rows, self._new_row()][: self._most]
        elif "remove" in change:
            rows = [row for n, row in enumerate(rows) if n != change["remove"]]
        elif "moved" in change:
            x, y = map(float, change["place"])
            rows = [row | {"x": x, "y": y} if n in change["moved"] else row for n, row in enumerate(rows)]
        elif change["row"] < len(rows):
            self._type(rows[change["row"]], change["key"], change["text"])
        self._edits += 1  # so that a refused edit is undone on the page too
        try:
            self._edited(rows)
        finally:
            self._draw()

    def _type(self, row: Row, key: str, text: str) -> None:
        if key == "type":
            self._retype(row, text)
        elif key == "column":
            row[key] = list(self._columns)[int(text)]
        elif text.strip():
            row[key] = text if key == "unit" else number_or_text(text[:LONGEST_CELL])
        else:
            row.pop(key, None)

    def _retype(self, row: Row, kind: str) -> None:
        if not SENSOR_TYPES[kind].submerged:
            row["z"] = SURFACE
        elif self._columns and row.get("z") == SURFACE:  # a real sensor's height is never guessed
            del row["z"]
        row["type"] = kind
        for stale in ("unit", "absolute", *ANGLES):
            row.pop(stale, None)

    def _new_row(self) -> Row:
        new: Row = {"type": "elev", "z": SURFACE}
        if self._columns:
            unused = [name for name in self._columns if name not in [row["column"] for row in self._rows]]
            return new | {"column": next(iter(unused or self._columns))}
        places = _places(self._rows)
        return (
            self._rows[-1] | {"x": max(x for x, _ in places) + _reach(places) / 2, "y": 0.0}
            if places
            else new
        )

    def _draw(self) -> None:
        if self._columns:
            absent = [row["column"] for row in self._rows if row["column"] not in self._columns]
            self._columns |= {name: f"{name} (not in the file)" for name in absent}
        hidden = [] if self._columns else list(OF_A_FILE)
        if not any(row["type"] == BEAM for row in self._rows):
            hidden += ANGLES
        places = _places(self._rows)
        self.sheet = {
            "rows": [[self._cell(row, key) for key in HEADINGS if key not in hidden] for row in self._rows],
            "places": [[x, y, numbers] for (x, y), numbers in places.items()],
            "reach": _reach(places),
            "north": 90 - self._xaxisdir,
            "is_full": len(self._rows) >= self._most,
            "edits": self._edits,
        }

    def _cell(self, row: Row, key: str) -> dict[str, Any]:
        heading, name = HEADINGS[key]
        cell: dict[str, Any] = {
            "key": key,
            "heading": heading,
            "name": name,
            "text": as_text(row.get(key, "")),
        }
        if key == "column":
            cell["options"] = [[label[:LONGEST_OPTION], n] for n, label in enumerate(self._columns.values())]
            cell["text"] = str(list(self._columns).index(row[key]))
        elif key == "type":
            cell["options"] = [[f"{name}: {kind.label}", name] for name, kind in SENSOR_TYPES.items()]
        elif key in ANGLES and row["type"] != BEAM and not row.get(key):
            cell["text"] = ""
        elif key == "unit":
            units = dict.fromkeys(filter(None, [*unit_names(row["type"]), row.get(key)]))
            cell["options"] = [["as in the file", ""], *([unit, unit] for unit in units)]
        return cell


def _places(rows: list[Row]) -> dict[tuple[float, float], list[int]]:
    """The sensors at each point of the plan. They are one instrument, and move together."""
    places: dict[tuple[float, float], list[int]] = {}
    for number, row in enumerate(rows):
        places.setdefault((finite(row.get("x")), finite(row.get("y"))), []).append(number)
    return places


def _reach(places: Mapping[tuple[float, float], Any]) -> float:
    """A round distance that takes in every sensor."""
    furthest = max((abs(each) for place in places for each in place), default=0)
    furthest = furthest if furthest > 1e-6 else 4
    decade = 10.0 ** math.floor(math.log10(furthest))
    return next(step * decade for step in (2, 5, 10, 20) if step * decade >= 1.1 * furthest)


def finite(value: Any, otherwise: float = 0.0) -> float:
    """What was typed, if it is a number that can be drawn."""
    return float(value) if isinstance(value, int | float) and abs(value) < 1e9 else otherwise
