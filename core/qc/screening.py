"""Run every test on one channel, each on what the tests before it left."""

from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.qc import detectors
from seaspec.qc.interpolation import bridge_straight
from seaspec.qc.scales import Scales, measure_scales

SHORT_SAMPLES = 3  # a fault this long is always short
SHORT_SECONDS = 5.0  # and one longer than this, or than half a wave, is otherwise long


class Findings(NamedTuple):
    """The faults of a channel."""

    masks: dict[str, Array]  # by kind; no sample has two kinds
    longest_bridge: float  # samples


def examine(values: Array, name: str, fs: float, flagged: Array | None) -> Findings:
    """Find the bad samples of a channel, or refuse one that holds no signal."""
    masks: dict[str, Array] = {}
    low, high = values.min(), values.max()
    _add(masks, "missing", detectors.missing(values, low, high))
    _refuse_dead(_good(values, masks), name, varies=not masks and low < high)
    _add(masks, "flagged", flagged)
    good = _good(values, masks)
    if len(good) < 2:
        return Findings(masks, 0)
    scales = measure_scales(good, fs)
    if masks:
        values, low, high = np.where(any_of(masks), np.nan, values), good.min(), good.max()
    _add(masks, "clipping", detectors.clipping(values, low, high, scales))
    _add(masks, "flat line", detectors.flat_lines(values, scales))
    if len(_good(values, masks)) >= 2:
        scales = _find_outliers(values, masks, fs, scales)
    return Findings(masks, max(SHORT_SAMPLES, min(scales.period / 2, SHORT_SECONDS * fs)))


def _find_outliers(values: Array, masks: dict[str, Array], fs: float, scales: Scales) -> Scales:
    for _ in range(3):  # a spike can hide its neighbour
        if masks:
            values, scales = bridge_straight(values, any_of(masks)), measure_scales(_good(values, masks), fs)
        if not _add(masks, "spike", detectors.spikes(values, scales)) or len(_good(values, masks)) < 2:
            break
    # A straight line across a long gap would pass for a level of its own, so these see only good samples.
    if len(good := _good(values, masks)) >= 2:
        shifts = detectors.mean_shifts(good, scales)
        slow = {"mean shift": shifts, "spike": detectors.wild_values(good, scales, shifts)}
        for kind, found in {kind: _in_record(found, masks) for kind, found in slow.items()}.items():
            _add(masks, kind, found)
    return scales


def _in_record(found: Array | None, masks: dict[str, Array]) -> Array | None:
    """A mask over the good samples as one over them all."""
    if found is None or not masks:
        return found
    whole = ~any_of(masks)
    whole[whole.copy()] = found
    return whole


def _refuse_dead(present: Array, name: str, varies: bool) -> None:
    if not varies and (not present.size or present.min() == present.max()):
        state = f"is constant at {present[0]:g}" if present.size else "has only missing values"
        raise InputError(
            f"Channel {name!r} {state}, so it says nothing about the waves. "
            "Leave that sensor out, or check that the right column was chosen."
        )


def _add(masks: dict[str, Array], kind: str, found: Array | None) -> bool:
    """Record the samples that are not yet known to be bad, and say whether there were any."""
    if found is None:
        return False
    new = found & ~any_of(masks) if masks else found
    if new.any():
        masks[kind] = masks.get(kind, new) | new
    return bool(new.any())


def any_of(masks: dict[str, Array]) -> Array:
    """The samples that have a fault of any kind."""
    return np.logical_or.reduce(list(masks.values()))


def _good(values: Array, masks: dict[str, Array]) -> Array:
    return values[~any_of(masks)] if masks else values
