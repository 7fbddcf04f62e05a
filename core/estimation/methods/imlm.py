"""The iterated maximum likelihood method (Pawka 1983)."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.harmonics import blocks, fourier_basis, moment_kernel, order_needed, pack, unpack
from seaspec.estimation.problem import Problem, Solution

RELAXATION = 0.12


def imlm(problem: Problem) -> Solution:
    """Correct D until the EMLM of the cross-spectra that D implies equals the EMLM of the data."""
    count, sensors, directions = problem.transfer.shape
    size = 2 * order_needed(problem.aperture, directions) + 1
    return Solution(np.concatenate([_correct(problem, block) for block in blocks(count, sensors**2 * size)]))


def _correct(problem: Problem, block: slice) -> Array:
    sensors, directions = problem.transfer.shape[1:]
    order = order_needed(problem.aperture[block], directions)
    kernel, basis = moment_kernel(problem.transfer[block], order), fourier_basis(directions, order)
    diagonal = (problem.noise[block] + problem.loading)[:, :, None] * np.eye(sensors)
    spreading, seen = problem.pilot[block].copy(), problem.reachable[block].astype(float)
    per_target, analysis, ones = 1 / np.maximum(spreading, 1e-300), basis.T.copy(), np.ones((directions, 1))
    for _ in range(problem.iterations):
        moments = spreading @ analysis
        implied = unpack(kernel @ (moments / moments[:, :1])[..., None], sensors) + diagonal
        # One array is the implied EMLM's reciprocal, that EMLM, and then its relative gap to the data's.
        gap = (pack(np.linalg.inv(implied))[:, None] @ kernel)[:, 0] @ basis
        np.divide(seen, gap.clip(1e-12, np.inf, out=gap), out=gap)
        gap *= -1 / (gap @ ones)
        gap *= per_target
        gap += 1
        # The correction goes as the gap squared, so it fades before it starts to fit sampling noise.
        gap *= np.abs(gap.clip(-1, 1, out=gap))
        gap *= RELAXATION
        gap += 1
        spreading *= gap
    return spreading
