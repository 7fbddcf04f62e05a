"""The linear dispersion relation, in still water and on a current."""

import numpy as np
from numpy.typing import ArrayLike

from seaspec.arrays import Array
from seaspec.errors import InputError, as_array

GRAVITY = 9.81


def wavenumber(omega: ArrayLike, depth: ArrayLike) -> Array:
    """Solve ω² = g·k·tanh(k·h) for k in rad/m.

    Parameters
    ----------
    omega : array_like
        Angular frequency in rad/s.
    depth : array_like
        Water depth in metres; ``inf`` is deep water.

    Returns
    -------
    ndarray
        The wavenumber, broadcast over both.

    Raises
    ------
    InputError
        If a value is not a number, or a depth is not above zero.

    Examples
    --------
    >>> round(float(2 * np.pi / wavenumber(2 * np.pi / 10, depth=10)), 1)  # wavelength of a 10 s wave
    92.4
    """
    omega, depth = as_array("omega", omega), as_array("depth", depth)
    if not (depth > 0).all():
        raise InputError(f"depth must be above zero metres, but it is {np.min(depth):g}.")
    deep = omega**2 / GRAVITY
    with np.errstate(invalid="ignore"):
        target = np.where(deep == 0, 1, deep * depth).clip(1e-300, 50)
    kh = target / np.sqrt(np.tanh(target))  # Eckart's approximation, within 5 %
    for _ in range(4):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh**2))
    return deep / np.tanh(kh)


def group_speed(k: Array, depth: float) -> Array:
    """The speed of wave energy through the water, in m/s."""
    tanh = np.tanh(k * depth)
    return GRAVITY * (tanh + k * depth * (1 - tanh**2)) / (2 * np.sqrt(GRAVITY * k * tanh))


def doppler_wavenumber(omega: Array, depth: float, along: Array) -> Array:
    """Solve ω = √(g·k·tanh(k·h)) + k·U, where `along` is the current U in the direction of travel.

    The result is NaN where an opposing current blocks the wave.
    """
    k = wavenumber(omega, depth) + 0 * along
    # The right side is concave in k, so Newton's steps climb to the longest wave's root from below.
    for _ in range(40):
        excess = np.sqrt(GRAVITY * k * np.tanh(k * depth)) + k * along - omega
        speed = group_speed(k, depth) + along
        k = np.maximum(k - excess / np.where(speed > 1e-6, speed, np.nan), k / 4)
        if not np.any(np.abs(excess) > 1e-10 * omega):
            break
    return k
