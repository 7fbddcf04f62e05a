"""Cross-spectra as linear functions of the Fourier moments of the spreading."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from seaspec.arrays import Array

BLOCK_CELLS = 400_000  # kernel entries handled at once, so that they stay in the processor's cache


@lru_cache(maxsize=64)
def fourier_basis(directions: int, order: int) -> Array:
    """Rows 1, cos θ, sin θ, cos 2θ … up to `order`, on evenly spaced directions."""
    angles = np.outer(np.arange(1, order + 1), np.arange(directions) * (2 * np.pi / directions))
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(2 * order, directions)
    return np.concatenate([np.ones((1, directions)), waves])


def order_needed(aperture: Array, directions: int) -> int:
    """The highest harmonic in H·Hᴴ: 2 from the sensors, and Bessel functions that die past the aperture."""
    widest = float(aperture.max())
    return min((directions - 1) // 2, 2 + int(np.ceil(widest + 3 * widest ** (1 / 3))))


def pack(matrices: Array) -> Array:
    """Hermitian (freq, n, n, ...) as real (freq, n², ...), keeping inner products."""
    return (matrices.real + matrices.imag).reshape(len(matrices), -1, *matrices.shape[3:])


def unpack(packed: Array, size: int) -> Array:
    """The Hermitian matrices that `pack` was given."""
    square = packed.reshape(-1, size, size)
    return (0.5 + 0.5j) * square + (0.5 - 0.5j) * square.swapaxes(1, 2)


def moment_kernel(transfer: Array, order: int) -> Array:
    """K[freq, n², moment], with pack(Σ H·Hᴴ·D) = K · (fourier_basis · D)."""
    count, sensors, directions = transfer.shape
    # A coarser circle is exact as long as it still resolves the harmonics present.
    stride = max(n for n in range(1, directions + 1) if directions % n == 0 and directions // n > 2 * order)
    real, imag = (np.ascontiguousarray(part[..., ::stride]) for part in (transfer.real, transfer.imag))
    products = (real + imag)[:, :, None] * real[:, None] + (imag - real)[:, :, None] * imag[:, None]
    analysis = fourier_basis(directions // stride, order).T * (2 * stride / directions)
    analysis[:, 0] /= 2
    return (products.reshape(-1, len(analysis)) @ analysis).reshape(count, sensors**2, -1)


def blocks(count: int, cells_each: int) -> Iterator[slice]:
    """Split `count` frequencies into runs of bounded memory."""
    size = max(1, BLOCK_CELLS // cells_each)
    return (slice(start, start + size) for start in range(0, count, size))
