"""The sea that JOINT fits: at each frequency, a few lobes that share the energy."""

from enum import IntEnum

import numpy as np

from seaspec.arrays import Array

FLANK = 3.0  # with this, a lobe of power ½ follows sech² to the fourth order in angle
NARROWEST = 0.5  # in steps of the direction grid: a narrower lobe would fall between its points
LOG_POWER_RANGE = (-3.0, 1.5)  # beyond these a lobe hardly changes, and its powers overflow
LOG_LIMIT = 20.0  # on any other exponent, against overflow
LOG_FLOOR = -60.0  # keeps a far flank out of the denormal numbers, which are slow


class Trait(IntEnum):
    """What describes a lobe at one frequency. Arrays of traits are (freq, lobe, trait)."""

    LOG_WEIGHT = 0  # the lobes share the energy in proportion to their weights
    DIRECTION = 1  # of travel, radians
    LOG_CONCENTRATION = 2  # ln κ; the spread is about 1/√κ radians
    LOG_POWER = 3  # 0 is a von Mises lobe; below it the flanks are heavier, and above it the top is flatter
    SKEW = 4  # above 0 the anticlockwise flank is the steeper


class Lobes:
    """ln D = −c·((1 + q/c)^p − 1)/2p, with q = 2κ(1 − cos δ)·exp(γ sin δ), δ = θ − μ and c = FLANK.

    `parts` is (freq, lobe, direction), and sums to one at each frequency. `coarsest` is the number of
    directions on which the lobes are fitted.
    """

    def __init__(self, traits: Array, angles: Array, coarsest: int) -> None:
        log_weight, direction, log_concentration, log_power, skew = np.moveaxis(traits[..., None], -2, 0)
        weights = np.exp(log_weight - log_weight.max(axis=-2, keepdims=True))
        self._shares = weights / weights.sum(axis=-2, keepdims=True)
        variance = np.exp(-np.clip(log_concentration, -LOG_LIMIT, LOG_LIMIT))
        kappa = 1 / (variance + (NARROWEST * 2 * np.pi / coarsest) ** 2)
        self._freedom = variance * kappa  # d ln κ by its trait
        self._power = np.exp(np.clip(log_power, *LOG_POWER_RANGE))
        self._skew = np.clip(skew, -LOG_LIMIT, LOG_LIMIT)
        across = np.exp(1j * angles) * np.exp(-1j * direction)
        self._cosine = across.real.copy()
        self._sine = across.imag.copy()
        self._stretch = kappa * np.exp(self._skew * self._sine)
        self._base = 1 + 2 / FLANK * self._stretch * (1 - self._cosine)
        self._log_base = np.log(self._base)
        self._raised = np.exp(self._power * self._log_base)
        shape = np.exp(np.maximum((1 - self._raised) * (FLANK / 2 / self._power), LOG_FLOOR))
        self._shape = shape / shape.sum(axis=-1, keepdims=True)
        self.parts = self._shape * self._shares

    def derivatives(self) -> Array:
        """How the summed spreading changes with each trait: (freq, lobe, trait, direction)."""
        steepness = self._raised / self._base
        narrowing = FLANK / 2 * (steepness - self._raised)  # d ln D by ln q
        turning = steepness * self._stretch * self._sine - narrowing * self._skew * self._cosine
        slopes = np.zeros((*self.parts.shape[:2], len(Trait), self.parts.shape[2]))
        slopes[:, :, Trait.DIRECTION] = turning
        slopes[:, :, Trait.LOG_CONCENTRATION] = narrowing * self._freedom
        slopes[:, :, Trait.LOG_POWER] = FLANK / 2 * self._raised * (1 / self._power - self._log_base)
        slopes[:, :, Trait.SKEW] = narrowing * self._sine
        slopes -= slopes @ self._shape[..., None]  # each lobe keeps its unit sum
        slopes *= self.parts[:, :, None]
        slopes[:, :, Trait.LOG_WEIGHT] = self.parts - self._shares * self.parts.sum(axis=1, keepdims=True)
        return slopes
