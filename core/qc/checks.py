"""Check a record before it is analysed, in the spirit of QARTOD, and repair what can be repaired."""

import numpy as np

from seaspec.arrays import Array, covered, runs
from seaspec.errors import InputError
from seaspec.model.faults import CheckedRecord, Fault
from seaspec.model.instrument import InstrumentData
from seaspec.qc.interpolation import bridge_straight, bridge_waves
from seaspec.qc.screening import Findings, any_of, examine

ENOUGH_GOOD = 0.9  # a record with a smaller share of good samples is called poor
# Each kind of fault, and what a note calls one and several of them.
KINDS = {
    "missing": ("gap of missing values", "gaps of missing values"),
    "flagged": ("stretch flagged by the instrument", "stretches flagged by the instrument"),
    "clipping": ("clipped crest or trough", "clipped crests or troughs"),
    "flat line": ("flat line", "flat lines"),
    "spike": ("spike", "spikes"),
    "mean shift": ("mean shift", "mean shifts"),
}
KEPT_WITHOUT_REPAIR = ("spike", "clipping")  # these are still readings, so the user may insist on them


def check_record(
    instrument: InstrumentData, *, repair: bool = True, start: float | None = None, end: float | None = None
) -> CheckedRecord:
    """Cut out the stretch from `start` to `end` seconds, find its faults and bridge the short ones.

    Longer faults are marked unusable. Without `repair`, spikes and clipping are reported but stay as they
    are, and every other fault is unusable. The instrument's own data are never changed.
    """
    first, last = _stretch(instrument, start, end)
    data = instrument.data[first:last]
    flagged = None if instrument.flagged is None else instrument.flagged[first:last]
    channels = np.array(data.T, order="C")
    usable, good, faults = np.ones(len(data), bool), np.ones(len(data), bool), []
    for channel, (values, name) in enumerate(zip(channels, instrument.names, strict=True)):
        findings = examine(values, name, instrument.fs, flagged)
        if findings.masks:
            channels[channel], bridged, dropped = _treat(values, findings, repair)
            usable &= ~dropped
            good &= ~any_of(findings.masks)
            for kind, mask in findings.masks.items():
                faults += [Fault(kind, channel, a, b, bool(bridged[a])) for a, b in runs(mask).tolist()]
    good_fraction = np.count_nonzero(good) / len(good)
    notes = _notes(faults, instrument, repair, good_fraction) if faults else []
    return CheckedRecord(channels.T if faults else data, usable, first, faults, float(good_fraction), notes)


def _stretch(instrument: InstrumentData, start: float | None, end: float | None) -> tuple[int, int]:
    samples, duration = len(instrument.data), instrument.duration
    if samples < 2:
        raise InputError(
            "The record has fewer than two samples. Give the instrument its data, a row a sample."
        )
    first = round(min(start or 0, duration) * instrument.fs)
    last = samples if end is None else round(min(end, duration) * instrument.fs)
    if first < 0 or last - first < 2:
        raise InputError(
            f"There is nothing to analyse from start = {start or 0:g} s to end = "
            f"{duration if end is None else end:g} s: the record runs from 0 to {duration:g} s. "
            "Choose a start before the end, inside the record."
        )
    return first, last


def _treat(values: Array, findings: Findings, repair: bool) -> tuple[Array, Array, Array]:
    """The channel made finite, which of its samples were repaired, and which cannot be used."""
    masks, nowhere = findings.masks, np.zeros(len(values), bool)
    if not repair:
        lost = [mask for kind, mask in masks.items() if kind not in KEPT_WITHOUT_REPAIR]
        return (
            bridge_straight(values, masks.get("missing", nowhere)),
            nowhere,
            np.any([nowhere, *lost], axis=0),
        )
    bad = any_of(masks)
    spans = runs(bad)
    short = covered(spans[spans[:, 1] - spans[:, 0] <= findings.longest_bridge], len(values))
    short &= ~masks.get("mean shift", nowhere)
    filled = bridge_waves(values, bad, short)
    if "clipping" in masks:  # the true value lay beyond the limit
        outward = (filled - values) * (values - filled.mean()) > 0
        filled = np.where(masks["clipping"] & ~outward, values, filled)
    # Long faults stay as recorded, so that a plot shows why their segments were dropped.
    return np.where(short | masks.get("missing", nowhere), filled, values), short, bad & ~short


def _notes(faults: list[Fault], instrument: InstrumentData, repair: bool, good_fraction: float) -> list[str]:
    groups: dict[tuple[str, bool], list[Fault]] = {
        (kind, done): [] for kind in KINDS for done in (True, False)
    }
    for fault in faults:
        groups[fault.kind, fault.repaired].append(fault)
    notes = [_note(group, instrument, repair) for group in groups.values() if group]
    if good_fraction < ENOUGH_GOOD:
        notes.insert(
            0,
            f"Poor record: only {int(100 * good_fraction)} % of the samples are good, under the "
            f"{100 * ENOUGH_GOOD:.0f} % that a trustworthy spectrum needs.",
        )
    return notes


def _note(alike: list[Fault], instrument: InstrumentData, repair: bool) -> str:
    kind, spans = alike[0].kind, {(fault.start, fault.stop) for fault in alike}
    names = sorted({instrument.names[fault.channel] for fault in alike})
    where = ", ".join(names) if len(names) <= 4 else f"{len(names)} channels"
    samples, several = sum(stop - start for start, stop in spans), len(spans) > 1
    found = f"{len(spans):,} {KINDS[kind][several]} in {where}"
    if kind != "mean shift":
        found += f" ({samples:,} sample{'s' * (samples > 1)})"
    if alike[0].repaired:
        return f"Repaired {found} by interpolation."
    if not repair and kind in KEPT_WITHOUT_REPAIR:
        return f"Found {found}, left in because repair is off."
    return f"Left out the segments that touch {found}."
