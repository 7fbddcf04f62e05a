"""A moving sea surface. The server sends a hundred waves once, and the browser adds them up."""

from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from seaspec import assets
from seaspec.model.instrument import InstrumentData
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics import grids
from seaspec.physics.conventions import coming_from
from seaspec.physics.dispersion import wavenumber

WAVES = 100
WAVELENGTHS = 5  # across the picture


class SeaSurface(JSComponent):
    """The sea from above, north up, with the sensors on it."""

    scene = param.Dict({}, doc="From `sea_scene`.")
    _esm = assets.text("scripts/sea.js")


def sea_scene(spectrum: SpectralMatrix, instrument: InstrumentData, seed: int) -> dict[str, Any]:
    """Equal waves drawn at random from the spectrum. The instrument's +x is taken as east."""
    random = np.random.default_rng(seed)
    widths = grids.freq_widths(spectrum.freqs)
    energy = np.cumsum(spectrum.S * widths[:, None] * grids.dir_widths(spectrum.dirs))
    cells = np.searchsorted(energy, (np.arange(WAVES) + random.random(WAVES)) / WAVES * energy[-1])
    rows, columns = np.unravel_index(cells, spectrum.S.shape)
    omega = 2 * np.pi * (spectrum.freqs[rows] + (random.random(WAVES) - 0.5) * widths[rows])
    k = wavenumber(omega, instrument.depth)
    toward = np.radians(coming_from(spectrum.dirs[columns], spectrum.xaxisdir) + 180)
    waves = [k * np.sin(toward), k * np.cos(toward), omega, random.uniform(0, 2 * np.pi, WAVES)]
    places = instrument.layout[:2].T - instrument.layout[:2].mean(axis=1)
    return {
        "waves": np.transpose(waves).round(5).tolist(),
        "width": float(max(WAVELENGTHS * 2 * np.pi / np.median(k), 4 * np.abs(places).max())),
        "sensors": places.tolist(),
    }
