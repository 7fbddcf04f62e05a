"""Import wavespectra without its side effect."""

import importlib
import logging
from types import ModuleType


def import_wavespectra(module: str) -> ModuleType:
    """One of wavespectra's modules, such as "partition.specpart".

    Its import calls `logging.basicConfig`, which would print every library's progress from then on. That
    call does nothing while the root logger has a handler.
    """
    root, placeholder = logging.getLogger(), logging.NullHandler()
    root.addHandler(placeholder)
    try:
        return importlib.import_module(f"wavespectra.{module}")
    finally:
        root.removeHandler(placeholder)


def register_accessor() -> None:
    """Give datasets wavespectra's `.spec`, on which scripts rely after they have opened a spectrum file."""
    import_wavespectra("specdataset")
