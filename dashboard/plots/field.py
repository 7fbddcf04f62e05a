"""A spectrum as a smooth function of frequency and displayed angle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from seaspec.arrays import Array
from seaspec.dashboard.plots.look import Look
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics import grids
from seaspec.physics.conventions import axis_angle

ANGLE_STEP = 2.0
ANGLES = np.arange(0, 360, ANGLE_STEP)
SHOWN_ENERGY = {"linear": 0.96, "log": 0.998}  # the share that the plotted band must hold
Band = tuple[float, float]  # Hz


@dataclass(frozen=True, eq=False)
class Field:
    """Values on `freqs` × ANGLES, the angles being in the viewer's convention."""

    freqs: Array
    values: Array

    @classmethod
    def of(cls, spectrum: SpectralMatrix, look: Look) -> "Field":
        """The energy density of a spectrum."""
        dirs = axis_angle(look.angle(ANGLES, spectrum.xaxisdir), spectrum.xaxisdir)
        return cls(spectrum.freqs, grids.regrid_dirs(spectrum.S, spectrum.dirs, dirs))

    def at(self, freqs: Array, angles: Array) -> Array:
        """Values between the grid points; NaN outside the frequencies."""
        rows = np.interp(freqs, self.freqs, np.arange(len(self.freqs)))
        closed = np.column_stack([self.values, self.values[:, 0]])
        places = np.broadcast_arrays(rows, angles % 360 / ANGLE_STEP)
        values = map_coordinates(closed, places, order=1, mode="nearest")
        edges = grids.freq_edges(self.freqs)
        return np.where((edges[0] <= freqs) & (freqs <= edges[-1]), values, np.nan)

    def spreading(self, freq: float) -> Array:
        """D(θ) per degree on ANGLES, at the nearest frequency."""
        row = self.values[np.abs(self.freqs - freq).argmin()]
        return row / max(row.sum() * ANGLE_STEP, 1e-300)


def energy_band(spectra: Sequence[SpectralMatrix], look: Look) -> Band:
    """The frequencies worth drawing, so that a swell is not a dot on an empty disc."""
    bands = [_band(spectrum, SHOWN_ENERGY[look.colour]) for spectrum in spectra]
    return min(low for low, _ in bands), max(high for _, high in bands)


def _band(spectrum: SpectralMatrix, share: float) -> Band:
    edges = grids.freq_edges(spectrum.freqs)
    energy = np.cumsum(np.append(0, spectrum.frequency_spectrum * np.diff(edges)))
    low, high = np.interp([0.001, share], energy / energy[-1], edges) if energy[-1] > 0 else edges[[0, -1]]
    return float(max(0.85 * low, high / 100)), float(1.15 * high)
