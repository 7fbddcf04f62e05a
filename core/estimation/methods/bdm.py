"""The Bayesian directional method."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.methods.exponential import ExponentialModel, Minimum, error_level
from seaspec.estimation.problem import Problem, Solution

ORDERS = (8, 12)  # harmonics of ln D, for small and large arrays; the prior leaves nothing to higher ones
GUESSED_ORDER = 2  # the first guess may have two lobes, and no finer detail
TOLERANCE = 0.25  # of χ²; looser than EMEP's, since each weight's fit carries on from the last
# The squared prior weights u² that are tried. As in the paper, u is halved each time, from a value that
# allows only a broad lobe to one that allows the narrowest swell.
WEIGHTS = 0.4 / 4.0 ** np.arange(9)


def bdm(problem: Problem) -> Solution:
    """The most probable spreading under a prior that ln D is smooth, with its weight chosen by the ABIC.

    As in Hashimoto and Kobune (1988), D minimises::

        χ² + u²·∫ (d² ln D / dθ²)² dθ / π

    and u is lowered for as long as the ABIC falls. The paper gives ln D a value in every direction. Here
    it is a Fourier series, in which the integral is Σ n⁴·(aₙ² + bₙ²) and two dozen unknowns are enough.
    """
    fit = problem.fit
    knots = problem.knots
    count = len(knots.rows)
    resolved = (fit.directions - 1) // 2
    model = ExponentialModel(fit, min(int(np.clip(fit.order, *ORDERS)), resolved))
    guess = ExponentialModel(fit, GUESSED_ORDER).first_guess(problem.pilot[knots.rows])
    coefficients = np.zeros((count, model.terms))
    coefficients[:, : guess.shape[1]] = guess
    lowest_abic = np.full(count, np.inf)
    weights = np.zeros(count)
    converged = np.zeros(count, bool)

    rows = np.arange(count)  # the knots whose ABIC is still falling
    for weight in WEIGHTS:
        found = model.minimise(rows, coefficients[rows], weight, problem.iterations, TOLERANCE)
        abic = _abic(found, weight * model.roughness, fit.expected[rows])
        better = abic < lowest_abic[rows]
        rows = rows[better]
        if len(rows) == 0:
            break
        coefficients[rows] = found.coefficients[better]
        converged[rows] = found.converged[better]
        lowest_abic[rows] = abic[better]
        weights[rows] = weight

    return Solution(
        knots.interpolate(model.shape(coefficients)),
        converged=knots.on_both_sides(converged),
        prior_weight=knots.nearest(np.sqrt(weights)),
    )


def _abic(found: Minimum, prior: Array, expected: Array) -> Array:
    """−2 ln(evidence), with the error level estimated from the fit."""
    level = error_level(found.cost, expected)
    volume = np.linalg.slogdet(found.curvature).logabsdet - np.log(prior).sum()
    return found.cost / level + expected * np.log(level) + volume
