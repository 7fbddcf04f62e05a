"""A setup as it is being typed."""

from typing import Any

import param

from seaspec.dashboard.state.adcp import AdcpForm
from seaspec.dashboard.state.experiment import preset_sensors
from seaspec.dashboard.state.fields import as_text, number_or_text, text
from seaspec.dashboard.state.intake import Draft
from seaspec.errors import InputError
from seaspec.io.records import SURFACE, group_sources
from seaspec.io.records.record import Setup
from seaspec.io.records.setup import parse_setup

FIELDS = ("depth", "fs", "xaxisdir", "declination")
GAUGES = ("pres", "elev")
ANY_DEPTH = 10  # m, to lay out a preset whose heights are not used


class SetupForm(param.Parameterized):
    """The setup of a draft that has a preview. Keys that it has no field for are kept."""

    depth = text(label="Water depth (m)", doc="From the bed to the mean surface.")
    fs = text(label="Sample rate (Hz)", doc="Needed if there is no time column.")
    xaxisdir = text(label="Bearing of +x (°)", doc="90, east, if empty. +y is to its left.")
    declination = text(label="Declination (° east)", doc="If the axes follow a magnetic compass.")
    sensors: Any = param.List(item_type=dict, doc="Each with the keys of a setup file's [[sensor]].")
    adcp: Any = param.ClassSelector(
        class_=AdcpForm, doc="For an ADCP; `sensors` are then those beside its beams."
    )
    placed: Any = param.Parameter(doc="The preview of an ADCP's setup as it stands, or why there is none.")

    def __init__(self, draft: Draft) -> None:
        assert draft.preview
        self.preview = seen = draft.preview
        self.uploads = draft.uploads
        self.file_name = group_sources(draft.uploads)[0].name
        self._given = draft.setup
        super().__init__(
            **{key: as_text(seen.setup[key]) for key in FIELDS if seen.setup.get(key) is not None}
        )
        # By name where that is plain, and otherwise by number; each with its label.
        self.columns: dict[str | int, str] = {
            name if name and seen.columns.count(name) == 1 else n: name or f"column {n}"
            for n, name in enumerate(seen.columns, 1)
        }
        self.sensors = [row | {"column": self._column(row["column"])} for row in seen.setup.get("sensor", [])]
        if seen.adcp and ("adcp" in draft.setup or "sensor" not in draft.setup):
            self.placed = seen
            self.describe_adcp()

    def describe_adcp(self) -> None:
        """Leave the velocities to the short form. The gauges stand at its head, unless they say otherwise."""
        is_given = "sensor" in self._given
        gauges = [
            {key: value for key, value in row.items() if key != "z" or is_given}
            for row in self.sensors
            if row["type"] in GAUGES
        ]
        self.param.update(sensors=gauges, adcp=AdcpForm(self._given.get("adcp", {})))

    def setup(self) -> Setup:
        """As it stands, or an InputError."""
        typed = {key: number_or_text(getattr(self, key)) for key in FIELDS}
        given = {key: None if value == "" else value for key, value in typed.items()}
        if self.adcp:  # the file's own sensors and head may change from burst to burst, so they stay out
            sensors = {} if self.preview.self_describing else {"sensor": self.sensors}
            return parse_setup(self._given | given | sensors | {"xaxisdir": None, "adcp": self.adcp.table()})
        return parse_setup(self.preview.setup | given | {"sensor": self.sensors})

    def fill(self, preset: str) -> None:
        """A preset gives types. Heights under water, places in an array and angles are never guessed."""
        sensors = preset_sensors(preset, ANY_DEPTH)
        columns = [row["column"] for row in self.sensors]
        if len(columns) != len(sensors):
            columns = list(self.columns)[-len(sensors) :]
        if len(columns) < len(sensors):
            raise InputError(
                f"That instrument has {len(sensors)} sensors, but the file has {len(columns)} columns."
            )
        self.sensors = [
            {"column": column, "type": sensor.type} | ({"z": SURFACE} if sensor.z == SURFACE else {})
            for column, sensor in zip(columns, sensors, strict=True)
        ]

    def _column(self, given: str | int) -> str | int:
        if isinstance(given, int):
            return list(self.columns)[given - 1] if given <= len(self.columns) else given
        return next((key for key, label in self.columns.items() if label.lower() == given.lower()), given)
