"""A made-up sea, an imaginary instrument, and what the methods make of its record."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.cache import shared
from seaspec.dashboard.plots.look import TRUTH
from seaspec.dashboard.state.fields import as_text
from seaspec.dashboard.state.scene import CUSTOM, Scene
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
BEAM = "beam"  # the one type of sensor that has ANGLES
ANGLES = ("azimuth", "tilt")
DECIMALS = 6  # of a position in metres, which an address spells out


class PlacedSensor(NamedTuple):
    """A sensor of the Sandbox. The names are those of a setup file; only a beam has the angles."""

    type: str
    x: float
    y: float
    z: float | str  # or SURFACE
    azimuth: float = 0.0
    tilt: float = 0.0


@dataclass(frozen=True)
class Experiment:
    """All that decides a simulated record."""

    systems: tuple[WaveSystem, ...]
    sensors: tuple[PlacedSensor, ...]
    depth: float
    fs: float
    ndat: int
    noise: float
    seed: int

    @classmethod
    def of(cls, scene: Scene) -> "Experiment":
        """From the Sandbox's settings."""
        sensors = sensors_of(scene)
        ndat = round(scene.minutes * 60 * scene.fs)
        if ndat * len(sensors) > MOST_VALUES:
            raise InputError(
                f"That record would hold {ndat * len(sensors):,} values, and the Sandbox stops at "
                f"{MOST_VALUES:,}. Shorten it, lower the sample rate or use fewer sensors."
            )
        systems = tuple(WaveSystem(**system.as_dict()) for system in scene.waves[: scene.systems])
        return cls(systems, sensors, scene.water, scene.fs, ndat, scene.noise / 100, scene.seed)

    @property
    def instrument(self) -> InstrumentData:
        """The instrument, without data."""
        types, x, y, z, azimuth, tilt = zip(*self.sensors, strict=True)
        layout = np.array([x, y, [self.depth if height == SURFACE else height for height in z]])
        return InstrumentData(
            layout=layout,
            datatypes=types,
            depth=self.depth,
            fs=self.fs,
            azimuth=np.array(azimuth),
            tilt=np.array(tilt),
        )


def sensors_of(scene: Scene) -> tuple[PlacedSensor, ...]:
    """The chosen instrument's sensors, stretched to the chosen size."""
    sensors = (
        parse_sensors(scene.sensors)
        if scene.instrument == CUSTOM
        else preset_sensors(scene.instrument, scene.water)
    )
    return tuple(
        each._replace(x=round(each.x * scene.size, DECIMALS), y=round(each.y * scene.size, DECIMALS))
        for each in sensors
    )


def preset_sensors(name: str, depth: float) -> list[PlacedSensor]:
    """The sensors of a typical instrument."""
    preset = preset_instrument(name, depth)
    angles: list[Any] = [] if preset.azimuth is None else [preset.azimuth, preset.tilt]
    rows = np.vstack([preset.layout, *angles]).T.tolist()
    return [
        PlacedSensor(kind, x, y, SURFACE if z == depth else round(z, DECIMALS), *rest)
        for kind, (x, y, z, *rest) in zip(preset.datatypes, rows, strict=True)
    ]


def parse_sensors(text: str) -> list[PlacedSensor]:
    """The sensors that the `sensors` setting spells."""
    rows = [row.split(",") for row in text.split(";") if row]
    if not 1 <= len(rows) <= MOST_SENSORS or any(len(row) not in (4, 6) for row in rows):
        raise InputError(f"The Sandbox takes 1 to {MOST_SENSORS} sensors, each with a type, x, y and z.")
    return [
        PlacedSensor(
            kind,
            as_number(f"x of sensor {n}", x),
            as_number(f"y of sensor {n}", y),
            SURFACE if z.lower() == SURFACE else as_number(f"The height of sensor {n} (or 'surface')", z),
            *(as_number(f"Each angle of sensor {n}", angle) for angle in angles),
        )
        for n, (kind, x, y, z, *angles) in enumerate(rows, 1)
    ]


def sensors_text(rows: list[dict[str, Any]]) -> str:
    """The `sensors` setting for the rows of the sensor editor."""

    def cells(row: dict[str, Any]) -> list[Any]:
        angles = [row.get(name, 0) for name in ANGLES] if row["type"] == BEAM else []
        return [row["type"], row.get("x", 0), row.get("y", 0), row.get("z", ""), *angles]

    return ";".join(",".join(map(as_text, cells(row))) for row in rows)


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
class Recovery:
    """An experiment's true sea, and what each method recovers of it."""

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

    @property
    def spectra(self) -> dict[str, SpectralMatrix]:
        """The truth, and then each estimate."""
        return {TRUTH: self.truth} | {name: spectrum for name, (spectrum, _) in self.estimates.items()}


def run(scene: Scene, methods: tuple[str, ...], progress: Progress | None = None) -> Recovery:
    """Simulate the Sandbox's settings, and estimate by each method."""
    experiment = Experiment.of(scene)
    truth, record = simulate(experiment)
    estimates, misplaced = _estimates(experiment, scene.segment, methods, progress=progress)
    true = infospec(truth)
    dirs = estimates[methods[0]][0].dirs
    probe = 1 / true.tp if scene.probe is None else float(np.clip(scene.probe, *truth.freqs[[0, -1]]))
    row = interpspec(truth, dirs=dirs).S[np.abs(truth.freqs - probe).argmin()] + 1e-300
    spreading = row / row.mean() / 360
    exact = {
        name: spreading_from_exact(record, probe, spreading, EstimationParameters(name)) for name in methods
    }
    return Recovery(experiment, truth, true, record, estimates, misplaced, probe, dirs, spreading, exact)


@shared
def _estimates(
    experiment: Experiment, nfft: int | None, methods: tuple[str, ...], *, progress: Progress | None = None
) -> tuple[dict[str, Estimate], dict[str, float]]:
    truth, record = simulate(experiment)
    estimates = compare(record, EstimationParameters(nfft=nfft), methods=methods, progress=progress)
    return estimates, {name: misplaced_energy(truth, spectrum) for name, (spectrum, _) in estimates.items()}
