"""Synthetic seas: spectra from a few numbers, and the records that an instrument would make of them."""

from seaspec.synthesis.exact import testspec
from seaspec.synthesis.instruments import INSTRUMENTS, preset_instrument
from seaspec.synthesis.lobes import makespec
from seaspec.synthesis.rebuild import reconstruct
from seaspec.synthesis.records import simulate
from seaspec.synthesis.seas import WaveSystem, makesea, sea_spectrum
from seaspec.synthesis.shapes import SHAPES, SPREADINGS

__all__ = [
    "INSTRUMENTS",
    "SHAPES",
    "SPREADINGS",
    "WaveSystem",
    "makesea",
    "makespec",
    "preset_instrument",
    "reconstruct",
    "sea_spectrum",
    "simulate",
    "testspec",
]
