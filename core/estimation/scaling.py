"""Bring cross-spectra and transfer functions to unit gain, so that only direction is left in them."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import Channels


def scale_cross_spectra(
    cross: Array, gain: Array, density: Array, floor: Array, felt: Array, channels: Channels
) -> tuple[Array, Array, Array]:
    """Cross-spectra of a sea of unit energy seen with unit gain, and the noise on their diagonal.

    Each channel is divided by its own measured level (an x and y pair by their sum) and not by what theory
    expects, so a buoy that surges too far or a gauge that is off by a few percent does not bend the
    direction. Theory stands in where a channel is mostly noise, or has no partner.
    """
    power = np.einsum("fii->fi", cross).real
    expected = np.maximum(density[:, None] * gain, 1e-300)
    shared = channels.with_partners(power)
    shared_floor = channels.with_partners(floor * np.ones_like(power))
    belief = channels.whole * expected / (expected + shared_floor)
    measured = np.maximum(shared - shared_floor, shared / 8)
    level = np.maximum(belief * measured + (1 - belief) * expected, 1e-300)
    noise = np.where(channels.whole, np.maximum(shared - level, 0), np.minimum(floor, power)) / level
    noise = np.where(channels.beam, floor / level, noise)
    inverse = felt / np.sqrt(level)
    return cross * inverse[:, :, None] * inverse[:, None, :], noise * felt, level


def drop_undirected_parts(cross: Array, transfer: Array) -> Array:
    """For sensors at one place, zero the co- and quadrature spectra that theory makes zero.

    On a real buoy they are not zero, and fitting them turns the mean direction. For sensors apart, every
    entry depends on direction and nothing is dropped.
    """
    sample = transfer[:: max(1, len(transfer) // 4), :, 1 :: max(1, transfer.shape[2] // 7)]
    products = sample[:, :, None] * sample[:, None].conj()
    real, imaginary = (np.abs(part).max(axis=(0, 3)) > 1e-9 for part in (products.real, products.imag))
    return cross if (real & imaginary).any() else cross.real * real + 1j * cross.imag * imaginary


def check_ratio(power: Array, gain: Array, felt: Array, channels: Channels) -> Array:
    """Horizontal over vertical amplitude, as a share of what linear theory gives; NaN without both."""
    implied = np.where(felt, power / np.maximum(gain, 1e-300), 0)
    pairs, upright = (
        felt & channels.whole & (channels.axis != 0),
        felt & (channels.axis == 0) & ~channels.beam,
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        horizontal = (implied @ channels.partners.T * pairs).sum(axis=1) / pairs.sum(axis=1)
        return np.sqrt(horizontal / ((implied * upright).sum(axis=1) / upright.sum(axis=1)))
