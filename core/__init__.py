"""Directional ocean-wave spectra from sensor records.

The names in `__all__` are the public surface. Submodules are internal and may change.
"""

import importlib
import logging
from typing import TYPE_CHECKING, Any

from seaspec.version import VERSION as __version__

if TYPE_CHECKING:
    from seaspec.dispersion import wavenumber
    from seaspec.errors import InputError
    from seaspec.estimate import compare, dirspec
    from seaspec.instrument import InstrumentData
    from seaspec.io.records import read_instrument
    from seaspec.io.spectra import readspec, writespec
    from seaspec.methods import register_method
    from seaspec.parameters import EstimationParameters
    from seaspec.quality.trust import assess
    from seaspec.sensors import register_sensor
    from seaspec.series import estimate_series
    from seaspec.spectrum import SpectralMatrix, interpspec
    from seaspec.statistics import infospec
    from seaspec.synthesis import WaveSystem, makesea, makespec, reconstruct, testspec

# A name's module is imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "EstimationParameters": "parameters",
    "InputError": "errors",
    "InstrumentData": "instrument",
    "SpectralMatrix": "spectrum",
    "WaveSystem": "synthesis",
    "assess": "quality.trust",
    "compare": "estimate",
    "dirspec": "estimate",
    "estimate_series": "series",
    "infospec": "statistics",
    "interpspec": "spectrum",
    "makesea": "synthesis",
    "makespec": "synthesis",
    "read_instrument": "io.records",
    "readspec": "io.spectra",
    "reconstruct": "synthesis",
    "register_method": "methods",
    "register_sensor": "sensors",
    "testspec": "synthesis",
    "wavenumber": "dispersion",
    "writespec": "io.spectra",
}
__all__ = [*_HOMES, "__version__"]

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'seaspec' has no attribute {name!r}")
    return getattr(importlib.import_module(f"seaspec.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
