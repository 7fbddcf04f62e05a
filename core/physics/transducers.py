"""The makers' conventions for Doppler instruments: beam numbering, sign, and heading, pitch and roll."""

from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seaspec.arrays import Array
from seaspec.errors import InputError


class Maker(Enum):
    """Whose conventions an instrument follows."""

    NORTEK = "Nortek"
    RDI = "RDI"


class Coordinates(Enum):
    """The frames in which a Doppler instrument records velocity."""

    BEAM = "beam"
    XYZ = "XYZ"  # the instrument's own axes
    ENU = "ENU"  # east, north and up


class Make(NamedTuple):
    """A kind of head, as it is usually built."""

    maker: Maker
    beams: int
    beam_angle: float  # degrees from the head's axis


MAKES = {
    "nortek": Make(Maker.NORTEK, 3, 25.0),
    "awac": Make(Maker.NORTEK, 3, 25.0),
    "aquadopp": Make(Maker.NORTEK, 3, 25.0),
    "signature": Make(Maker.NORTEK, 4, 25.0),
    "rdi": Make(Maker.RDI, 4, 20.0),
    "workhorse": Make(Maker.RDI, 4, 20.0),
    "sentinel v": Make(Maker.RDI, 4, 25.0),
}
# The sign of the maker's +Z along the head's axis. Both call a beam's velocity positive toward +Z:
# away from a Nortek head, and toward an RDI head.
OUTWARD_SIGN = {Maker.NORTEK: 1.0, Maker.RDI: -1.0}
# Degrees anticlockwise from the maker's +X, by the number of slanted beams. These are the directions that
# invert the makers' beam-to-XYZ matrices.
BEAM_AZIMUTHS = {
    (Maker.NORTEK, 3): [0, -120, 120],
    (Maker.NORTEK, 4): [0, -90, 180, 90],
    (Maker.RDI, 4): [180, 0, 90, -90],
}
MOST_SLANTED = 4  # a fifth beam lies along the axis
_X, _Y, _Z = range(3)


def beam_vectors(make: Make) -> Array:
    """(beam, 3): unit vectors away from the head, in the instrument's own X, Y and Z."""
    azimuth = np.radians(BEAM_AZIMUTHS[make.maker, min(make.beams, MOST_SLANTED)])
    angle = np.radians(make.beam_angle)
    outward = OUTWARD_SIGN[make.maker]
    across = np.sin(angle) * np.array([np.cos(azimuth), np.sin(azimuth)])
    slanted = np.vstack([across, np.full(len(azimuth), outward * np.cos(angle))]).T
    return np.vstack([slanted, [0, 0, outward]])[: make.beams]


def to_earth(maker: Maker, heading: ArrayLike, pitch: ArrayLike, roll: ArrayLike, down: ArrayLike) -> Array:
    """(..., 3, 3): the rotation from the instrument's X, Y and Z to east, north and up.

    The angles are in degrees, as the instrument reports them. The heading is the bearing of +X for Nortek
    and of +Y for RDI. `down` is the instrument's orientation flag.

    >>> (to_earth(Maker.NORTEK, 180, 0, 0, False) @ [1, 0, 0]).round().tolist()
    [0.0, -1.0, 0.0]
    """
    yaw, nod, bank = (np.radians(angle) for angle in (heading, pitch, roll))
    if maker is Maker.NORTEK:
        return _turn(_Z, np.pi / 2 - yaw) @ _turn(_Y, -nod) @ _turn(_X, bank + np.where(down, np.pi, 0))
    gimballed = np.arctan(np.tan(nod) * np.cos(bank))  # RDI's pitch sensor is a pendulum that rolls
    return _turn(_Z, -yaw) @ _turn(_X, gimballed) @ _turn(_Y, bank + np.where(down, 0, np.pi))


def to_beams(make: Make, rotation: Array) -> Array:
    """(beam, component): undoes the maker's combination of the beams of one cell.

    That combination assumes the same flow in every beam, which waves do not give, but it loses nothing.
    `rotation` took the instrument's axes to those of the components. Four beams have a fourth component:
    RDI's error velocity, or Nortek's second vertical velocity.
    """
    if make.beams > MOST_SLANTED:
        raise InputError("A vertical beam has no part in XYZ or ENU velocities. Give beams = 4.")
    matrix = OUTWARD_SIGN[make.maker] * beam_vectors(make) @ rotation.T
    if make.beams < MOST_SLANTED:
        return matrix
    angle = np.radians(make.beam_angle)
    if make.maker is Maker.RDI:
        return np.column_stack([matrix, np.sin(angle) / np.sqrt(2) * np.array([1, 1, -1, -1])])
    mean = matrix[:, _Z] / 2
    difference = np.cos(angle) / (2 * rotation[_Z, _Z]) * np.array([1, -1, 1, -1])
    return np.column_stack([matrix[:, :_Z], mean + difference, mean - difference])


def mean_angle(degrees: Array) -> float:
    """The mean of angles that may straddle north or a half turn, from −180 to 180; NaN if none is known."""
    known = degrees[np.isfinite(degrees)]
    if not len(known):
        return np.nan
    return float(np.angle(np.exp(1j * np.radians(known)).mean(), deg=True))


def _turn(axis: int, angle: Array) -> Array:
    """Right-handed rotations about one axis."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.zeros((*np.shape(angle), 3, 3))
    matrix[..., axis, axis] = 1
    matrix[..., first, first] = matrix[..., second, second] = np.cos(angle)
    matrix[..., second, first] = np.sin(angle)
    matrix[..., first, second] = -np.sin(angle)
    return matrix
