"""The sea behind a simulated record, and the text in which a lecturer's link keeps it."""

import json
from dataclasses import asdict, dataclass

from seaspec.errors import InputError
from seaspec.model.spectrum import SpectralMatrix
from seaspec.synthesis.makesea import WaveSystem, sea_spectrum


@dataclass(frozen=True, eq=False)
class Truth:
    """Wave systems, and the spectrum that they add up to."""

    systems: tuple[WaveSystem, ...]
    spectrum: SpectralMatrix

    def as_text(self) -> str:
        """JSON. Every field and the grid are written, so that a later change of a default cannot alter it."""
        return json.dumps(
            {
                "systems": [asdict(system) for system in self.systems],
                "depth": self.spectrum.depth,
                "freqs": self.spectrum.freqs.tolist(),
                "dirs": self.spectrum.dirs.tolist(),
            }
        )

    @classmethod
    def from_text(cls, text: str) -> "Truth":
        """The inverse of `as_text`."""
        try:
            stored = json.loads(text)
            systems = tuple(WaveSystem(**system) for system in stored["systems"])
            return cls(systems, sea_spectrum(systems, stored["depth"], stored["freqs"], stored["dirs"]))
        except (ValueError, LookupError, TypeError):
            raise InputError("This exercise's true sea is damaged. Ask for it to be sent again.") from None
