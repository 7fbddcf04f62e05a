"""The dashboard. Its one public name is `plotspec`; the rest is internal and may change."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seaspec.dashboard.plots.notebook import plotspec

__all__ = ["plotspec"]


def __getattr__(name: str) -> Any:
    if name != "plotspec":
        raise AttributeError(f"module 'seaspec.dashboard' has no attribute {name!r}")
    from seaspec.dashboard.plots.notebook import plotspec

    return plotspec
