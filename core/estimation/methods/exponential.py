"""Fit D ∝ exp(a Fourier series) to the cross-spectra, at many frequencies at once: EMEP's and BDM's model."""

from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.harmonics import fourier_basis, product_table
from seaspec.estimation.misfit import MomentFit

POOR_STEP = 0.25  # a step that gains less than this share of its promise was too long; the usual value
EASING = 5  # a good step divides the damping by this
LOWEST_EXPONENT = -60  # keeps D clear of subnormal numbers, which are slow
SHARPENING = 1.5  # EMLM errs broad, so the first guess is this power of it
TAIL_WEIGHT = 0.1  # of an even spreading: the least that a direction counts in the first guess
LEAST_SHARE = 1e-9  # keeps the logarithm finite where a current blocks the waves


class Minimum(NamedTuple):
    """Where a fit ended, one entry a frequency."""

    coefficients: Array
    cost: Array  # χ² plus the penalty
    curvature: Array  # half the Gauss-Newton Hessian of the cost
    converged: Array


class ExponentialModel:
    """ln D = Σ aₙ cos nθ + bₙ sin nθ, for n up to `order`. Coefficients run a₁, b₁, a₂, b₂ …"""

    def __init__(self, fit: MomentFit, order: int) -> None:
        self.fit = fit
        self.order = order
        self.terms = 2 * order
        self.roughness = np.arange(1.0, order + 1).repeat(2) ** 4  # each term's second derivative, squared
        self._series = fourier_basis(fit.directions, order)[1:]
        self._harmonics = fourier_basis(fit.directions, fit.order + order).T
        self._products = product_table(fit.order, order)

    def shape(self, coefficients: Array) -> Array:
        """D for each row of coefficients, scaled to a peak of one."""
        exponent = coefficients @ self._series
        exponent -= exponent.max(axis=1, keepdims=True)
        return np.exp(np.maximum(exponent, LOWEST_EXPONENT))

    def first_guess(self, spreading: Array) -> Array:
        """Coefficients from a fit to ln(spreading) by least squares, weighted to where that is high."""
        directions = self.fit.directions
        weights = spreading + TAIL_WEIGHT / directions
        moments = weights @ fourier_basis(directions, 2 * self.order).T
        normal = (moments @ product_table(self.order, self.order)).reshape(len(moments), self.terms + 1, -1)
        wanted = (weights * np.log(spreading + LEAST_SHARE)) @ fourier_basis(directions, self.order).T
        return SHARPENING * np.linalg.solve(normal, wanted[..., None])[:, 1:, 0]

    def minimise(self, rows: Array, start: Array, weight: float, limit: int, tolerance: float) -> Minimum:
        """Minimise χ² + weight·roughness at `rows` of the fit, in up to `limit` Levenberg-Marquardt steps.

        A fit ends when a step promises to gain less than `tolerance` times the error level.
        """
        form = self.fit.form[rows]
        expected = self.fit.expected[rows]
        penalty = weight * self.roughness
        best = start.copy()
        quadratic = self._linearise(form, best, penalty)
        damping = np.zeros(len(rows))
        active = np.arange(len(rows))
        for taken in range(limit + 1):
            here = quadratic[active]
            step, promised = _damped_step(here, damping[active])
            cost = here[:, 0, 0]
            going = promised > tolerance * error_level(cost, expected[active])
            if not going.all():
                active, step, promised, cost = active[going], step[going], promised[going], cost[going]
            if taken == limit or len(active) == 0:
                break
            moved = best[active] + step
            trial = self._linearise(form[active], moved, penalty)
            gain = (cost - trial[:, 0, 0]) / promised
            better = gain > 0
            best[active[better]] = moved[better]
            quadratic[active[better]] = trial[better]
            damping[active] = _next_damping(damping[active], gain, step, promised)
        converged = np.ones(len(rows), bool)
        converged[active] = False
        return Minimum(best, quadratic[:, 0, 0], quadratic[:, 1:, 1:], converged)

    def _linearise(self, form: Array, coefficients: Array, penalty: Array) -> Array:
        """[[cost, unused], [g, A]], where a small step s changes the cost by 2·gᵀs + sᵀAs."""
        count, size, _ = form.shape
        sums = self.shape(coefficients) @ self._harmonics
        moments = sums / sums[:, :1]
        # Column 0 holds the moments; the rest their derivatives, which are covariances under D.
        columns = (moments @ self._products).reshape(count, size, -1)
        columns[..., 1:] -= moments[:, :size, None] * moments[:, None, 1 : self.terms + 1]
        quadratic = columns.swapaxes(1, 2) @ (form @ columns)
        pull = coefficients * penalty
        quadratic[:, 0, 0] += np.vecdot(pull, coefficients)
        quadratic[:, 1:, 0] += pull
        _diagonal(quadratic)[:, 1:] += penalty
        return quadratic


def error_level(cost: Array, expected: Array) -> Array:
    """The variance of the errors that a fit implies, over that of sampling error. It is never under one."""
    return np.maximum(1, cost / expected)


def _damped_step(quadratic: Array, damping: Array) -> tuple[Array, Array]:
    """s = −(A + damping)⁻¹·g, and the drop in cost that it promises."""
    gradient = quadratic[:, 1:, 0]
    curvature = quadratic[:, 1:, 1:].copy()
    _diagonal(curvature)[:] += damping[:, None]
    step = np.linalg.solve(curvature, -gradient[..., None])[..., 0]
    return step, -np.vecdot(gradient, step)


def _next_damping(damping: Array, gain: Array, step: Array, promised: Array) -> Array:
    """After a poor step, damp by the curvature along it, which about halves the next one."""
    stiffness = promised / np.vecdot(step, step)
    return np.where(gain < POOR_STEP, 2 * damping + stiffness, damping / EASING)


def _diagonal(matrices: Array) -> Array:
    """A view of the diagonals of contiguous matrices, which can be written to."""
    count, size, _ = matrices.shape
    return matrices.reshape(count, -1)[:, :: size + 1]
