"""What a lesson does with its simulated sea. Each study gives a Recovery, so the usual figures serve all."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import param

from seaspec.arrays import Array
from seaspec.assessment.assess import check_setup
from seaspec.dashboard.state.experiment import Recovery, simulate
from seaspec.dashboard.state.fields import choice
from seaspec.errors import InputError
from seaspec.estimation import cross_spectra
from seaspec.estimation.dirspec import Estimate, compare
from seaspec.estimation.flume.reflection import reflection
from seaspec.estimation.parameter_types import Number
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.buoy_moments import BuoyMoments, coefficients, turned
from seaspec.model.instrument import InstrumentData
from seaspec.model.partitioning import FoundSystem, wave_systems
from seaspec.model.reflection import Reflection
from seaspec.model.spectrum import SpectralMatrix, infospec
from seaspec.model.spreading import misplaced_energy
from seaspec.synthesis.makesea import sea_spectrum
from seaspec.synthesis.reconstruct import reconstruct

COMPASS_ERROR = 20  # degrees
BAND_WIDTH = 0.01  # Hz, of a published spectrum
PUBLISHED_BAND = (0.03, 0.4)  # Hz
REBUILT = "Rebuilt"
MISTAKES = {
    "none": "None",
    "flip": "Last sensor's sign flipped",
    "compass": f"Compass {COMPASS_ERROR}° out",
    "unit": "Velocities in cm/s",
    "depth": "Depth doubled",
}


class StudySettings(param.Parameterized):
    """Settings that only lessons have."""

    mistake = choice(MISTAKES, label="Mistake in the setup")
    kr: Any = Number(0.5, bounds=(0, 1), softbounds=(0, 0.9), step=0.05, label="Reflection Kr")
    reported = choice(
        {"three": "Hs, Tp and direction", "four": "Those and the spread"}, label="The model reports"
    )


@dataclass(frozen=True, eq=False)
class WrongSetup(Recovery):
    """The record, analysed with a mistake in its setup."""

    findings: list[str]


@dataclass(frozen=True, eq=False)
class Wall(Recovery):
    """The sea in front of a wall along x = 0."""

    kr: float
    incident: SpectralMatrix  # the true one
    separated: Reflection


@dataclass(frozen=True, eq=False)
class Published(Recovery):
    """What a buoy's operator would publish of the record, and the estimates from that alone."""

    moments: BuoyMoments


@dataclass(frozen=True, eq=False)
class Partitioned(Recovery):
    """What a wave model would report of the sea, and the spectrum rebuilt from that."""

    partitions: list[FoundSystem]
    has_spreads: bool


def wrong_setup(found: Recovery, options: StudySettings) -> WrongSetup:
    """Make the chosen mistake, estimate again, and check the setup."""
    record = _mistaken(found.record, options.mistake)
    fields = _with_estimates(found, _estimate(record, found), record=record)
    return WrongSetup(**fields, findings=check_setup(record, EstimationParameters()))


def _mistaken(record: InstrumentData, mistake: str) -> InstrumentData:
    match mistake:
        case "flip":
            return record.replace(data=np.column_stack([record.data[:, :-1], -record.data[:, -1]]))
        case "compass":
            return record.replace(xaxisdir=record.xaxisdir + COMPASS_ERROR)
        case "unit":
            is_velocity = np.isin(record.datatypes, ["velx", "vely", "velz", "beam"])
            return record.replace(data=record.data * np.where(is_velocity, 100, 1))
        case "depth":
            return record.replace(depth=2 * record.depth)
    return record


def wall(found: Recovery, options: StudySettings) -> Wall:
    """By images: a gauge reads the open sea at its own place, plus Kr times that at its mirror image."""
    experiment = found.experiment
    if not set(found.record.datatypes) <= {"elev", "pres"}:
        raise InputError("The wall study needs a line of wave gauges or pressure sensors.")
    images = tuple(sensor._replace(x=-sensor.x) for sensor in experiment.sensors)
    incident, doubled = simulate(replace(experiment, sensors=experiment.sensors + images))
    direct, mirrored = np.hsplit(doubled.data, 2)
    record = found.record.replace(data=direct + options.kr * mirrored)
    returning = [replace(system, direction=-system.direction) for system in experiment.systems]
    reflected = sea_spectrum(returning, experiment.depth, incident.freqs, incident.dirs)
    truth = incident.replace(S=incident.S + options.kr**2 * reflected.S)
    found = replace(found, truth=truth, true=infospec(truth))
    fields = _with_estimates(found, _estimate(record, found), record=record)
    return Wall(**fields, kr=options.kr, incident=incident, separated=reflection(record))


def published(found: Recovery, _: StudySettings) -> Published:
    """Reduce a displacement buoy's record to S(f) and four moments, and estimate from those."""
    record = found.record
    if record.datatypes != ["elev", "dspx", "dspy"]:
        raise InputError('The published study needs instrument = "buoy".')
    nfft = 2 * round(record.fs / BAND_WIDTH / 2)
    segments = cross_spectra.split(record.data, np.ones(len(record.data), bool), record.fs, nfft)
    band = slice(*np.searchsorted(segments.freqs, np.add(PUBLISHED_BAND, BAND_WIDTH / 2)))
    cross = segments.cross(band)
    heave, east, north = cross.diagonal(axis1=1, axis2=2).real.T
    first = (cross[:, 1, 0].imag + 1j * cross[:, 2, 0].imag) / np.sqrt(heave * (east + north))
    second = (east - north + 2j * cross[:, 1, 2].real) / (east + north)
    as_bearings = turned(first, second, record.xaxisdir + 180, sense=-1)
    moments = BuoyMoments(segments.freqs[band], heave, **coefficients(*map(_rounded, as_bearings)))
    return Published(**_with_estimates(found, compare(moments, methods=[*found.estimates])), moments=moments)


def _rounded(moment: Array) -> Array:
    """To the digits that are published: a hundredth in length and a degree in angle."""
    return np.abs(moment).round(2) * np.exp(1j * np.radians(np.angle(moment, deg=True).round()))


def partitioned(found: Recovery, options: StudySettings) -> Partitioned:
    """Split the true spectrum as a wave model does, and rebuild it from the partitions."""
    partitions = wave_systems(found.truth)
    has_spreads = options.reported == "four"
    rows = [(each.hsig, each.tp, each.direction, each.spread if has_spreads else 0) for each in partitions]
    rebuilt = reconstruct(rows, found.truth.freqs)
    assert isinstance(rebuilt, SpectralMatrix)
    fields = _with_estimates(found, {REBUILT: (rebuilt, infospec(rebuilt))})
    return Partitioned(**fields, partitions=partitions, has_spreads=has_spreads)


def _estimate(record: InstrumentData, like: Recovery) -> dict[str, Estimate]:
    return compare(record, EstimationParameters(nfft=like.first[0].attrs["nfft"]), methods=[*like.estimates])


def _with_estimates(found: Recovery, estimates: dict[str, Estimate], **changes: Any) -> dict[str, Any]:
    """The fields of a Recovery whose estimates are replaced."""
    misplaced = {name: misplaced_energy(found.truth, spectrum) for name, (spectrum, _) in estimates.items()}
    return vars(found) | {"estimates": estimates, "misplaced": misplaced} | changes


# By the names that a lesson's front matter gives them.
STUDIES: dict[str, Callable[[Recovery, StudySettings], Recovery]] = {
    "plain": lambda found, _: found,
    "mistake": wrong_setup,
    "wall": wall,
    "published": published,
    "partitions": partitioned,
}
