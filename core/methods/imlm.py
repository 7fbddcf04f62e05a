"""The iterated maximum likelihood method (Pawka 1983)."""

import numpy as np

from seaspec.arrays import Array
from seaspec.channels import shares
from seaspec.methods.harmonics import blocks, fourier_basis, moment_kernel, order_needed, pack, unpack
from seaspec.methods.problem import Problem, Solution

RELAXATION = 0.5
PRE=True

def imlm(problem: Problem) -> Solution:
    """Correct D until the EMLM of the cross-spectra that D implies equals the EMLM of the data."""
    count, sensors, directions = problem.transfer.shape
    target = problem.pool(problem.capon) if PRE else problem.capon
    size = 2 * order_needed(problem.aperture, directions) + 1
    corrected = [_correct(problem, block, target[block]) for block in blocks(count, sensors**2 * size)]
    return Solution(np.concatenate(corrected) if PRE else problem.pool(np.concatenate(corrected)))


def _correct(problem: Problem, block: slice, target: Array) -> Array:
    sensors, directions = problem.transfer.shape[1:]
    order = order_needed(problem.aperture[block], directions)
    kernel, basis = moment_kernel(problem.transfer[block], order), fourier_basis(directions, order)
    diagonal = (problem.noise[block] + problem.loading)[:, :, None] * np.eye(sensors)
    spreading = target
    for _ in range(problem.iterations):
        implied = unpack(kernel @ (spreading @ basis.T)[..., None], sensors) + diagonal
        reciprocal = (pack(np.linalg.inv(implied))[:, None] @ kernel)[:, 0] @ basis
        # The target over the EMLM of the implied cross-spectra; a factor keeps D positive where a sum would not.
        spreading = shares(spreading * (target * np.maximum(reciprocal, 1e-12))**RELAXATION)
    return spreading
