"""Hold a record against what waves can do, as soon as it is read. A wrong unit or depth shows here."""

import math
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import GRAVITY, wavenumber
from seaspec.physics.sensors import SENSOR_TYPES, Wave
from seaspec.qc.detectors import ABSURD
from seaspec.qc.plausibility import date_notes, height_notes
from seaspec.qc.scales import measure_scales

MOST_SAMPLES = 1 << 15  # that are looked at, from the middle of the record
FEWEST_SAMPLES = 256
# Standard deviations that no sea reaches: water at the crest of the highest measured seas moves at about
# 10 m/s, and a wave breaks before it falls at g or slopes at 30°.
LARGEST_SWING = {"m/s": 5.0, "m/s²": GRAVITY, "m/m": 0.5}
# The factor by which velocities may differ from linear theory through calibration, steepness and a little
# reflection; and the smaller one within which they confirm it.
DISAGREEMENT, AGREEMENT = 1.3, 1.1
LEAST_COHERENCE = 0.3  # of velocity with pressure; with less, the record is mostly noise or standing waves
LONGEST_PERIOD = 25.0  # s; slower motion is not free waves
NOISE_PERIOD = 5  # samples; the median period of white noise is 4, and noise has no steepness
SPIKE = 4.0  # robust standard deviations, at which a channel is clipped
LINES_IN_BAND = 8  # periodogram lines averaged, so that noise is incoherent


class Orbits(NamedTuple):
    """A pressure gauge and a current meter at one place, in the bands that hold most of the energy."""

    omega: Array  # rad/s
    pressure: Array  # variance in each band, m²
    coherent: float  # variance of the velocity in phase with the pressure, which spreading lowers
    total: float  # all its variance, which noise raises
    heights: tuple[float, float]  # of the gauge and the meter above the bed
    current: float  # m/s

    def misfit(self, depth: float) -> float:
        """The factor by which the velocities exceed what the pressure implies in this depth; 1 if they fit.

        In linear waves u/p = (σ·cosh kz_u / sinh kh) / (cosh kz_p / cosh kh), whatever their direction.
        """
        k = wavenumber(self.omega, depth)
        gauge, meter = (Wave(self.omega, self.omega, k, np.zeros(1), z, depth) for z in self.heights)
        with np.errstate(all="ignore"):
            expected = self.pressure @ (self.omega * meter.horizontal / gauge.pressure) ** 2
            low, high = np.sqrt(self.coherent / expected), np.sqrt(self.total / expected)
        doppler = 1 + self.current * np.average(k / self.omega, weights=self.pressure)
        factor = np.clip(1, low / doppler, high * doppler)
        return float(factor) if 0 < factor < math.inf else 1.0

    def fits(self, depth: float, tolerance: float) -> bool:
        """Whether the misfit in this depth is within a factor of `tolerance`."""
        return 1 / tolerance <= self.misfit(depth) <= tolerance


def record_notes(record: InstrumentData) -> list[str]:
    """Notes on whatever in a record no sea could do, each with the likely cause."""
    notes = [] if record.time is None else date_notes(record.time.timestamp())
    return notes + (_size_notes(record) or _orbit_notes(record))


def measure_orbits(record: InstrumentData) -> Orbits | None:
    """The record's first gauge and current meter, or None if it has no such pair with waves in common."""
    try:
        gauge, east, north = map(list(record.datatypes).index, ("pres", "velx", "vely"))
    except ValueError:
        return None
    layout, data = record.layout, _middle(record.data)[:, [gauge, east, north]]
    is_one_place = (layout[:, east] == layout[:, north]).all() and not np.ptp(
        layout[:2, [gauge, east]], 1
    ).any()
    pressure, *velocities = channels = [_cleaned(values, record.fs) for values in data.T]
    if not is_one_place or not all(channel.swing for channel in channels):
        return None
    freqs = np.fft.rfftfreq(len(data), 1 / record.fs)
    waves = freqs > 1 / LONGEST_PERIOD
    lines = pressure.lines[waves]
    power = _bands(np.abs(lines) ** 2)
    if not power.any():
        return None
    strong = power > power.max() / 10
    in_phase = sum(_bands((lines.conj() * each.lines[waves]).real)[strong] ** 2 for each in velocities)
    coherent = float((in_phase / power[strong]).sum())
    total = float(sum(_bands(np.abs(each.lines[waves]) ** 2)[strong].sum() for each in velocities))
    if not coherent > LEAST_COHERENCE * total:
        return None
    omega = 2 * np.pi * _bands(freqs[waves] * np.abs(lines) ** 2)[strong] / power[strong]
    current = math.hypot(*(each.mean for each in velocities))
    current = current if current < LARGEST_SWING["m/s"] else 0.0  # a larger one is in another unit
    return Orbits(omega, power[strong], coherent, total, (layout[2, gauge], layout[2, east]), current)


