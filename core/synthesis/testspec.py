"""What a method recovers from perfect data."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seaspec.arrays import Array
from seaspec.errors import InputError, as_number
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.instrument import InstrumentData
from seaspec.synthesis.makespec import lobe_spreading
from seaspec.synthesis.simulation import check_below_nyquist, check_instrument


class SpreadingTrial(NamedTuple):
    """A spreading, and what a method made of its exact cross-spectra."""

    true: Array  # per degree, on `dirs`
    estimated: Array
    error: float  # misplaced energy: 0 is perfect, 1 is disjoint
    params: EstimationParameters

    @property
    def dirs(self) -> Array:
        """Directions of travel, degrees anticlockwise from +x."""
        return np.linspace(0, 360, len(self.true), endpoint=False)


def testspec(
    instrument: InstrumentData,
    theta: ArrayLike,
    spread: ArrayLike,
    weights: ArrayLike = 1.0,
    params: EstimationParameters | None = None,
    *,
    freq: float = 0.2,
) -> SpreadingTrial:
    """Try a layout and a method on exact cross-spectra, free of sampling error and noise.

    Parameters
    ----------
    instrument : InstrumentData
        The layout, depth and current. Any data in it is ignored.
    theta : array_like
        Each Mitsuyasu lobe's direction of travel, in degrees anticlockwise from +x.
    spread : array_like
        Each lobe's s: 10 is a wind sea, 100 a swell. One number serves for all.
    weights : array_like, optional
        Each lobe's relative energy. One number serves for all.
    params : EstimationParameters, optional
        The method, `dres` and `iter`. By default EMEP.
    freq : float, default 0.2
        The frequency in Hz.

    Returns
    -------
    SpreadingTrial
        ``(true, estimated, error, params)``, also by name, with the curves' directions as ``.dirs``.

    Raises
    ------
    InputError
        If `freq` is at or above the Nyquist frequency, or the lobes' lists differ in length.

    Examples
    --------
    >>> puv = InstrumentData(layout=[[0, 0, 0], [0, 0, 0], [0.5, 1, 1]],
    ...                      datatypes=["pres", "velx", "vely"], depth=8, fs=2)
    >>> trial = testspec(puv, theta=40, spread=10)
    >>> float(trial.dirs[trial.estimated.argmax()]), trial.error < 0.1
    (40.0, True)
    """
    from seaspec.estimation.dirspec import spreading_from_exact

    check_instrument(instrument)
    if not isinstance(params, EstimationParameters | None):
        raise InputError(f"params must be an EstimationParameters, but it is a {type(params).__name__}.")
    params = EstimationParameters() if params is None else params.replace()
    freq = as_number("freq (Hz)", freq, positive=True)
    check_below_nyquist("The frequency", freq, instrument.fs)
    true = lobe_spreading(np.linspace(0, 360, params.dres, endpoint=False), theta, spread, weights)
    estimated = spreading_from_exact(instrument, freq, true, params)
    return SpreadingTrial(true, estimated, float(np.abs(true - estimated).mean() * 180), params)


testspec.__test__ = False  # type: ignore[attr-defined]  # or pytest would run it wherever it is imported
