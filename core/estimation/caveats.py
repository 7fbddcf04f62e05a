"""Notes on what weakens an estimate: a short record, poor sensors for energy, an unstated current."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.cross_spectra import Segments
from seaspec.estimation.gains import Channels, shares
from seaspec.model.faults import CheckedRecord
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import group_speed, wavenumber
from seaspec.wording import spans

CURRENT_MATTERS = 0.05  # a current that changes the wavenumber by this share biases the estimate


def segment_notes(segments: Segments, record: CheckedRecord, fs: float, peak: int) -> list[str]:
    """Too few segments, too coarse a resolution, or samples that fit in no segment."""
    _, sensors, count = segments.coefficients.shape
    notes = []
    if count < 6:
        notes.append(
            f"Only {count} segment{'s' * (count > 1)} could be averaged, so the spectrum is noisy. "
            "A longer record or a smaller nfft would steady it."
        )
    if count < sensors:
        notes.append(
            f"There are more sensors ({sensors}) than segments ({count}), so the cross-spectra are singular. "
            "Their diagonal was raised to invert them, which broadens the spread."
        )
    if peak < 5:
        notes.append(
            f"Frequencies are {segments.freqs[0]:.2g} Hz apart, which is coarse at the peak: Tp is rough."
        )
    left = int(record.usable.sum()) - segments.covered
    if left > 0.1 * len(record.usable):
        notes.append(f"{left / fs:.0f} s of good data did not fill a whole segment and were not used.")
    return notes


def energy_notes(freqs: Array, density: Array, weights: Array, channels: Channels, clear: Array) -> list[str]:
    """Say when S(f) rests on noise, or on horizontal motion."""
    notes = []
    if not clear.any():
        notes.append("No waves stand above the sensors' noise, so the spectrum shows little but noise.")
    horizontal = weights[:, channels.axis != 0].sum(axis=1) > 0
    if shares(density)[horizontal].sum() >= 0.005:
        one_way = np.abs(weights @ channels.axis)[horizontal].max() > 0.5
        caveat = " along one axis, taking the waves to come equally from all sides: Hs is rough" * bool(
            one_way
        )
        notes.append(f"At {spans(freqs, horizontal)} the energy comes from horizontal motion{caveat}.")
    return notes


def current_notes(
    instrument: InstrumentData, record: CheckedRecord, freqs: Array, energy: Array, reachable: Array
) -> list[str]:
    """Report the current allowed for, or a measured one that should be."""
    if instrument.current is not None:
        u, v = instrument.current
        blocked = np.logical_not(reachable.all(axis=1))
        against = f" At {spans(freqs, blocked)} it blocks waves heading into it." if blocked.any() else ""
        return [f"Wavenumbers allow for a current of ({u:.2f}, {v:.2f}) m/s along x and y.{against}"]
    types = np.array(instrument.datatypes)
    u, v = (
        record.data[:, types == name][record.usable].mean() if name in types else 0
        for name in ("velx", "vely")
    )
    if u == v == 0:
        return []
    speed = float(np.hypot(u, v))
    shift = (
        speed * energy @ (1 / group_speed(wavenumber(2 * np.pi * freqs, instrument.depth), instrument.depth))
    )
    if shift < CURRENT_MATTERS:
        return []
    return [
        f"The velocities show a mean current of {speed:.2f} m/s, which can change wavelengths by "
        f"{shift:.0%} and bias Hs and direction. To allow for it, set current = [{u:.2f}, {v:.2f}]."
    ]
