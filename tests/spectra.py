"""Spectra whose statistics are known."""

from datetime import UTC, datetime, timedelta

import numpy as np

from seaspec import SpectralMatrix
from seaspec.model.spectrum_series import stack_spectra

FREQS = np.linspace(0.04, 0.3, 27)
TIME = datetime(2024, 3, 1, 12, tzinfo=UTC)


def swell(hs=2.0, bearing=300.0, dirs=None, xaxisdir=90.0, **known):
    """10 s waves that come from `bearing`, with a normal spread of 15°."""
    dirs = np.arange(0.0, 360, 10) if dirs is None else np.asarray(dirs, float)
    off = (xaxisdir + 180 - dirs - bearing + 180) % 360 - 180
    spreading = np.exp(-((off / 15) ** 2) / 2) / (15 * np.sqrt(2 * np.pi))
    shape = np.exp(-(((FREQS - 0.1) / 0.012) ** 2) / 2) / (0.012 * np.sqrt(2 * np.pi))
    return SpectralMatrix(FREQS, dirs, hs**2 / 16 * np.outer(shape, spreading), xaxisdir, **known)


def three_hours():
    """Hs of 1, 2 and 3 m, from 300°."""
    return stack_spectra(swell(1 + hour, time=TIME + timedelta(hours=hour), depth=20) for hour in range(3))
