"""Seas that no single textbook lobe describes, for trying the methods on."""

from seaspec.synthesis.makesea import WaveSystem

NATURAL_SEAS = {
    "Forking wind sea": (WaveSystem(1.5, 7, 270, spreading="Ewans", gamma=2),),
    "Veering wind sea": (WaveSystem(1.5, 7, 250, spreading="Donelan", gamma=2, veer=45),),
    "Three systems": (
        WaveSystem(1.2, 6, 320, spreading="Ewans"),
        WaveSystem(1.0, 14, 220, s=60),
        WaveSystem(0.8, 10, 100, s=40),
    ),
}
