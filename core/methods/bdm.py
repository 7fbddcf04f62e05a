"""The Bayesian directional method (Hashimoto and Kobune 1988)."""

import numpy as np

from seaspec.methods.exponential import ExponentialModel
from seaspec.methods.problem import Problem, Solution

ORDER = 8
U0=0.1
RATIO=0.25
LEVELS=8
SC=1.0

def bdm(problem: Problem) -> Solution:
    """ln D is free but for a prior on its second difference, whose weight minimises ABIC."""
    fit, pilot = problem.fit, problem.pool(problem.capon)
    count, directions = pilot.shape
    model = ExponentialModel(fit, min(ORDER, (directions - 1) // 2))
    roughness = model.harmonic**4.0
    spreading, converged = pilot.copy(), np.zeros(count, bool)
    best, weights = np.full(count, np.inf), np.zeros(count)
    rows = np.arange(count)
    coefficients = np.pad(ExponentialModel(fit, 2).start_from(pilot),((0,0),(0,len(roughness)-4)))
    for weight in U0*RATIO**np.arange(LEVELS):
        penalty = weight*roughness
        coefficients, cost, done = model.minimise(rows, coefficients, penalty, problem.iterations)
        hessian = model.linearise(rows, coefficients)[2]
        volume = np.linalg.slogdet(hessian / np.sqrt(np.outer(penalty,penalty)) + np.eye(len(penalty)))[1]
        n = fit.expected[rows]*SC
        abic = np.where(cost > n, n * (1 + np.log(np.maximum(cost, n) / n)), cost)/SC + volume
        better = abic < best[rows]
        chosen = rows[better]
        spreading[chosen] = model.spreading(coefficients)[better]
        best[chosen], weights[chosen], converged[chosen] = abic[better], weight, done[better]
        rows, coefficients = rows[better], coefficients[better]
        if not len(rows):
            break
    return Solution(spreading, converged, prior_weight=np.sqrt(weights))
