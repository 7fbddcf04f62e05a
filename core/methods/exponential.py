"""Fit D ∝ exp(a Fourier series) to the cross-spectra, at all frequencies at once."""

from functools import lru_cache

import numpy as np

from seaspec.arrays import Array
from seaspec.methods.harmonics import fourier_basis
from seaspec.methods.moments import MomentFit

TOLERANCE = 0.05  # a step that promises less than this drop in χ² is not worth taking
STEP_SIZES = np.array([1.0, 0.5, 0.2, 0.05])


class ExponentialModel:
    """ln D = Σ aₙ cos nθ + bₙ sin nθ up to `order`, with the cost χ² + Σ penalty·coefficient²."""

    def __init__(self, fit: MomentFit, order: int) -> None:
        directions = fit.basis.shape[1]
        self.fit = fit
        self.series = fourier_basis(directions, order)[1:]
        self.harmonic = np.arange(2 * order) // 2 + 1
        self._wide = fourier_basis(directions, order + len(fit.basis) // 2)
        self._products = _product_table(len(fit.basis) // 2, order)

    def spreading(self, coefficients: Array) -> Array:
        """D for coefficients[..., term]."""
        exponent = coefficients.reshape(-1, len(self.series)) @ self.series
        exponent -= exponent.max(axis=1, keepdims=True)
        np.exp(np.maximum(exponent, -60, out=exponent), out=exponent)
        exponent /= exponent.sum(axis=1, keepdims=True)
        return exponent.reshape(*coefficients.shape[:-1], -1)

    def start_from(self, spreading: Array) -> Array:
        """Coefficients whose D resembles `spreading` where that is high."""
        basis = fourier_basis(spreading.shape[1], len(self.series) // 2)
        weights = spreading + 0.1 / spreading.shape[1]
        weighted = weights[:, None] * basis
        normal = weighted @ basis.T + 1e-6 * np.eye(len(basis))
        return np.linalg.solve(normal, weighted @ np.log(spreading + 1e-9)[..., None])[:, 1:, 0]

    def chi_squared(self, rows: Array, coefficients: Array) -> Array:
        """χ² of coefficients[row, trial, term]."""
        spreading = self.spreading(coefficients)
        moments = (spreading.reshape(-1, spreading.shape[-1]) @ self.fit.basis.T).reshape(*spreading.shape[:2], -1)
        return ((moments @ self.fit.form[rows]) * moments).sum(axis=-1)

    def linearise(self, rows: Array, coefficients: Array) -> tuple[Array, Array, Array]:
        """χ², half its gradient, and half its Gauss-Newton Hessian."""
        size, terms = len(self.fit.basis), len(self.series)
        wide = self.spreading(coefficients) @ self._wide.T
        # The derivative of a moment is its covariance, under D, with the term. Column 0 is the moment itself.
        columns = (wide @ self._products).reshape(len(rows), size, terms + 1)
        columns[..., 1:] -= wide[:, :size, None] * wide[:, None, 1 : terms + 1]
        gram = columns.swapaxes(1, 2) @ (self.fit.form[rows] @ columns)
        return gram[:, 0, 0], gram[:, 1:, 0], gram[:, 1:, 1:]

    def descend(self, rows: Array, coefficients: Array, step: Array, penalty: Array, cost: Array) -> tuple[Array, Array]:
        """Take the best share of `step`. Returns the new coefficients, and the drop in cost."""
        trials = coefficients[:, None] + STEP_SIZES[:, None] * step[:, None]
        costs = self.chi_squared(rows, trials) + (penalty[:, None] * trials**2).sum(axis=-1)
        best, each = costs.argmin(axis=1), np.arange(len(rows))
        drop = cost - costs[each, best]
        return np.where(drop[:, None] > 0, trials[each, best], coefficients), drop

    def minimise(self, rows: Array, start: Array, penalty: Array, limit: int) -> tuple[Array, Array, Array]:
        """Damped Gauss-Newton from `start`. Returns the coefficients, their cost and which converged."""
        coefficients, costs = start.copy(), np.empty(len(rows))
        damping, active = np.zeros(len(rows)), np.arange(len(rows))
        penalty = np.broadcast_to(penalty, start.shape)
        identity = np.eye(len(self.series))
        for _ in range(limit):
            now, weights = coefficients[active], penalty[active]
            chi2, gradient, hessian = self.linearise(rows[active], now)
            cost, gradient = chi2 + (weights * now**2).sum(axis=1), gradient + weights * now
            hessian = hessian + (weights + damping[active, None])[:, None] * identity
            step = -np.linalg.solve(hessian, gradient[..., None])[..., 0]
            coefficients[active], drop = self.descend(rows[active], now, step, weights, cost)
            costs[active] = cost - np.maximum(drop, 0)
            promised = -(gradient * step).sum(axis=1)
            poor = drop < 0.1 * promised
            damping[active] = np.where(poor, 8 * damping[active] + promised / (step**2).sum(axis=1).clip(1e-300), damping[active] / 8)
            active = active[np.where(poor, promised, drop) > TOLERANCE + 1e-4 * cost]
            STAT[0]+=1; STAT[1]+=len(now)
            if not len(active):
                break
        converged = np.ones(len(rows), bool)
        converged[active] = False
        return coefficients, costs, converged

STAT=[0,0]

@lru_cache(maxsize=64)
def _product_table(first: int, second: int) -> Array:
    """Products of two Fourier bases, in terms of the basis of their summed order."""
    points = 2 * (first + second) + 1
    products = fourier_basis(points, first)[:, None] * fourier_basis(points, second)
    table = fourier_basis(points, first + second) @ products.reshape(-1, points).T * (2 / points)
    table[0] /= 2
    return table.round(12)
