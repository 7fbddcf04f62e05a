"""The misfit between measured and implied cross-spectra, as a quadratic in the spreading's moments."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.harmonics import blocks, moment_kernel, order_needed, pack
from seaspec.estimation.pooling import Pool

MAX_MOMENT_ORDER = 40  # a spread of 4° has under 2 % left in this harmonic


@dataclass(frozen=True, eq=False)
class MomentFit:
    """χ²(D) = mᵀ·form·m, where m = (1, a₁, b₁, a₂ …) are the Fourier moments of D.

    Forms of neighbouring frequencies can be averaged although their wavelengths differ, which the
    cross-spectra of an array cannot.
    """

    form: Array  # (freq, moment, moment)
    order: int  # the highest harmonic that the sensors feel
    directions: int
    expected: Array  # (freq,): about the χ² that sampling noise alone gives


def moment_fit(
    signal: Array,
    transfer: Array,
    whitening: Array,
    aperture: Array,
    averages: float,
    entries: Array,
    pool: Pool,
) -> MomentFit:
    """Whiten the cross-spectra and their kernel, square the residual, and pool it."""
    count, sensors, directions = transfer.shape
    measured = pack(whitening @ signal @ whitening.conj().swapaxes(1, 2))
    size = 2 * min(order_needed(aperture, directions), MAX_MOMENT_ORDER) + 1
    form = np.zeros((count, size, size))
    for block in blocks(count, sensors**2 * directions):
        order = order_needed(aperture[block], directions)
        residual = moment_kernel(whitening[block] @ transfer[block], order)[..., :size]
        residual[..., 0] -= measured[block]
        used = residual.shape[2]
        form[block, :used, :used] = residual.swapaxes(1, 2) @ residual
    return MomentFit(
        form=pool(form) * (averages * pool.bins)[:, None, None],
        order=size // 2,
        directions=directions,
        expected=pool(entries) * pool.bins,
    )
