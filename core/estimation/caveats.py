"""Notes on what weakens an estimate: a short record, poor sensors for energy, an unstated current."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.cross_spectra import Segments
from seaspec.estimation.flume.line import is_line_of_gauges
from seaspec.estimation.gains import Channels
from seaspec.model.faults import CheckedRecord
from seaspec.model.instrument import InstrumentData, velocity_axes
from seaspec.physics.dispersion import group_speed, wavenumber
from seaspec.wording import NOTABLE_SHARE, spans

FEW_SEGMENTS = 6  # with fewer, S(f) scatters by over 40 %
COARSE_PEAK = 5  # with fewer bins below the peak, one bin is a fifth of its frequency or more
UNUSED_SHARE = 0.1  # of a record: more good data than this outside all segments is worth a word
ONE_AXIS = 0.5  # x minus y among the weights of S(f): 0 for a pair, ±1 for a channel alone
CURRENT_MATTERS = 0.05  # a current that changes the wavenumber by this share biases the estimate


def segment_notes(segments: Segments, record: CheckedRecord, fs: float, peak: int) -> list[str]:
    """Too few segments, too coarse a resolution, or samples that fit in no segment."""
    _, sensors, count = segments.coefficients.shape
    notes = []
    if count < FEW_SEGMENTS:
        noun = "segment" if count == 1 else "segments"
        notes.append(
            f"Only {count} {noun} could be averaged, so the spectrum is noisy. "
            "A longer record or a smaller nfft would steady it."
        )
    if count < sensors:
        notes.append(
            f"There are more sensors ({sensors}) than segments ({count}), so the cross-spectra are singular. "
            "Their diagonal was raised to invert them, which broadens the spread."
        )
    if peak < COARSE_PEAK:
        notes.append(
            f"Frequencies are {segments.freqs[0]:.2g} Hz apart, which is coarse at the peak: Tp is rough."
        )
    unused = np.count_nonzero(record.usable) - segments.covered
    if unused > UNUSED_SHARE * len(record.usable):
        notes.append(f"{unused / fs:.0f} s of good data did not fill a whole segment and were not used.")
    return notes


def energy_notes(freqs: Array, energy: Array, weights: Array, channels: Channels, clear: Array) -> list[str]:
    """Say when S(f) rests on noise, or on horizontal motion. `energy` is each frequency's share."""
    notes = []
    if not clear.any():
        notes.append("No waves stand above the sensors' noise, so the spectrum shows little but noise.")
    horizontal = weights[:, channels.axis != 0].sum(axis=1) > 0
    if energy[horizontal].sum() >= NOTABLE_SHARE:
        note = f"At {spans(freqs, horizontal)} the energy comes from horizontal motion"
        if np.abs(weights @ channels.axis)[horizontal].max() > ONE_AXIS:
            note += " along one axis, taking the waves to come equally from all sides: Hs is rough"
        notes.append(f"{note}.")
    return notes


def flume_notes(instrument: InstrumentData) -> list[str]:
    """Point from a line of gauges to the fit that suits it."""
    if not is_line_of_gauges(instrument):
        return []
    return [
        "The gauges stand in a line. The directional methods take a wave and its reflection to be "
        "independent, and so understate the reflection near a wall or in a flume. To measure it, use "
        "seaspec.reflection, or the command seaspec reflection."
    ]


def current_notes(
    instrument: InstrumentData, record: CheckedRecord, freqs: Array, energy: Array, reachable: Array
) -> list[str]:
    """Report the current allowed for, or a measured one that should be."""
    if instrument.current is not None:
        return [_allowed_current_note(instrument.current, freqs, reachable)]
    u, v = _measured_current(instrument, record)
    speed = float(np.hypot(u, v))
    if speed == 0:
        return []
    k = wavenumber(2 * np.pi * freqs, instrument.depth)
    shift = energy @ (speed / group_speed(k, instrument.depth))
    if shift < CURRENT_MATTERS:
        return []
    return [
        f"The velocities show a mean current of {speed:.2f} m/s, which can change wavelengths by "
        f"{shift:.0%} and bias Hs and direction. To allow for it, set current = [{u:.2f}, {v:.2f}]."
    ]


def _allowed_current_note(current: tuple[float, float], freqs: Array, reachable: Array) -> str:
    u, v = current
    note = f"Wavenumbers allow for a current of ({u:.2f}, {v:.2f}) m/s along x and y."
    blocked = np.logical_not(reachable.all(axis=1))
    if blocked.any():
        note += f" At {spans(freqs, blocked)} it blocks waves heading into it."
    return note


def _measured_current(instrument: InstrumentData, record: CheckedRecord) -> Array:
    """The level flow (u, v) that best explains the mean of every velocity channel."""
    axes = velocity_axes(instrument)[:, :2].round(6)  # so that a vertical beam has no level part
    if not axes.any():
        return np.zeros(2)
    means = record.usable @ record.data / np.count_nonzero(record.usable)
    return np.linalg.lstsq(axes, means, rcond=None)[0]
