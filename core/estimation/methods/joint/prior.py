"""What JOINT believes before it sees a record: each trait of a lobe is a smooth curve in ln f."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.methods.joint.lobes import Trait

KEPT_VARIANCE = 0.995  # of a Gaussian process, by the eigenvectors that stand for it


class Belief(NamedTuple):
    """A curve is a normal level plus a Matérn 5/2 process, whose amplitude the record chooses."""

    mean: float
    deviation: float  # of the level
    length: float  # of the process, in ln f
    amplitudes: tuple[float, ...]  # equally likely; a fit starts from the last


# Chosen on simulated seas of every kind in the tests, on seven kinds of rig.
TRAITS = {
    Trait.LOG_WEIGHT: Belief(0.0, 2.0, 0.25, (1.0, 2.5)),
    Trait.DIRECTION: Belief(0.0, 2.5, 0.5, (0.01, 0.06, 0.5, 0.2)),  # the level is as good as uniform
    Trait.LOG_CONCENTRATION: Belief(np.log(9), 0.8, 0.6, (0.03, 0.2, 0.7, 0.4)),
    Trait.LOG_POWER: Belief(-0.15, 0.4, 0.8, (0.03, 0.4, 0.15)),
    Trait.SKEW: Belief(0.0, 0.02, 0.8, (0.02, 0.8, 0.3)),
}
NOISE = Belief(0.0, 0.7, 1.0, ())  # the floor that was measured, within a factor of two
MISFIT = Belief(np.log(5e-5), 1.0, 0.7, (1.0,))
WIDENING = (0.05, 1.0)  # amplitudes of the widening of a lobe to either side of its peak


@dataclass(frozen=True, eq=False)
class Prior:
    """The curves of a sea of some lobes, as their means plus a sum of shapes with normal weights."""

    means: Array  # (curve,): the traits of each lobe in turn, then the error terms
    shapes: list[Array]  # for each curve, (band, weight)
    deviations: Array  # (weight,), to start from
    choices: list[tuple[slice, Array]]  # weights that share an amplitude, and what it may be

    @classmethod
    def of(cls, log_freqs: Array, directions: Array, log_peaks: Array) -> "Prior":
        """For lobes that are expected toward `directions`, with their peaks at these ln f."""
        processes = {
            belief: _process(log_freqs, belief.length) for belief in [*TRAITS.values(), NOISE, MISFIT]
        }
        level = np.ones((len(log_freqs), 1))

        def terms(belief: Belief) -> list[tuple[Array, tuple[float, ...]]]:
            steady = [(level, (belief.deviation,))]
            return [*steady, (processes[belief], belief.amplitudes)] if belief.amplitudes else steady

        means, curves = [], []
        for direction, log_peak in zip(directions, log_peaks, strict=True):
            for trait, belief in TRAITS.items():
                means.append(direction if trait is Trait.DIRECTION else belief.mean)
                curves.append(terms(belief))
                if trait is Trait.LOG_CONCENTRATION:
                    curves[-1].append((_widening(log_freqs - log_peak), WIDENING))
        means += [NOISE.mean, MISFIT.mean]
        curves += [terms(NOISE), terms(MISFIT)]
        deviations, choices = [], []
        for shape, amplitudes in (term for curve in curves for term in curve):
            if len(amplitudes) > 1:
                choices.append(
                    (slice(len(deviations), len(deviations) + shape.shape[1]), np.array(amplitudes))
                )
            deviations += [amplitudes[-1]] * shape.shape[1]
        shapes = [np.hstack([shape for shape, _ in curve]) for curve in curves]
        return cls(np.array(means), shapes, np.array(deviations), choices)

    @cached_property
    def _design(self) -> Array:
        return np.hstack(self.shapes)

    @cached_property
    def _owner(self) -> Array:
        """The curve that each weight belongs to."""
        return np.repeat(np.arange(len(self.shapes)), [shape.shape[1] for shape in self.shapes])

    @cached_property
    def _starts(self) -> Array:
        return np.searchsorted(self._owner, np.arange(len(self.shapes)))

    def curves(self, weights: Array) -> Array:
        """values[..., band, curve] for weights[..., weight]."""
        return self.means + np.add.reduceat(self._design * weights[..., None, :], self._starts, axis=-1)

    def chain(self, gradient: Array, hessian: Array) -> tuple[Array, Array]:
        """Derivatives by the curves' values in each band, as derivatives by the weights."""
        half = hessian[:, :, self._owner] * self._design[:, None]
        rows = [shape.T @ half[:, curve] for curve, shape in enumerate(self.shapes)]
        return (gradient[:, self._owner] * self._design).sum(axis=0), np.concatenate(rows)


def _process(log_freqs: Array, length: float) -> Array:
    """The leading eigenvectors of a Matérn 5/2 covariance, scaled by the roots of their eigenvalues."""
    distance = np.sqrt(5) * np.abs(log_freqs[:, None] - log_freqs) / length
    variances, vectors = np.linalg.eigh((1 + distance + distance**2 / 3) * np.exp(-distance))
    kept = np.cumsum(variances) > (1 - KEPT_VARIANCE) * variances.sum()
    return vectors[:, kept] * np.sqrt(variances[kept])


def _widening(above_peak: Array) -> Array:
    """Measured seas are narrowest at the peak, and widen faster below it than above (Mitsuyasu 1975)."""
    return 0.3 - 2 * np.tanh(np.maximum(0.8 * above_peak, -1.3 * above_peak))[:, None]
