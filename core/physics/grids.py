"""Frequency and direction grids: their bins, and moving energy from one to another."""

from functools import lru_cache
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError, as_array
from seaspec.limits import MAX_DIRS, MAX_FREQS, MAX_GRID_CELLS

PARTIAL_GAP = 2.5  # a gap this many times wider than any other is a sector that the grid leaves out


def check_grid_size(freqs: int, dirs: int) -> None:
    """Refuse a grid past the stated limits."""
    if freqs > MAX_FREQS or dirs > MAX_DIRS or freqs * dirs > MAX_GRID_CELLS:
        raise InputError(
            f"A grid of {freqs:,} frequencies by {dirs:,} directions is past the limit of {MAX_FREQS:,} "
            f"frequencies, {MAX_DIRS:,} directions and {MAX_GRID_CELLS:,} cells. Use a coarser grid."
        )


def as_freqs(given: Any) -> Array:
    """Checked frequencies in Hz."""
    freqs = _as_axis("freqs", given)
    if freqs[0] < 0 or np.any(np.diff(freqs) <= 0):
        raise InputError("freqs must be in Hz, not negative, and rising. Sort them and remove repeats.")
    return freqs


def as_dirs(given: Any) -> Array:
    """Checked directions in degrees, in any order."""
    return _as_axis("dirs", given)


def _as_axis(name: str, given: Any) -> Array:
    axis = np.atleast_1d(as_array(name, given))
    if axis.ndim != 1 or axis.size == 0 or not np.isfinite(axis).all():
        raise InputError(
            f"{name} must be one list of finite numbers, but it has shape {axis.shape} or a NaN."
        )
    return axis


def freq_edges(freqs: Array) -> Array:
    """Bin edges, halfway between neighbours. A lone frequency has a bin 1 Hz wide, as in wavespectra."""
    if len(freqs) == 1:
        return freqs + np.array([-0.5, 0.5])
    middles = (freqs[1:] + freqs[:-1]) / 2
    return np.concatenate([[2 * freqs[0] - middles[0]], middles, [2 * freqs[-1] - middles[-1]]])


def freq_widths(freqs: Array) -> Array:
    """Bin widths in Hz."""
    edges = freq_edges(freqs)
    return edges[1:] - edges[:-1]


def dir_bins(dirs: Array) -> tuple[Array, Array]:
    """The rising edges of the distinct direction bins, and the bin that each of `dirs` falls in.

    −180 and 180 share a bin. The edges span 360° unless the grid leaves out a sector.
    """
    distinct, bins = np.unique(np.round(dirs % 360, 9) % 360, return_inverse=True)
    gaps = np.diff(distinct, append=distinct[0] + 360)
    if len(gaps) > 1 and gaps.max() > PARTIAL_GAP * np.partition(gaps, -2)[-2]:
        first = (int(gaps.argmax()) + 1) % len(gaps)
        return freq_edges(np.append(distinct[first:], distinct[:first] + 360)), (bins - first) % len(gaps)
    return np.append(distinct[0] - gaps[-1] / 2, distinct + gaps / 2), bins


def dir_widths(dirs: Array) -> Array:
    """Bin widths in degrees; repeated directions share their bin's width."""
    return _dir_widths(np.asarray(dirs, float).tobytes()).copy()


@lru_cache(maxsize=16)
def _dir_widths(packed: bytes) -> Array:
    edges, bins = dir_bins(np.frombuffer(packed))
    return (np.diff(edges) / np.bincount(bins))[bins]


def merge_repeats(values: Array, bins: Array) -> Array:
    """Columns in the order of their bins, with those that share a bin averaged."""
    counts = np.bincount(bins)
    ordered = values[..., np.argsort(bins, kind="stable")]
    return np.add.reduceat(ordered, np.cumsum(counts) - counts, axis=-1) / counts


def regrid_freqs(density: Array, freqs: Array, new_freqs: Array) -> Array:
    """Move density[freq, ...] to new frequencies, conserving the energy that they cover."""
    first = int(np.searchsorted(freqs, new_freqs[0]))
    edges, new_edges = freq_edges(freqs), freq_edges(new_freqs)
    within = edges[first : first + len(new_edges)]
    if len(within) == len(new_edges) and (np.abs(within - new_edges) <= 1e-12 * new_edges[-1]).all():
        return density[first : first + len(new_freqs)]
    if len(new_freqs) == 1:  # no width of its own: take the density of the bin it falls in
        inside = (edges[:-1] <= new_freqs[0]) & (new_freqs[0] < edges[1:])
        return density[inside].sum(axis=0, keepdims=True)
    return _rebin(density.T, edges, new_edges).T


def regrid_dirs(density: Array, dirs: Array, new_dirs: Array) -> Array:
    """Move density[..., dir] to new directions, conserving the energy that they cover."""
    if np.array_equal(dirs, new_dirs):
        return density
    (edges, bins), (new_edges, new_bins) = dir_bins(dirs), dir_bins(new_dirs)
    circle = merge_repeats(density, bins)
    if edges[-1] - edges[0] < 360 - 1e-6:  # an empty bin closes a partial grid
        circle = np.concatenate([circle, np.zeros_like(circle[..., :1])], axis=-1)
    else:
        edges = edges[:-1]
    new_edges = new_edges - 360 * np.floor((new_edges[0] - edges[0]) / 360)
    laps = np.concatenate([edges[-1:] - 360, edges, edges + 360, edges[:2] + 720, edges[:1] + 1080])
    wrapped = np.concatenate([circle[..., -1:], circle, circle, circle[..., :1]], axis=-1)
    return _rebin(wrapped, laps[: wrapped.shape[-1] + 1], new_edges)[..., new_bins]


def _rebin(density: Array, edges: Array, new_edges: Array) -> Array:
    """Difference a monotone cubic through the cumulative energy: smooth, never negative, and exact in sum."""
    widths = np.diff(edges)
    left, right = density[..., :-1], density[..., 1:]
    between = 2 * left * (right / np.maximum(left + right, 1e-300))
    at_edges = np.concatenate([density[..., :1], between, density[..., -1:]], axis=-1)
    before = np.cumsum(density * widths, axis=-1) - density * widths
    cell = np.clip(np.searchsorted(edges, new_edges, side="right") - 1, 0, len(widths) - 1)
    t = np.clip((new_edges - edges[cell]) / widths[cell], 0, 1)
    inside = (
        density[..., cell] * (t * t * (3 - 2 * t))
        + at_edges[..., cell] * (t * (1 - t) ** 2)
        - at_edges[..., cell + 1] * (t * t * (1 - t))
    )
    energy = np.diff(before[..., cell], axis=-1) + np.diff(inside * widths[cell], axis=-1)
    covered = (new_edges[1:] > edges[0]) & (new_edges[:-1] < edges[-1])
    return np.maximum(energy, 0) * covered / np.diff(new_edges)
