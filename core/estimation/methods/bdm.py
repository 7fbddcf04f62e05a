"""The Bayesian directional method (Hashimoto and Kobune 1988)."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.methods.exponential import ExponentialModel, Minimum
from seaspec.estimation.problem import Problem, Solution

ORDERS = (8, 12)  # harmonics of ln D, for small and large arrays; the prior leaves nothing to higher ones
WEIGHTS = 0.4 / 4.0 ** np.arange(9)  # the squared prior weights tried, smoothest first


def bdm(problem: Problem) -> Solution:
    """ln D is free but for a prior on its second derivative, whose weight is lowered while the ABIC falls."""
    fit, count = problem.fit, len(problem.freqs)
    model = ExponentialModel(fit, min(int(np.clip(fit.order, *ORDERS)), (fit.directions - 1) // 2))
    coefficients = np.zeros((count, len(model.roughness)))
    coefficients[:, :4] = ExponentialModel(fit, 2).sharpened(problem.pilot)
    lowest, weights, converged = np.full(count, np.inf), np.zeros(count), np.zeros(count, bool)
    rows = np.arange(count)
    for weight in WEIGHTS:
        found = model.minimise(rows, coefficients[rows], weight, problem.iterations)
        abic = _abic(found, weight * model.roughness, fit.expected[rows])
        better = abic < lowest[rows]
        rows = rows[better]
        if not len(rows):
            break
        coefficients[rows], converged[rows] = found.coefficients[better], found.converged[better]
        lowest[rows], weights[rows] = abic[better], weight
    return Solution(model.shape(coefficients), converged, prior_weight=np.sqrt(weights))


def _abic(found: Minimum, prior: Array, expected: Array) -> Array:
    """−2 ln(evidence), with the error level estimated from the fit but never below sampling error."""
    level = np.maximum(1, found.cost / expected)
    volume = np.linalg.slogdet(found.curvature)[1] - np.log(prior).sum()
    return found.cost / level + expected * np.log(level) + volume
