"""What a layout cannot tell: no direction, a mirror image, or waves too short or too long for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import wavenumber
from seaspec.physics.grids import regrid_dirs
from seaspec.wording import spans

SAME_PLACE = 1e-4  # m
THIN = 0.01  # an array this much narrower than it is long is a line
SMALL = 1 / 30  # of a wavelength: an array smaller than this gives only a rough direction


@dataclass(frozen=True, eq=False)
class Geometry:
    """The layout of the sensors in use over some frequencies."""

    where: Array  # (freq,): the frequencies that use exactly these sensors
    nearest: float  # least and greatest distance between sensors that are apart, m; 0 if none are
    widest: float
    vectors: bool  # some sensor measures along x or y
    blind: bool  # no direction at all
    mirror: float | None  # axis angle of a line whose two sides look alike
    opposite: bool  # a wave and its opposite look alike


def geometries(instrument: InstrumentData, axis: Array, felt: Array) -> list[Geometry]:
    """One for each distinct set of sensors in felt[freq, sensor]."""
    sets = {row.tobytes(): row for row in felt}.values()
    return [_geometry(instrument.layout[:2, used].T, axis[used], (felt == used).all(axis=1)) for used in sets]


def _geometry(points: Array, axis: Array, where: Array) -> Geometry:
    offsets = (points[:, None] - points).reshape(-1, 2)
    distances = np.hypot(*offsets.T)
    apart, vectors = distances[distances > SAME_PLACE], bool(axis.any())
    sensed = [(1.0, 0.0)] * (1 in axis) + [(0.0, 1.0)] * (-1 in axis)
    lines = np.concatenate(
        [np.reshape(sensed, (-1, 2)), offsets / apart.max() if len(apart) else offsets[:0]]
    )
    blind = len(points) < 2 or len(lines) == 0 or (len(apart) == 0 and len(set(axis)) == 1)
    mirror = None
    if not blind:
        _, extent, principal = np.linalg.svd(lines, full_matrices=False)
        if len(extent) == 1 or extent[1] < THIN * extent[0]:
            mirror = float(np.degrees(np.arctan2(principal[0, 1], principal[0, 0])).round(6) % 180)
    opposite = not blind and len(apart) == 0 and bool(axis.all())
    nearest, widest = (apart.min(), apart.max()) if len(apart) else (0.0, 0.0)
    return Geometry(where, nearest, widest, vectors, blind, mirror, opposite)


def share_ambiguous(spreading: Array, dirs: Array, layouts: Sequence[Geometry]) -> Array:
    """Split energy evenly between directions that the layout cannot tell apart, so as to claim no more."""
    spreading = spreading.copy()
    for layout in layouts:
        rows = spreading[layout.where]
        if layout.blind:
            rows[:] = 1 / len(dirs)
        elif layout.mirror is not None or layout.opposite:
            twins = dirs + 180 if layout.mirror is None else 2 * layout.mirror - dirs
            rows = (rows + regrid_dirs(rows, twins, dirs)) / 2
        spreading[layout.where] = rows
    return spreading


def geometry_notes(
    instrument: InstrumentData, freqs: Array, energy: Array, layouts: list[Geometry]
) -> list[str]:
    """Say where the layout falls short. `energy` is each frequency's share of the total."""
    wavelength = 2 * np.pi / wavenumber(2 * np.pi * freqs, instrument.depth)
    limits: dict[str, Array] = {}
    for layout in layouts:
        for sentence, applies in _limits(layout, wavelength, instrument.xaxisdir):
            limits[sentence] = limits.get(sentence, False) | (layout.where & applies)
    notes = []
    for sentence, where in limits.items():
        share = energy[where].sum()
        if where.all():
            notes.append(sentence[0].upper() + sentence[1:])
        elif share >= 0.005:
            notes.append(f"At {spans(freqs, where)} ({share:.0%} of the energy) {sentence}")
    return notes


def _limits(layout: Geometry, wavelength: Array, xaxisdir: float) -> Iterator[tuple[str, Array | bool]]:
    """Each shortcoming as the end of a sentence, and where it applies."""
    bearing = round(xaxisdir - (layout.mirror or 0)) % 180
    array = bool(layout.widest) and not layout.vectors
    yield (
        "one sensor, or several alike at one place, gives S(f) but no direction: "
        "the energy is spread evenly around the circle.",
        layout.blind,
    )
    yield (
        f"the sensors lie or measure along one line ({bearing}° to {bearing + 180}°), which leaves a mirror "
        "ambiguity: the energy is split evenly between its two sides.",
        layout.mirror is not None,
    )
    yield (
        "only horizontal motion is measured, which leaves a 180° ambiguity: "
        "the energy is split evenly between opposite directions.",
        layout.opposite,
    )
    yield (
        f"the array aliases: its closest sensors, {layout.nearest:.3g} m apart, are more than half a "
        "wavelength apart, so false directions can appear.",
        array & (layout.nearest > wavelength / 2),
    )
    yield (
        f"the array, {layout.widest:.3g} m across, is too small to resolve waves over {1 / SMALL:.0f} times "
        "as long, so their spread is unreliable.",
        array & (layout.widest < SMALL * wavelength),
    )
