"""Fit two opposite wave trains at each frequency of a record's Fourier transform."""

import itertools
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array, runs
from seaspec.estimation.transfer import transfer_functions
from seaspec.model.faults import CheckedRecord
from seaspec.model.instrument import InstrumentData

SEPARABLE = np.sin(2 * np.pi * 0.05)  # a spacing within 0.05 wavelengths of n/2 is blind (Goda and Suzuki)
TAPER = 0.1  # of a stretch at each end, as is usual: it keeps a regular wave at its own wavenumber


class Trains(NamedTuple):
    """Spectral densities in m²/Hz, less the sensors' noise."""

    forward: Array
    backward: Array
    unexplained: Array  # the residual of the fit
    inseparable: Array  # what the gauges measured where the spacing is blind


def fit_trains(
    instrument: InstrumentData, record: CheckedRecord, angle: float, freqs: Array, felt: Array, floor: Array
) -> Trains:
    """Fit every line of the whole record's transform at its own wavenumber, and sum them into `freqs`.

    `freqs` are the multiples of one step, `felt` (freq, sensor) says which sensors to use there, and
    `floor` is each sensor's noise density.
    """
    lines, coefficients = _transform(record, instrument.fs)
    bins = np.rint(lines / freqs[0]).astype(int) - 1
    kept = np.isin(bins, np.flatnonzero(felt.any(axis=1)))
    bins = bins[kept]
    responses, scale = _unit_responses(instrument, lines[kept], angle, felt[bins])
    measured = (coefficients[kept] * scale)[..., None]
    noise = (floor * scale**2)[..., None]

    def density(operator: Array) -> Array:
        """White noise would add to both trains alike, and so raise Kr."""
        return (np.abs(operator @ measured) ** 2 - np.abs(operator) ** 2 @ noise)[..., 0]

    def binned(values: Array) -> Array:
        return np.bincount(bins, values, len(freqs)) * lines[0] / freqs[0]

    separable = _separable(responses)
    solver = np.linalg.pinv(responses) * separable[:, None, None]
    forward, backward = density(solver).T
    sensors = np.maximum((scale > 0).sum(axis=1), 1)
    residual = density(np.eye(len(floor)) - responses @ solver).sum(axis=1) / sensors
    return Trains(*map(binned, [forward, backward, residual * separable, residual * ~separable]))


def spacing_allows(instrument: InstrumentData, angle: float, freqs: Array, felt: Array) -> Array:
    """At which of `freqs` the sensors in `felt` can tell the trains apart."""
    return _separable(_unit_responses(instrument, freqs, angle, felt)[0])


def _unit_responses(
    instrument: InstrumentData, freqs: Array, angle: float, felt: Array
) -> tuple[Array, Array]:
    """H[freq, sensor, train] at unit gain, and the factor (freq, sensor) that takes a reading there."""
    responses = transfer_functions(instrument, freqs, np.array([angle, angle + 180.0]))
    gain = np.sqrt((np.abs(responses) ** 2).mean(axis=2))
    used = felt & (gain > 1e-9)  # a velocity across the line feels only rounding
    scale = used / np.where(used, gain, 1)
    return responses * scale[..., None], scale


def _separable(responses: Array) -> Array:
    """Where some pair of sensors tells the trains apart. For two gauges the measure is |sin kΔx|."""
    best = np.zeros(len(responses))
    for one, other in itertools.combinations(responses.swapaxes(0, 1), 2):
        best = np.maximum(best, np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2)
    return best >= SEPARABLE


def _transform(record: CheckedRecord, fs: float) -> tuple[Array, Array]:
    """Frequencies, and coefficients (freq, sensor) for exp(−iωt) whose squares are spectral densities."""
    window = np.zeros(len(record.data))
    tapered = np.zeros_like(record.data)
    for start, stop in runs(record.usable):
        place = (np.arange(stop - start) + 0.5) / (stop - start)
        ramp = np.minimum(np.minimum(place, 1 - place) / TAPER, 1)
        window[start:stop] = np.sin(np.pi / 2 * ramp) ** 2
        line = np.column_stack([np.ones_like(place), place])
        stretch = record.data[start:stop]
        tapered[start:stop] = (stretch - line @ np.linalg.lstsq(line, stretch)[0]) * window[start:stop, None]
    coefficients = np.fft.rfft(tapered, axis=0).conj() * np.sqrt(2 / (fs * window @ window))
    return np.fft.rfftfreq(len(window), 1 / fs)[1:], coefficients[1:]
