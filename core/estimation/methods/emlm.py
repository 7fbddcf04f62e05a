"""The extended maximum likelihood method (Isobe, Kondo and Horikawa 1984)."""

from seaspec.estimation.problem import Problem, Solution


def emlm(problem: Problem) -> Solution:
    """D ∝ 1 / (Hᴴ·C⁻¹·H): the least power left by a filter that passes one direction unchanged."""
    return Solution(problem.pilot)
