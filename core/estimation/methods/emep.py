"""The extended maximum entropy principle (Hashimoto, Nagai and Asai 1993)."""

import numpy as np

from seaspec.estimation.methods.exponential import ExponentialModel
from seaspec.estimation.problem import Problem, Solution

MAX_ORDER = 8
RIDGE = 1e-3  # holds coefficients that the data leave free, such as a line array's, near zero
PARAMETER_COST = 3.0  # Akaike's is 2; pooled errors are not quite independent, and 3 overfits less


def emep(problem: Problem) -> Solution:
    """D ∝ exp Σ(aₙ cos nθ + bₙ sin nθ), raising the order until two in a row fail to improve the AIC."""
    fit, count = problem.fit, len(problem.freqs)
    top = min(MAX_ORDER, fit.order)
    costs, converged = np.full((top, count), np.inf), np.zeros((top, count), bool)
    coefficients, rows = np.zeros((top, count, 2 * top)), np.arange(count)
    for index in range(top):
        model, terms = ExponentialModel(fit, index + 1), 2 * index + 2
        # Order 1 has one lobe, and order 2 could not grow another from its far tail: both start afresh.
        start = model.sharpened(problem.pilot) if index < 2 else coefficients[index - 1, rows, :terms]
        found = model.minimise(rows, start, RIDGE, problem.iterations)
        coefficients[index, rows, :terms] = found.coefficients
        costs[index, rows], converged[index, rows] = found.cost, found.converged
        error_level = np.maximum(1, costs.min(axis=0) / fit.expected)
        chosen = (costs / error_level + 2 * PARAMETER_COST * np.arange(top)[:, None]).argmin(axis=0)
        rows = rows[chosen[rows] >= index - 1]
        if not len(rows):
            break
    best = chosen, np.arange(count)
    return Solution(model.shape(coefficients[best][:, :terms]), converged[best], order=chosen + 1.0)
