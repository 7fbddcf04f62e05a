"""The direction grid that wavespectra needs: the whole compass, rising from north in even steps."""

import numpy as np

from seaspec.arrays import Array
from seaspec.limits import MAX_DIRS
from seaspec.physics import grids
from seaspec.physics.conventions import wrap

EVEN = 1e-3  # degrees; directions stored in single precision are even to within this
UNEVEN_STEP = 1.0  # degrees, for a grid that has no step of its own


def on_compass(density: Array, bearings: Array) -> tuple[Array, Array]:
    """density[..., dir] on an even grid in [0, 360), and that grid. Energy is conserved.

    wavespectra takes every bin to be as wide as the first, so repeated directions are merged, a
    missing sector is filled with zeros and an uneven grid is resampled.
    """
    bearings = wrap(np.round(np.asarray(bearings, dtype=float), 9))
    distinct, bins = np.unique(bearings, return_inverse=True)
    if len(distinct) == 1:  # one direction stands for them all
        return np.repeat(density.mean(axis=-1, keepdims=True), 4, axis=-1), np.arange(0.0, 360, 90)
    gaps = np.diff(distinct, append=distinct[0] + 360)
    if np.ptp(gaps) < EVEN:
        merged = (
            grids.merge_repeats(density, bins) if len(bins) > len(distinct) else density[..., bins.argsort()]
        )
        return merged, distinct
    is_sector = np.ptp(np.diff(grids.dir_bins(bearings)[0])) < EVEN
    step = gaps.min() if is_sector else min(gaps.min(), UNEVEN_STEP)
    count = min(round(360 / step), MAX_DIRS - 1)
    even = np.sort(wrap(np.round(distinct[0] + np.arange(count) * 360 / count, 9)))
    grids.check_grid_size(density.shape[-2], count)
    return grids.regrid_dirs(density, bearings, even), even
