"""The direct Fourier transform method."""

import numpy as np

from seaspec.estimation.gains import TINY, shares
from seaspec.estimation.problem import Problem, Solution, quadratic_form


def dftm(problem: Problem) -> Solution:
    """The power that the sensors show when steered toward each direction.

    As in Barber (1963), with C the cross-spectra and H the transfer functions::

        D ∝ Hᴴ·C·H

    It cannot be narrower than the layout's own beam, which for a buoy is half the circle.
    """
    steered = np.maximum(quadratic_form(problem.cross, problem.transfer), TINY)
    return Solution(problem.pool(shares(steered)))
