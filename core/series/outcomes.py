"""What comes of estimating one record of a series."""

from dataclasses import dataclass, field

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.estimation.dirspec import dirspec
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.faults import CheckedRecord
from seaspec.model.info import STATISTICS
from seaspec.model.instrument import InstrumentData
from seaspec.qc.checks import ENOUGH_GOOD
from seaspec.qc.flags import Flag

CHOSEN = ("nfft", "fmin", "fmax")  # the settings that each record may choose for itself
NO_SPECTRUM = np.empty((0, 0), np.float32)


class NothingEstimatedError(InputError):
    """No record of a series gave a spectrum."""


@dataclass(frozen=True)
class Outcome:
    """What came of one record, as plain values."""

    flags: int
    notes: list[str]
    numbers: dict[str, float] = field(default_factory=dict)  # empty when there is no spectrum
    freq_step: float = 0.0  # Hz; 0 on a buoy's own frequencies
    xaxisdir: float = 90.0


def failure(error: Exception) -> Outcome:
    """The outcome of a record whose estimate raised this."""
    reason = str(error) if isinstance(error, InputError) else f"The estimate failed: {error!r}."
    return Outcome(int(Flag.FAILED), [reason])


def estimate_record(record: InstrumentData | None, params: EstimationParameters) -> tuple[Outcome, Array]:
    """A record's outcome and S[freq, dir]. A bad record raises nothing, so that it cannot stop the others."""
    if record is None:
        return Outcome(int(Flag.MISSING), []), NO_SPECTRUM
    try:
        spectrum, info = dirspec(record, params)
    except (ValueError, ArithmeticError) as error:
        return failure(error), NO_SPECTRUM
    assert info.record is not None and info.params is not None
    numbers = {name: getattr(info, name) for name in STATISTICS}
    numbers |= {name: getattr(info.params, name) for name in CHOSEN}
    numbers |= {"dpt": spectrum.depth or np.nan, "good_fraction": info.record.good_fraction}
    numbers |= {"first_freq": spectrum.freqs[0], "last_freq": spectrum.freqs[-1]}
    numbers = {name: float(value) for name, value in numbers.items()}
    outcome = Outcome(_flags(info.record), info.notes, numbers, record.fs / info.params.nfft, record.xaxisdir)
    return outcome, spectrum.S.astype(np.float32)


def _flags(checked: CheckedRecord) -> int:
    repairs = {fault.repaired for fault in checked.faults}
    applies = {
        Flag.REPAIRED: True in repairs,
        Flag.FAULTY: False in repairs,
        Flag.POOR: checked.good_fraction < ENOUGH_GOOD,
    }
    return sum(int(flag) for flag, does in applies.items() if does)
