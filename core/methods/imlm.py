"""The iterated maximum likelihood method (Pawka 1983)."""

import numpy as np

from seaspec.arrays import Array
from seaspec.channels import shares
from seaspec.methods.harmonics import blocks, fourier_basis, moment_kernel, order_needed, pack, unpack
from seaspec.methods.problem import Problem, Solution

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
    per_target = 1 / np.maximum(spreading, 1e-300)
    for _ in range(problem.iterations):
        implied = unpack(kernel @ (spreading @ basis.T)[..., None], sensors) + diagonal
        reciprocal = (pack(np.linalg.inv(implied))[:, None] @ kernel)[:, 0] @ basis
        gap = np.maximum(1 - shares(seen / np.maximum(reciprocal, 1e-12)) * per_target, -1)
        # The correction goes as the gap squared, so it fades before it starts to fit sampling noise.
        spreading = shares(spreading * (1 + RELAXATION * gap * np.abs(gap)))
    return spreading
