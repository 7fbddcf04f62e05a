"""Typical instruments, laid out for a given depth."""

import math
import reprlib
from collections.abc import Callable, Sequence

import numpy as np

from seaspec.errors import InputError, as_number
from seaspec.model.instrument import InstrumentData

Sensor = tuple[str, float, float, float]  # type, x, y, z
DEEPEST_MOUNT = 12.0  # metres below the surface; any deeper, a sensor misses too much of a wind sea


def _mounted(depth: float, above: float) -> float:
    """The height of a sensor `above` a frame on the bed, or on a pile where the bed is too deep."""
    return max(depth - DEEPEST_MOUNT, 0) + min(above, above * depth / 8)


def _spacing(depth: float) -> float:
    """Metres between gauges: a small part of the wavelengths usual in this depth, from a tank to the sea."""
    return min(0.6 * depth, 8.0)


def _puv(depth: float) -> list[Sensor]:
    return [("pres", 0, 0, _mounted(depth, 0.5)), *((v, 0, 0, _mounted(depth, 1)) for v in ("velx", "vely"))]


def _buoy(*datatypes: str) -> Callable[[float], list[Sensor]]:
    return lambda depth: [(name, 0, 0, depth) for name in datatypes]


def _ring(count: int, radius: float) -> list[tuple[float, float]]:
    angles = [2 * math.pi * n / count for n in range(count)]
    return [(radius * math.sin(angle), radius * math.cos(angle)) for angle in angles]


def _triangle(depth: float) -> list[Sensor]:
    return [("pres", x, y, _mounted(depth, 0.5)) for x, y in _ring(3, _spacing(depth))]


def _pentagon(depth: float) -> list[Sensor]:
    return [("elev", x, y, depth) for x, y in [(0.0, 0.0), *_ring(5, _spacing(depth))]]


def _line(depth: float) -> list[Sensor]:
    """Gaps of 1, 3 and 2 give every separation from 1 to 6 once."""
    return [("elev", (n - 3) * _spacing(depth), 0, depth) for n in (0, 1, 4, 6)]


_PRESETS: dict[str, tuple[str, Callable[[float], Sequence[Sensor]]]] = {
    "puv": ("PUV", _puv),
    "hpr": ("Heave-pitch-roll buoy", _buoy("elev", "slpx", "slpy")),
    "buoy": ("Displacement buoy", _buoy("elev", "dspx", "dspy")),
    "triangle": ("Pressure triangle", _triangle),
    "array": ("Six-gauge array", _pentagon),
    "line": ("Line array", _line),
}
INSTRUMENTS = {name: label for name, (label, _) in _PRESETS.items()}


def preset_instrument(name: str, depth: float, fs: float = 2.0) -> InstrumentData:
    """One of `INSTRUMENTS`, without data, with +x toward the east.

    >>> preset_instrument("puv", depth=8).layout[2]
    array([0.5, 1. , 1. ])
    """
    if name not in _PRESETS:
        raise InputError(f"The instrument must be one of {', '.join(_PRESETS)}, not {reprlib.repr(name)}.")
    depth = as_number("depth (metres)", depth, positive=True)
    datatypes, x, y, z = zip(*_PRESETS[name][1](depth), strict=True)
    layout = np.array([np.round(x, 3) + 0.0, np.round(y, 3) + 0.0, z])
    return InstrumentData(layout=layout, datatypes=datatypes, depth=depth, fs=fs)
