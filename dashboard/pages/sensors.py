"""The sensor editor: a plan view and a table."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from seaspec import assets
from seaspec.io.records import unit_names
from seaspec.limits import MAX_SENSORS
from seaspec.sensors import SENSOR_TYPES

Rows = list[dict[str, Any]]


class SensorEditor(JSComponent):
    """Each sensor is a dict with the keys of a setup file's [[sensor]]."""

    sensors: Any = param.List([])
    columns: Any = param.List([], doc="(value, label) of each column of the file; empty for a simulation.")
    types = param.Dict({})
    xaxisdir = param.Number(90)
    most = param.Integer(MAX_SENSORS)
    _esm = assets.text("sensors.js")
    _stylesheets = [assets.text("sensors.css")]  # noqa: RUF012

    def __init__(self, edited: Callable[[Rows], Any] | None = None, **options: Any) -> None:
        types = {
            name: {
                "label": kind.label,
                "submerged": kind.submerged,
                "units": [*filter(None, unit_names(name))],
            }
            for name, kind in SENSOR_TYPES.items()
        }
        super().__init__(types=types, sizing_mode="stretch_width", margin=(6, 10), **options)
        self._shown: Rows = []
        if edited:
            self.param.watch(lambda event: event.new == self._shown or edited(event.new), "sensors")

    def show(self, sensors: Rows) -> None:
        """Show sensors without taking that for an edit."""
        self._shown = self.sensors = sensors

    def undo(self) -> None:
        """Go back to the sensors last shown."""
        self.sensors = self._shown
