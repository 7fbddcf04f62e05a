"""The sensor editor: a table in which sensors are typed, and a plan view on which they are dragged."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from seaspec.dashboard.state.fields import number_or_text
from seaspec.io.records import SURFACE, unit_names
from seaspec.physics.sensors import SENSOR_TYPES

Rows = list[dict[str, Any]]  # each with the keys of a setup file's [[sensor]]
Column = tuple[str | int, str]  # as a setup names it, and as it is shown
LONGEST_CELL = 30


class SensorTable:
    """Hands each edit to `edited`, which keeps it by setting `rows`. A simulation has no `columns`."""

    def __init__(self, edited: Callable[[Rows], None], most: int, columns: Sequence[Column] = ()) -> None:
        self._edited, self.most, self.columns = edited, most, columns
        self.rows: Rows = []

    @property
    def types(self) -> dict[str, str]:
        """By their labels."""
        return {f"{name}: {kind.label}": name for name, kind in SENSOR_TYPES.items()}

    @staticmethod
    def units(row: Mapping[str, Any]) -> dict[str, str]:
        """Those that suit a sensor, by their labels."""
        return {"as in the file": ""} | {
            name: name for name in (*unit_names(row["type"]), row.get("unit")) if name
        }

    @property
    def places(self) -> dict[tuple[float, float], list[int]]:
        """The sensors at each point of the plan. They are one instrument, and move together."""
        places: dict[tuple[float, float], list[int]] = {}
        for number, row in enumerate(self.rows):
            places.setdefault((_metres(row.get("x")), _metres(row.get("y"))), []).append(number)
        return places

    @property
    def reach(self) -> float:
        """A round distance that takes in every sensor."""
        furthest = max((abs(each) for place in self.places for each in place), default=0)
        furthest = furthest if furthest > 1e-6 else 4
        decade = 10.0 ** math.floor(math.log10(furthest))
        return next(step * decade for step in (2, 5, 10, 20) if step * decade >= 1.1 * furthest)

    def on_cell(self, where: str, text: str) -> None:
        rows, (number, _, key) = self._copy(), where.partition(".")
        for row in rows[int(number) :][:1]:
            if key == "type":
                self._retype(row, text)
            elif key == "column":
                row[key] = self.columns[int(text)][0]
            elif text.strip():
                row[key] = number_or_text(text[:LONGEST_CELL])
            else:
                row.pop(key, None)
        self._edited(rows)

    def on_move(self, numbers: str, place: str) -> None:
        x, y = map(float, place.split(","))
        moved = {int(number) for number in numbers.split(",")}
        self._edited([row | {"x": x, "y": y} if n in moved else row for n, row in enumerate(self.rows)])

    def on_add(self, *_: str) -> None:
        new: dict[str, Any] = {"type": "elev", "z": SURFACE}
        if self.columns:
            used = [row["column"] for row in self.rows]
            new["column"] = next((name for name, _ in self.columns if name not in used), self.columns[0][0])
        elif self.rows:
            new = self.rows[-1] | {"x": max(x for x, _ in self.places) + self.reach / 2, "y": 0.0}
        self._edited([*self.rows, new][: self.most])

    def on_remove(self, number: str, _: str) -> None:
        self._edited([row for n, row in enumerate(self.rows) if n != int(number)])

    def _copy(self) -> Rows:
        return [dict(row) for row in self.rows]

    def _retype(self, row: dict[str, Any], kind: str) -> None:
        if not SENSOR_TYPES[kind].submerged:
            row["z"] = SURFACE
        elif self.columns and row.get("z") == SURFACE:  # a real sensor's height is never guessed
            del row["z"]
        row["type"] = kind
        for stale in ("unit", "absolute"):
            row.pop(stale, None)


def _metres(value: Any) -> float:
    return float(value) if isinstance(value, int | float) and abs(value) < 1e9 else 0.0