def _orbit_notes(record: InstrumentData) -> list[str]:
    orbits = measure_orbits(record)
    if orbits is None or orbits.fits(record.depth, DISAGREEMENT):
        return []
    factor = float(f"{orbits.misfit(record.depth):.2g}")
    return [
        f"The pressure and the velocities disagree: the velocities are {factor:g} times "
        f"what the pressure implies in {record.depth:.3g} m of water. Check the unit of each, the depth and "
        "z. Strong reflection can also do this."
    ]


def _size_notes(record: InstrumentData) -> list[str]:
    """A note on the first channel that is too large. Pressure and sway are never larger than the waves."""
    for name, kind, values in zip(record.names, record.datatypes, _middle(record.data).T, strict=True):
        unit, channel = SENSOR_TYPES[kind].unit, _cleaned(values, record.fs)
        cause = f"a wrong unit for {name!r}, which was read in {unit}"
        if channel.swing > LARGEST_SWING.get(unit, math.inf):
            return [f"Waves cannot swing by {channel.swing:.3g} {unit} (rms). The likely cause is {cause}."]
        if unit == "m" and channel.swing:
            period = _median_period(channel, record.fs)
            depth = record.depth if kind in ("elev", "pres") else None  # in shallow water, sway exceeds heave
            if notes := height_notes(
                channel.height, period, depth, causes=f"{cause}, or a wrong fs or depth"
            ):
                return notes
    return []


class _Channel(NamedTuple):
    """A channel without its faults and its trend."""

    mean: float
    swing: float  # the standard deviation of its waves; zero if it cannot be told
    values: Array

    @property
    def height(self) -> float:
        return 4 * self.swing

    @property
    def lines(self) -> Array:
        return np.fft.rfft(self.values * np.hanning(len(self.values)))


def _cleaned(values: Array, fs: float) -> _Channel:
    is_known = np.abs(values) < ABSURD
    known = values[is_known]
    if len(known) < max(FEWEST_SAMPLES, len(values) / 2):
        return _Channel(0.0, 0.0, known)
    mean, scale = float(np.median(known)), measure_scales(known, fs).wave_core
    places = np.flatnonzero(is_known) / len(values) - 0.5
    slope = np.median(known[len(known) // 2 :]) - np.median(known[: len(known) // 2])
    waves = np.zeros(len(values))
    waves[is_known] = (known - mean - 2 * slope * places).clip(-SPIKE * scale, SPIKE * scale)
    return _Channel(mean, min(scale, float(waves[is_known].std())), waves)


def _middle(data: Array) -> Array:
    start = max(len(data) - MOST_SAMPLES, 0) // 2
    return data[start : start + MOST_SAMPLES]


def _bands(lines: Array) -> Array:
    return lines[: len(lines) // LINES_IN_BAND * LINES_IN_BAND].reshape(-1, LINES_IN_BAND).sum(axis=1)


def _median_period(channel: _Channel, fs: float) -> float | None:
    """The period that halves the variance, which noise shortens less than a mean period."""
    variance = np.cumsum(np.abs(channel.lines) ** 2)
    samples = len(channel.values) / max(int(np.searchsorted(variance, variance[-1] / 2)), 1)
    return samples / fs if samples > NOISE_PERIOD else None
