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
    instrument : the layout, depth and current; any data in it is ignored.
    theta, spread, weights : Mitsuyasu lobes, as in `makespec`.
    params : the method, `dres` and `iter`.
    freq : the frequency in Hz.

    Returns
    -------
    ``(true, estimated, error, params)``, also by name, with the curves' directions as ``.dirs``.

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
