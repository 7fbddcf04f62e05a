"""A made-up sea, an imaginary instrument, and what the methods make of its record."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.cache import shared
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.settings import CUSTOM, SYSTEM_KEYS, Values
from seaspec.errors import InputError, as_number
from seaspec.estimation.dirspec import Estimate, compare, spreading_from_exact
from seaspec.estimation.parameters import EstimationParameters
from seaspec.io.records import SURFACE
from seaspec.model.info import Info
from seaspec.model.instrument import InstrumentData
from seaspec.model.spectrum import SpectralMatrix, infospec, interpspec
from seaspec.model.spreading import misplaced_energy
from seaspec.progress import Progress
from seaspec.synthesis.instruments import preset_instrument
from seaspec.synthesis.makesea import WaveSystem, makesea

MOST_SENSORS = 16
MOST_VALUES = 1_000_000  # samples × sensors
Sensor = tuple[str, float, float, float | str]  # type, x, y, and z or SURFACE


@dataclass(frozen=True)
class Experiment:
    """All that decides a simulated record."""

    systems: tuple[WaveSystem, ...]
    sensors: tuple[Sensor, ...]
    depth: float
    fs: float
    ndat: int
    noise: float
    seed: int

    @classmethod
    def of(cls, values: Values) -> "Experiment":
        """From the Sandbox's settings."""
        sensors, ndat = sensors_of(values), round(values["minutes"] * 60 * values["fs"])
        if ndat * len(sensors) > MOST_VALUES:
            raise InputError(
                f"That record would hold {ndat * len(sensors):,} values, and the Sandbox stops at "
                f"{MOST_VALUES:,}. Shorten it, lower the sample rate or use fewer sensors."
            )
        systems = tuple(_system(values, n + 1) for n in range(values["systems"]))
        return cls(
            systems, sensors, values["water"], values["fs"], ndat, values["noise"] / 100, values["seed"]
        )

    @property
    def instrument(self) -> InstrumentData:
        """The instrument, without data."""
        layout = np.transpose([(x, y, self.depth if z == SURFACE else z) for _, x, y, z in self.sensors])
        return InstrumentData(
            layout=layout, datatypes=[s[0] for s in self.sensors], depth=self.depth, fs=self.fs
        )


def _system(values: Values, number: int) -> WaveSystem:
    own = {key: values[f"{key}{number}"] for key in SYSTEM_KEYS}
    return WaveSystem(direction=own.pop("from"), **own)


def sensors_of(values: Values) -> tuple[Sensor, ...]:
    """The chosen instrument's sensors, stretched to the chosen size."""
    if values["instrument"] == CUSTOM:
        sensors = _parse_sensors(values["sensors"])
    else:
        preset = preset_instrument(values["instrument"], values["water"])
        places = zip(preset.datatypes, preset.layout.T.tolist(), strict=True)
        sensors = [(kind, x, y, SURFACE if z == preset.depth else round(z, 6)) for kind, (x, y, z) in places]
    size = values["size"]
    return tuple((kind, round(x * size, 6), round(y * size, 6), z) for kind, x, y, z in sensors)


def _parse_sensors(text: str) -> list[Sensor]:
    rows = [row.split(",") for row in text.split(";") if row]
    if not 1 <= len(rows) <= MOST_SENSORS or any(len(row) != 4 for row in rows):
        raise InputError(f"The Sandbox takes 1 to {MOST_SENSORS} sensors, each with a type, x, y and z.")
    return [
        (
            kind,
            as_number(f"x of sensor {n}", x),
            as_number(f"y of sensor {n}", y),
            SURFACE if z.lower() == SURFACE else as_number(f"The height of sensor {n} (or 'surface')", z),
        )
        for n, (kind, x, y, z) in enumerate(rows, 1)
    ]


def sensors_text(rows: list[dict[str, Any]]) -> str:
    """The `sensors` setting for the rows of the sensor editor."""
    cells = ([row.get("type"), row.get("x", 0), row.get("y", 0), row.get("z", "")] for row in rows)
    return ";".join(",".join(map(as_text, row)) for row in cells)


@shared
def simulate(experiment: Experiment) -> tuple[SpectralMatrix, InstrumentData]:
    """The true spectrum and the record."""
    return makesea(
        experiment.systems,
        instrument=experiment.instrument,
        ndat=experiment.ndat,
        noise=experiment.noise,
        seed=experiment.seed,
    )


@dataclass(frozen=True, eq=False)
class Outcome:
    """An experiment, run."""

    experiment: Experiment
    truth: SpectralMatrix
    true: Info
    record: InstrumentData
    estimates: dict[str, Estimate]
    misplaced: dict[str, float]
    probe: float  # Hz
    dirs: Array  # axis angles of the next two
    true_spreading: Array  # at the probe
    exact: dict[str, Array]  # what each method makes of error-free cross-spectra there

    @property
    def first(self) -> Estimate:
        """Any one estimate, for what the methods share."""
        return next(iter(self.estimates.values()))


def run(values: Values, methods: tuple[str, ...], progress: Progress | None = None) -> Outcome:
    """Simulate the Sandbox's settings, and estimate by each method."""
    experiment = Experiment.of(values)
    truth, record = simulate(experiment)
    estimates, misplaced = _estimates(experiment, values["segment"], methods, progress=progress)
    true, dirs = infospec(truth), next(iter(estimates.values()))[0].dirs
    probe = 1 / true.tp if values["probe"] is None else float(np.clip(values["probe"], *truth.freqs[[0, -1]]))
    row = interpspec(truth, dirs=dirs).S[np.abs(truth.freqs - probe).argmin()] + 1e-300
    spreading = row / row.mean() / 360
    exact = {
        name: spreading_from_exact(record, probe, spreading, EstimationParameters(name)) for name in methods
    }
    return Outcome(experiment, truth, true, record, estimates, misplaced, probe, dirs, spreading, exact)


@shared
def _estimates(
    experiment: Experiment, nfft: int | None, methods: tuple[str, ...], *, progress: Progress | None = None
) -> tuple[dict[str, Estimate], dict[str, float]]:
    truth, record = simulate(experiment)
    estimates = compare(record, EstimationParameters(nfft=nfft), methods=methods, progress=progress)
    return estimates, {name: misplaced_energy(truth, spectrum) for name, (spectrum, _) in estimates.items()}
