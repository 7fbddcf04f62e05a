"""What every method is given, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import shares
from seaspec.estimation.geometry import Geometry
from seaspec.estimation.misfit import MomentFit, moment_fit
from seaspec.estimation.pooling import Pool
from seaspec.model.info import FittedSystem

LOADING = 1e-4  # added to the diagonal before inverting, so that a singular matrix has an inverse
WHITENING_LOAD = 0.2  # over the number of averages: about 1.5 % of the signal for a half-hour record


@dataclass(frozen=True, eq=False)
class Problem:
    """Find D ≥ 0 with Σ D = 1 and cross ≈ Σ H·Hᴴ·D + diag(noise), at every frequency.

    Channels are scaled to unit gain. A sensor that is cut off at a frequency is all zeros there.
    """

    freqs: Array  # Hz
    density: Array  # S(f), which only weighs the pooling
    cross: Array  # (freq, sensor, sensor)
    transfer: Array  # H: (freq, sensor, direction), on directions evenly spaced from 0°
    noise: Array  # (freq, sensor)
    averages: float  # independent segments behind each cross-spectrum
    aperture: Array  # (freq,): wavenumber times the greatest distance between sensors
    iterations: int
    pool_width: float  # how far to pool, as a share of the frequency
    level: Array | None = None  # (freq, sensor): the S(f) that each channel implies; None if all agree
    duration: float | None = None  # seconds behind cross-spectra that are not Welch's
    xaxisdir: float = 90.0
    layouts: Sequence[Geometry] = ()

    @cached_property
    def loading(self) -> float:
        """With few segments for so many sensors, the smallest eigenvalues are chance: load more."""
        return LOADING + 0.02 * min(1.0, max(0.0, 2 * self.cross.shape[1] / self.averages - 1))

    @cached_property
    def capon(self) -> Array:
        """The EMLM spreading of each frequency alone."""
        inverse = np.linalg.inv(self.cross + self.loading * np.eye(self.cross.shape[1]))
        return shares(1 / np.maximum(quadratic_form(inverse, self.transfer), 1e-12) * self.reachable)

    @cached_property
    def reachable(self) -> Array:
        """False for directions that no sensor can see, such as those that a current blocks."""
        seen = self.transfer[:, 0].real != 0
        if seen.all():
            return seen
        seen = (self.transfer != 0).any(axis=1)
        return seen | ~seen.any(axis=1, keepdims=True)

    @cached_property
    def pool(self) -> Pool:
        """The weights with which neighbouring frequencies are averaged."""
        degrees = max(self.averages - self.cross.shape[1] + 1, self.averages / 2)
        return Pool.of(self.freqs, self.density, self.capon, degrees, self.pool_width)

    @cached_property
    def pilot(self) -> Array:
        """The pooled EMLM spreading, from which the iterative methods start."""
        return self.pool(self.capon)

    @cached_property
    def whitening(self) -> Array:
        """W, for which the entries of W·cross·Wᴴ have independent sampling errors of equal size."""
        steady = self.pool(self.cross) + (WHITENING_LOAD / self.averages + self.loading) * np.eye(
            self.cross.shape[1]
        )
        return np.linalg.inv(np.linalg.cholesky(steady))

    @cached_property
    def signal(self) -> Array:
        """The cross-spectra without the noise."""
        return self.cross - self.noise[:, :, None] * np.eye(self.cross.shape[1])

    @cached_property
    def fit(self) -> MomentFit:
        """The weighted least-squares misfit that EMEP and BDM both minimise."""
        return moment_fit(
            self.signal, self.transfer, self.whitening, self.aperture, self.averages, self.entries, self.pool
        )

    def misfit(self, spreading: Array) -> Array:
        """The rms gap between measured and implied cross-spectra, in units of their sampling error."""
        weighted = self.transfer.conj()
        weighted *= spreading.astype(complex)[:, None]
        gap = self.signal - self.transfer @ weighted.swapaxes(1, 2)
        whitened = (self.whitening @ gap @ adjoint(self.whitening)).view(float)
        squared = np.einsum("fij,fij->f", whitened, whitened)
        return np.sqrt(self.averages * squared / self.entries)

    @cached_property
    def entries(self) -> Array:
        """How many real numbers in the cross-spectra can vary at each frequency."""
        free = np.count_nonzero(self.cross.real, axis=(1, 2)) + np.count_nonzero(self.cross.imag, axis=(1, 2))
        return np.maximum((free - (np.einsum("fii->fi", self.cross) != 0).sum(axis=1)) / 2, 1)


@dataclass(frozen=True, eq=False)
class Solution:
    """A method's answer. The optional arrays hold one value a frequency."""

    spreading: Array  # (freq, direction), at any scale
    converged: Array | None = None
    order: Array | None = None
    prior_weight: Array | None = None
    systems: tuple[FittedSystem, ...] = ()
    notes: tuple[str, ...] = ()
    smooth: bool = False  # smooth by construction, so that averaging would only widen it


def adjoint(matrices: Array) -> Array:
    """The conjugate transpose of each matrix."""
    return matrices.conj().swapaxes(-1, -2)


def quadratic_form(matrices: Array, transfer: Array) -> Array:
    """Hᴴ·M·H for each frequency and direction."""
    # Only the real part is wanted, which is a plain dot product of the real and imaginary parts.
    parts = np.einsum(
        "fit,fit->ft", np.ascontiguousarray(transfer).view(float), (matrices @ transfer).view(float)
    )
    return parts[:, ::2] + parts[:, 1::2]
