"""The extended maximum entropy principle (Hashimoto, Nagai and Asai 1993)."""

import numpy as np

from seaspec.methods.exponential import ExponentialModel
from seaspec.methods.problem import Problem, Solution

MAX_ORDER = 6
RIDGE = 1e-4  # holds coefficients that the data leave free, such as a line array's, near zero
AIC=2.0
RP=0
WARM=True

def emep(problem: Problem) -> Solution:
    """D ∝ exp Σ(aₙ cos nθ + bₙ sin nθ), raising the order while Akaike's criterion improves."""
    fit, pilot = problem.fit, problem.pool(problem.capon)
    count = len(pilot)
    spreading, converged = pilot.copy(), np.zeros(count, bool)
    best, orders = np.full(count, np.inf), np.zeros(count)
    rows = np.arange(count)
    for order in range(1, min(MAX_ORDER, len(fit.basis) // 2) + 1):
        model = ExponentialModel(fit, order)
        start = model.start_from(pilot[rows])*1.5
        if order>1 and WARM:
            trials = np.stack([start, np.pad(coefficients, ((0,0),(0,2)))],axis=1)
            start = trials[np.arange(len(rows)), model.chi_squared(rows,trials).argmin(axis=1)] if order>2 else start
        coefficients, cost, done = model.minimise(rows, start, RIDGE*model.harmonic**RP, problem.iterations)
        scatter = np.maximum(1, cost / fit.expected[rows])
        better = (best[rows] - cost) / scatter > AIC * 2 * (order - orders[rows])
        chosen = rows[better]
        spreading[chosen] = model.spreading(coefficients)[better]
        best[chosen], orders[chosen], converged[chosen] = cost[better], order, done[better]
        keep = orders[rows] >= order - PATIENCE
        rows, coefficients = rows[keep], coefficients[keep]
        if not len(rows):
            break
    return Solution(spreading, converged, order=orders)
PATIENCE=1
