"""Fit D ∝ exp(a Fourier series) to the cross-spectra, at all frequencies at once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.harmonics import fourier_basis
from seaspec.estimation.misfit import MomentFit

TOLERANCE = 0.1  # a step that promises less than this drop in χ² is not worth taking


class Minimum(NamedTuple):
    """Where a fit ended, one entry a frequency."""

    coefficients: Array
    cost: Array  # χ² plus the penalty
    curvature: Array  # half the Gauss-Newton Hessian of the cost
    converged: Array


class ExponentialModel:
    """ln D = Σ aₙ cos nθ + bₙ sin nθ, for n up to `order`."""

    def __init__(self, fit: MomentFit, order: int) -> None:
        self.fit = fit
        self.roughness = (
            np.arange(2 * order) // 2 + 1.0
        ) ** 4  # of each term: its second derivative, squared
        self._series = fourier_basis(fit.directions, order)[1:]
        self._wide = np.ascontiguousarray(fourier_basis(fit.directions, fit.order + order).T)
        self._products = _product_table(fit.order, order)

    def shape(self, coefficients: Array) -> Array:
        """D for each row of coefficients, scaled to a peak of one."""
        exponent = coefficients @ self._series
        exponent -= exponent.max(axis=1, keepdims=True)
        return np.exp(np.maximum(exponent, -60, out=exponent), out=exponent)

    def sharpened(self, spreading: Array) -> Array:
        """A first guess: D like `spreading` where that is high, but narrower, since EMLM errs broad."""
        order, terms = len(self._series) // 2, len(self._series) + 1
        weights = spreading + 0.1 / self.fit.directions
        normal = weights @ fourier_basis(self.fit.directions, 2 * order).T @ _product_table(order, order)
        wanted = (weights * np.log(spreading + 1e-9)) @ fourier_basis(self.fit.directions, order).T
        return 1.5 * np.linalg.solve(normal.reshape(-1, terms, terms), wanted[..., None])[:, 1:, 0]

    def minimise(self, rows: Array, start: Array, weight: float, limit: int) -> Minimum:
        """Minimise χ² + weight·roughness at `rows`, in up to `limit` Levenberg-Marquardt steps."""
        penalty, form = np.diag(np.append(0, weight * self.roughness)), self.fit.form[rows]
        best, active = start.copy(), np.arange(len(rows))
        gram = self._linearise(form, best, penalty)
        damping, identity = np.zeros(len(rows)), np.eye(len(self.roughness))
        for taken in range(limit + 1):
            here = gram[active]
            step = -np.linalg.solve(here[:, 1:, 1:] + damping[active, None, None] * identity, here[:, 1:, :1])
            promised = -(here[:, :1, 1:] @ step)[:, 0, 0]
            going = promised > TOLERANCE + 1e-4 * here[:, 0, 0]
            active, step, promised = active[going], step[going, :, 0], promised[going]
            if taken == limit or not len(active):
                break
            trial = self._linearise(form[active], best[active] + step, penalty)
            gain = (gram[active, 0, 0] - trial[:, 0, 0]) / promised
            better = gain > 0
            best[active[better]] += step[better]
            gram[active[better]] = trial[better]
            # After a poor step, damp by the curvature along it, which about halves the next one.
            stiffness = promised / (step * step).sum(axis=1)
            damping[active] = np.where(gain < 0.25, 2 * damping[active] + stiffness, damping[active] / 5)
        converged = np.ones(len(rows), bool)
        converged[active] = False
        return Minimum(best, gram[:, 0, 0], gram[:, 1:, 1:], converged)

    def _linearise(self, form: Array, coefficients: Array, penalty: Array) -> Array:
        """[[cost, gᵀ], [g, A]], where a small step s changes the cost by 2·gᵀs + sᵀAs."""
        size, terms = form.shape[1], len(penalty)
        moments = self.shape(coefficients) @ self._wide
        moments /= moments[:, :1].copy()
        # Column 0 holds the moments; the rest their derivatives, which are covariances under D.
        columns = (moments @ self._products).reshape(-1, size, terms)
        columns[..., 1:] -= moments[:, :size, None] * moments[:, None, 1:terms]
        gram = columns.swapaxes(1, 2) @ (form @ columns) + penalty
        pull = coefficients * penalty.diagonal()[1:]
        gram[:, 0, 0] += (pull * coefficients).sum(axis=1)
        gram[:, 0, 1:] += pull
        gram[:, 1:, 0] += pull
        return gram


@lru_cache(maxsize=64)
def _product_table(first: int, second: int) -> Array:
    """Products of two Fourier bases, in terms of the basis of their summed order."""
    points = 2 * (first + second) + 1
    products = fourier_basis(points, first)[:, None] * fourier_basis(points, second)
    table = fourier_basis(points, first + second) @ products.reshape(-1, points).T * (2 / points)
    table[0] /= 2
    return table.round(12)
