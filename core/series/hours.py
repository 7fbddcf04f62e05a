"""Estimate many hours of a buoy's moments at once."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.dirspec import dirspec
from seaspec.estimation.methods import BUILT_IN_METHODS, ON_REQUEST
from seaspec.estimation.moments import chosen_band, spread_hours
from seaspec.estimation.parameters import EstimationParameters
from seaspec.estimation.preparation import directions
from seaspec.model.buoy_moments import BuoyMoments
from seaspec.model.info import STATISTICS
from seaspec.model.statistics import bulk_statistics
from seaspec.qc.flags import Flag
from seaspec.qc.moments import CheckedMoments, check_moments
from seaspec.series.outcomes import NO_SPECTRUM, Outcome, failure
from seaspec.wording import spans

BATCH_CELLS = 400_000  # hours × frequencies × directions of one batch: about a quarter of a second of BDM
SLOW_BATCH_HOURS = 4  # for a method that takes one hour at a time


def stacks_hours(method: str) -> bool:
    """Whether a method is known to treat each frequency alone, so that hours can share a problem."""
    return method in BUILT_IN_METHODS and method not in ON_REQUEST


def hours_in_batch(moments: BuoyMoments, params: EstimationParameters) -> int:
    """How many hours make a task that is worth sending to a worker."""
    most = max(1, BATCH_CELLS // (len(moments.freqs) * params.dres))
    return most if stacks_hours(params.method) else min(most, SLOW_BATCH_HOURS)


def estimate_hours(moments: BuoyMoments, params: EstimationParameters) -> list[tuple[Outcome, Array]]:
    """Each hour's outcome and S[freq, dir], as `dirspec` gives them."""
    checked = check_moments(moments, chosen_band(moments.freqs, params))
    if not stacks_hours(params.method):
        return [_alone(moments, checked, hour, params) for hour in range(len(moments))]
    spreading, failed = spread_hours(checked, params)
    spectra = spreading * (checked.density[..., None] * (params.dres / 360)).astype(np.float32)
    for hour in np.flatnonzero(failed.any(axis=1)):
        checked.notes[hour].append(
            f"{params.method} did not converge at {spans(checked.freqs, failed[hour])}; EMLM stands in there."
        )
    return [_outcome(moments, checked, hour, spectrum, params) for hour, spectrum in enumerate(spectra)]


def _alone(
    moments: BuoyMoments, checked: CheckedMoments, hour: int, params: EstimationParameters
) -> tuple[Outcome, Array]:
    if checked.flags[hour] & Flag.MISSING:
        return _outcome(moments, checked, hour, NO_SPECTRUM, params)
    try:
        spectrum, info = dirspec(moments[hour], params)
    except (ValueError, ArithmeticError) as error:
        return failure(error), NO_SPECTRUM
    checked.notes[hour] = info.notes
    return _outcome(moments, checked, hour, spectrum.S.astype(np.float32), params)


def _outcome(
    moments: BuoyMoments, checked: CheckedMoments, hour: int, spectrum: Array, params: EstimationParameters
) -> tuple[Outcome, Array]:
    flags, notes = checked.flags[hour], checked.notes[hour]
    if flags & Flag.MISSING:
        return Outcome(flags, notes), NO_SPECTRUM
    info = bulk_statistics(checked.freqs, directions(params), spectrum.astype(float), moments.xaxisdir)
    low, high = checked.freqs[[0, -1]].tolist()
    numbers = {name: float(getattr(info, name)) for name in STATISTICS}
    numbers |= {
        "dpt": moments.depth or np.nan,
        "fmin": low,
        "fmax": high,
        "first_freq": low,
        "last_freq": high,
    }
    return Outcome(flags, notes, numbers, xaxisdir=moments.xaxisdir), spectrum
