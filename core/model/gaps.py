"""Make another program's energy densities finite and not negative, and say so."""

import numpy as np

from seaspec.arrays import Array


def mended(density: Array, notes: list[str]) -> Array:
    """A copy of density[..., freq, dir] with no missing or negative value; changes are added to `notes`."""
    missing = ~np.isfinite(density)
    if holes := missing[~missing.all(axis=(-2, -1))].sum():
        notes.append(f"{holes:,} missing values of energy density were taken as zero.")
    density = np.where(missing, 0, density)
    if density.min() >= 0:
        return density
    # Spectra built from a buoy's Fourier moments dip below zero.
    notes.append("Negative energy densities were set to zero, keeping the energy at each frequency.")
    positive = np.maximum(density, 0)
    wanted, total = np.maximum(density.sum(axis=-1, keepdims=True), 0), positive.sum(axis=-1, keepdims=True)
    return positive * np.divide(wanted, total, out=np.zeros_like(total), where=total > 0)
