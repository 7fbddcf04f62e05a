"""Spectra rebuilt from the partitions that a wave model reports."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seaspec.errors import InputError, as_array
from seaspec.spectrum import SpectralMatrix
from seaspec.synthesis.seas import WaveSystem, sea_spectrum


def reconstruct(
    partitions: Any, freqs: ArrayLike | None = None, dirs: ArrayLike | None = None
) -> SpectralMatrix:
    """The sum of JONSWAP × Donelan over (hs, tp, direction_from) triples."""
    rows = np.atleast_2d(as_array("partitions", partitions))
    if rows.shape[1:] != (3,):
        raise InputError(f"partitions must be (hs, tp, direction) triples, not {reprlib.repr(partitions)}.")
    return sea_spectrum(
        [WaveSystem(*row, spreading="Donelan") for row in rows if row[0] > 0], None, freqs, dirs
    )
