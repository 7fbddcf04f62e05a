"""The dashboard. Its public names are `explore` and `plotspec`; the rest is internal and may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seaspec.dashboard.notebook import explore, plotspec

__all__ = ["explore", "plotspec"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'seaspec.dashboard' has no attribute {name!r}")
    return getattr(import_module("seaspec.dashboard.notebook"), name)
