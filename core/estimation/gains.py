"""How an instrument's channels relate: their gains, their x and y pairs, and their worth for S(f)."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import wavenumber
from seaspec.physics.sensors import SENSOR_TYPES, Rank, Wave

COMPASS = np.radians(np.arange(0, 360, 30))[None, :]


@dataclass(frozen=True, eq=False)
class Channels:
    """Still-water properties of each sensor; the two-dimensional ones are (freq, sensor)."""

    gain: Array  # |H|², averaged over direction
    attenuation: Array  # amplitude felt at the sensor's depth, as a share of what long waves give
    rank: Array
    axis: Array  # 1 for a sensor along x, −1 along y, 0 for one that feels all directions alike
    partners: Array  # (sensor, sensor): averages a channel with those it must be read with
    whole: Array  # true where that average is the same from every direction

    @classmethod
    def of(cls, instrument: InstrumentData, freqs: Array) -> "Channels":
        """Work these out for `instrument` at `freqs`."""
        omega = 2 * np.pi * np.append(1e-5, freqs)[:, None]
        k, depth = wavenumber(omega, instrument.depth), instrument.depth

        def squared(name: str, z: float) -> Array:
            response = np.abs(SENSOR_TYPES[name].response(Wave(omega, omega, k, COMPASS, z, depth))) ** 2
            return response * np.ones((len(omega), 1))

        sensors = list(zip(instrument.datatypes, instrument.layout[2], strict=True))
        needed = {*sensors, *((name, depth) for name in instrument.datatypes)}
        patterns = {sensor: squared(*sensor) for sensor in needed}
        gains = {sensor: pattern.mean(axis=1) for sensor, pattern in patterns.items()}
        gain = np.array([gains[sensor] for sensor in sensors]).T
        felt = gain / np.maximum(np.array([gains[name, depth] for name, _ in sensors]).T, 1e-300)
        axis = np.array([_axis(patterns[name, depth][1]) for name, _ in sensors])
        partners, whole = _partners(instrument, axis)
        return cls(
            gain=gain[1:],
            attenuation=np.sqrt(felt[1:] / np.maximum(felt[0], 1e-300)),
            rank=np.array([SENSOR_TYPES[name].rank for name in instrument.datatypes]),
            axis=axis,
            partners=partners,
            whole=whole,
        )

    def energy_weights(self, trusted: Array, attenuation: Array) -> Array:
        """How much each sensor counts toward S(f): those of the best rank share it, by how much they feel."""
        rank = np.where(trusted, self.rank, len(Rank))
        weights = (trusted & (rank == rank.min(axis=1, keepdims=True))) * attenuation**2
        for axis in np.unique(self.axis):  # x and y count equally, so that cos² and sin² sum to one
            weights[:, self.axis == axis] = shares(weights[:, self.axis == axis])
        return shares(weights)


def shares(weights: Array) -> Array:
    """Scale each row to sum to one; a row of zeros stays so."""
    return weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)


def _axis(pattern: Array) -> int:
    if pattern.size == 1 or np.ptp(pattern) <= 1e-9 * pattern.max():
        return 0
    return 1 if pattern[0] >= pattern[3] else -1


def _partners(instrument: InstrumentData, axis: Array) -> tuple[Array, Array]:
    """Pair each x channel with the y channel of the same kind at the same place."""
    kind = np.array([name[:-1] for name in instrument.datatypes])
    together = np.all(instrument.layout[:, :, None] == instrument.layout[:, None, :], axis=0)
    together &= kind[:, None] == kind
    along_x, along_y = shares(1.0 * together * (axis == 1)), shares(1.0 * together * (axis == -1))
    paired = (axis != 0) & along_x.any(axis=1) & along_y.any(axis=1)
    return np.where(paired[:, None], (along_x + along_y) / 2, np.eye(len(axis))), paired | (axis == 0)
