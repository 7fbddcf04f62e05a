"""A sea, and Doppler heads in it, worked out from the makers' own equations and none of our geometry."""

from functools import cache

import numpy as np
from numpy import cos, sin
from scipy.optimize import brentq

from seaspec import EstimationParameters, dirspec

G = 9.81
DBAR_PER_METRE = 1025 * G / 1e4
# (heading, pitch, roll)
ATTITUDES = [(0, 0, 0), (72, 9, -4), (200, -6, 11), (305, 3, 8)]


@cache
def wavenumber(freq, depth):
    return brentq(lambda k: G * k * np.tanh(k * depth) - (2 * np.pi * freq) ** 2, 1e-6, 50)


class Sea:
    """A sum of linear waves, each with its own frequency and direction. x is east and y north."""

    def __init__(self, bearing=250, hs=1.5, depth=15.0, fs=2.0, samples=1024):
        chance = np.random.default_rng(7)
        self.hs, self.depth, self.fs = hs, depth, fs
        self.time = np.arange(samples) / fs
        freqs = np.arange(0.07, 0.2, fs / samples)
        self.omega = 2 * np.pi * freqs
        self.k = np.array([wavenumber(freq, depth) for freq in freqs])
        toward = np.radians(bearing + 180 + chance.normal(0, 12, len(freqs)))
        self.east, self.north = sin(toward), cos(toward)
        shape = np.exp(-(((freqs - 0.12) / 0.035) ** 2))
        self.amplitude = shape * hs / 4 / np.sqrt((shape**2).sum() / 2)
        self.bearing = np.degrees(np.arctan2(-(shape**2) @ self.east, -(shape**2) @ self.north))  # as drawn
        self.phase = chance.uniform(0, 2 * np.pi, len(freqs))

    def _angle(self, x, y):
        return self.k * (x * self.east + y * self.north) - self.omega * self.time[:, None] + self.phase

    def surface(self, x=0, y=0):
        return cos(self._angle(x, y)) @ self.amplitude

    def pressure(self, z):
        """In metres of water."""
        decay = np.cosh(self.k * z) / np.cosh(self.k * self.depth)
        return self.depth - z + cos(self._angle(0, 0)) @ (self.amplitude * decay)

    def velocity(self, x, y, z):
        """(3, samples): east, north and up."""
        angle, speed = self._angle(x, y), self.amplitude * self.omega / np.sinh(self.k * self.depth)
        along, up = cos(angle) * speed * np.cosh(self.k * z), sin(angle) * speed * np.sinh(self.k * z)
        return np.array([along @ self.east, along @ self.north, up.sum(axis=1)])


def nortek_rotation(heading, pitch, roll, down=False):
    """XYZ to ENU, by Nortek's note on coordinate transformations."""
    h, p, r = np.radians([heading - 90, pitch, roll])
    turn = [[cos(h), sin(h), 0], [-sin(h), cos(h), 0], [0, 0, 1]]
    tilt = [
        [cos(p), -sin(p) * sin(r), -cos(r) * sin(p)],
        [0, cos(r), -sin(r)],
        [sin(p), sin(r) * cos(p), cos(p) * cos(r)],
    ]
    return np.array(turn) @ tilt @ np.diag([1, -1, -1] if down else [1, 1, 1])


def rdi_rotation(heading, pitch, roll, down=False):
    """XYZ to ENU, by RDI's booklet on coordinate transformation."""
    h, p, r = np.radians([heading, pitch, roll])
    p, r = np.arctan(np.tan(p) * cos(r)), r if down else r + np.pi
    return np.array(
        [
            [
                cos(h) * cos(r) + sin(h) * sin(p) * sin(r),
                sin(h) * cos(p),
                cos(h) * sin(r) - sin(h) * sin(p) * cos(r),
            ],
            [
                -sin(h) * cos(r) + cos(h) * sin(p) * sin(r),
                cos(h) * cos(p),
                -sin(h) * sin(r) - cos(h) * sin(p) * cos(r),
            ],
            [-cos(p) * sin(r), sin(p), cos(p) * cos(r)],
        ]
    )


# Beams to XYZ, as the instruments store them. A fourth row is a second Z, or RDI's error velocity.
MATRICES = {
    "awac": [[1.5774, -0.7891, -0.7891], [0, -1.3662, 1.3662], [0.3677, 0.3677, 0.3677]],
    "signature": [
        [1.1831, 0, -1.1831, 0],
        [0, -1.1831, 0, 1.1831],
        [0.5518, 0, 0.5518, 0],
        [0, 0.5518, 0, 0.5518],
    ],
    "workhorse": [
        [1.4619, -1.4619, 0, 0],
        [0, 0, -1.4619, 1.4619],
        [0.266, 0.266, 0.266, 0.266],
        [1.0337, 1.0337, -1.0337, -1.0337],
    ],
}


class Head:
    def __init__(self, make, attitude, height=0.6, down=False):
        self.make, self.attitude, self.height = make, attitude, height
        self.matrix = np.array(MATRICES[make])
        self.rotation = (rdi_rotation if make == "workhorse" else nortek_rotation)(*attitude, down)
        response = np.linalg.inv(self.matrix)  # of each beam to a uniform flow
        if make == "signature":
            response[:, 2] += response[:, 3]
        self.response = response[:, :3]

    def places(self, distance):
        """(beam, 3). RDI's Z points from the beams to the housing."""
        along = self.response / self.response[:, 2:] * (-distance if self.make == "workhorse" else distance)
        return along @ self.rotation.T + [0, 0, self.height]

    def record(self, sea, distance, coordinates="beam"):
        """(samples, beams) of one cell, with 1 cm/s of noise."""
        flows = [self.rotation.T @ sea.velocity(*place) for place in self.places(distance)]
        beams = np.array([response @ flow for response, flow in zip(self.response, flows, strict=True)])
        beams += np.random.default_rng(round(distance * 100)).normal(0, 0.01, beams.shape)
        if coordinates.lower() == "beam":
            return beams.T
        own = self.matrix @ beams
        if coordinates == "XYZ":
            return own.T
        if self.make != "signature":
            return np.vstack([self.rotation @ own[:3], own[3:]]).T
        first, second = self.rotation @ own[:3], self.rotation @ own[[0, 1, 3]]
        return np.vstack([(first[:2] + second[:2]) / 2, first[2], second[2]]).T

    def surface_range(self, sea):
        east, north, up = self.rotation[:, 2]
        water = sea.depth - self.height
        return (water + sea.surface(water * east / up, water * north / up)) / abs(up)


def assert_sea(record, sea):
    info = dirspec(record, EstimationParameters("IMLM"))[1]
    assert abs(info.hsig / sea.hs - 1) < 0.06
    assert abs((info.dm - sea.bearing + 180) % 360 - 180) < 4


def assert_beams(record, sea, tolerance=0.02):
    """Each beam sensor holds the sea's own velocity at the place and along the direction that it claims."""
    beams = [i for i, kind in enumerate(record.datatypes) if kind == "beam"]
    assert len(beams) >= 3
    for i in beams:
        azimuth, tilt = np.radians([record.azimuth[i], record.tilt[i]])
        along = np.array([sin(tilt) * cos(azimuth), sin(tilt) * sin(azimuth), cos(tilt)])
        expected = along @ sea.velocity(*record.layout[:, i])
        assert np.nanstd(record.data[:, i] - expected[: len(record.data)]) < tolerance
