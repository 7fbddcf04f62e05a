"""From the energy density that any program declares to wavespectra's `efth`, a block at a time."""
