"""The direct Fourier transform method (Barber 1961)."""

import numpy as np

from seaspec.estimation.gains import shares
from seaspec.estimation.problem import Problem, Solution, quadratic_form


def dftm(problem: Problem) -> Solution:
    """D ∝ Hᴴ·C·H: the power that the sensors show when steered toward each direction."""
    beam = np.maximum(quadratic_form(problem.cross, problem.transfer), 1e-300)
    return Solution(problem.pool(shares(beam)))
