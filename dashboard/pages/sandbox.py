"""Sandbox: make a sea, measure it with an imaginary instrument, and see what each method recovers."""

from contextlib import suppress
from typing import Any

from seaspec.dashboard.downloads import Download, bundle_downloads, zipped
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.figures import FIGURES
from seaspec.dashboard.pages.sensors import Rows, SensorTable
from seaspec.dashboard.plots.curves import TRUTH
from seaspec.dashboard.plots.sea import SeaSurface
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.experiment import Outcome
from seaspec.dashboard.state.settings import (
    CUSTOM,
    DEFAULTS,
    LOOK,
    MOST_SYSTEMS,
    SANDBOX,
    SCENES,
    SYSTEM_KEYS,
    Values,
    look_of,
)
from seaspec.errors import InputError
from seaspec.estimation.methods import METHODS
from seaspec.estimation.parameters import SETTINGS
from seaspec.io.records import record_files
from seaspec.progress import Progress

SEAS = {key: scene["label"] for key, scene in SCENES["sea"].items()}


class Sandbox(Page[Outcome]):
    """Results follow the controls."""

    uses, template = (*SANDBOX, *LOOK), "sandbox.html"
    seas, most_systems = SEAS, MOST_SYSTEMS

    def __init__(self, context: Context) -> None:
        self._visitor, self._system = (visitor := context.visitor), 1
        self.plots = {name: FIGURES[name].make() for name in ("polars", "spectrum", "spreading", "signals")}
        self.plots["spectrum"].on_tap(
            lambda freq: visitor.act(lambda: visitor.change(probe=round(max(freq, 0), 4)))
        )
        self.sea, self._table = SeaSurface(), SensorTable(self._edited, experiment.MOST_SENSORS)

    @property
    def parts(self) -> dict[str, Any]:
        return {"sensors": self.table}

    @property
    def system(self) -> int:
        """The wave system whose controls are shown."""
        return min(self._system, self._visitor.values["systems"])

    @property
    def table(self) -> SensorTable:
        """The sensors as the settings have them now, which may be ahead of the plots."""
        with suppress(InputError):  # the job will say so, and put the settings back
            sensors = experiment.sensors_of(self._visitor.values)
            self._table.rows = [dict(zip(("type", "x", "y", "z"), each, strict=True)) for each in sensors]
        return self._table

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Outcome:
        return experiment.run(values, tuple(METHODS), progress)

    def show(self, values: Values, result: Outcome) -> None:
        for name, plot in self.plots.items():
            FIGURES[name].show(plot, result, look_of(values))
        self.plots["spectrum"].point_at(result.probe)
        self.sea.show(result.truth, result.record, result.experiment.seed)

    def downloads(self, result: Outcome) -> list[Download]:
        def record() -> bytes:
            return zipped(
                dict(zip(("sandbox.csv", "sandbox.toml"), record_files(result.record), strict=True))
            )

        spectra = {TRUTH: result.truth} | {name: spectrum for name, (spectrum, _) in result.estimates.items()}
        whole = Download("The record and its setup file · .zip", "sandbox_record.zip", record)
        return [whole, *bundle_downloads("sandbox", spectra)]

    def on_preset(self, _: str, key: str) -> None:
        usual = {name: DEFAULTS[name] for n in range(MOST_SYSTEMS) for name in _names(n + 1)}
        self._visitor.change(**usual | {"probe": None} | SCENES["sea"][key]["settings"])

    def on_choose(self, number: str, _: str) -> None:
        self._system = max(int(number), 1)

    def on_add(self, *_: str) -> None:
        self._visitor.change(systems=self._visitor.values["systems"] + 1)
        self._system = self._visitor.values["systems"]

    def on_remove(self, *_: str) -> None:
        values, count = self._visitor.values, self._visitor.values["systems"]
        moved = {
            name: values[later]
            for n in range(self.system, count)
            for name, later in zip(_names(n), _names(n + 1), strict=True)
        }
        self._visitor.change(**moved, **{name: DEFAULTS[name] for name in _names(count)}, systems=count - 1)

    def on_send(self, *_: str) -> None:
        kept = {"method": self._visitor.values["method"], "nfft": self._visitor.values["segment"]}
        self._visitor.change(**SETTINGS | kept, page="analyse", example="sandbox")

    def _edited(self, rows: Rows) -> None:
        changes = {"instrument": CUSTOM, "sensors": experiment.sensors_text(rows), "size": 1}
        experiment.sensors_of({**self._visitor.values, **changes})  # refuses what cannot be read
        self._visitor.change(**changes)


def _names(system: int) -> list[str]:
    return [f"{key}{system}" for key in SYSTEM_KEYS]
