"""The frequency spectrum S(f): each sensor's power over its gain, averaged over the best sensors."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import NO_GAIN, Channels, shares
from seaspec.physics.sensors import Rank

LEAKAGE_LIMITS = (0.5, 2)  # past these the gain is too steep for a three-bin correction to hold
LEAST_WAVES = 1 / 20  # of a beam's power is left when its noise is taken off, so that S(f) stays positive


def energy_weights(channels: Channels, trusted: Array) -> Array:
    """How much each sensor counts toward S(f): those of the best rank share it, by how much they feel."""
    rank = np.where(trusted, channels.rank, len(Rank))
    best = trusted & (rank == rank.min(axis=1, keepdims=True))
    weights = best * channels.attenuation**2
    for axis in set(channels.axis):  # x and y count equally, so that cos² and sin² sum to one
        alike = channels.axis == axis
        weights[:, alike] = shares(weights[:, alike])
    return shares(weights) / _leakage_bias(channels.gain)


def implied_density(power: Array, gain: Array, weights: Array) -> Array:
    """Σ weight·power / gain over the sensors, in m²/Hz."""
    return (weights * power / np.maximum(gain, NO_GAIN)).sum(axis=1)


def wave_density(power: Array, doppler_noise: Array, gain: Array, weights: Array) -> Array:
    """S(f) without the beams' Doppler noise, which is white and can be as strong as a low sea."""
    measured = implied_density(power, gain, weights)
    noise = implied_density(doppler_noise, gain, weights)
    return np.maximum(measured - noise, LEAST_WAVES * measured)


def _leakage_bias(gain: Array) -> Array:
    """How much too high energy comes out when a spectrum is divided by a steep gain (freq, sensor).

    The Hann window spreads a sixth of each bin to either side, where it is divided by the wrong gain. The
    factor is near 1 but for coarse bins: it takes 8 % off Hs from two minutes of acceleration.
    """
    padded = np.maximum(np.concatenate([gain[:1], gain, gain[-1:]]), NO_GAIN)
    own = padded[1:-1]
    return np.clip((4 + own / padded[:-2] + own / padded[2:]) / 6, *LEAKAGE_LIMITS)
