"""The extended maximum likelihood method."""

from seaspec.estimation.problem import Problem, Solution


def emlm(problem: Problem) -> Solution:
    """The least power left by a filter that passes one direction unchanged.

    As in Isobe, Kondo and Horikawa (1984), with C the cross-spectra and H the transfer functions::

        D ∝ 1 / (Hᴴ·C⁻¹·H)

    The pooling and the iterative methods start from this estimate, so `Problem.capon` computes it for all.
    """
    return Solution(problem.pilot)
