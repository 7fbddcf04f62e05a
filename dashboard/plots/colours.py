"""Colour scales. Every palette here is safe for colour-blind viewers."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from bokeh import palettes
from markupsafe import Markup

from seaspec.arrays import Array
from seaspec.dashboard.plots.look import Look

DECADES = 3  # of a logarithmic scale
DENSITY = "Energy density (m²/Hz/°)"
# Its styles are its own, so that it also serves in a notebook.
_LEGEND = Markup(
    '<div style="width: 260px; max-width: 100%; margin: auto; text-align: center; font-size: 12px">'
    '<div style="height: 10px; background: linear-gradient(90deg, {})"></div>'
    '<div style="display: flex; justify-content: space-between">{}</div>{}</div>'
)
_LIGHT = palettes.interp_palette(["#f4f9fb", *palettes.YlGnBu9[::-1][2:]], 128)
_DARK = palettes.interp_palette(["#1b2230", *palettes.Viridis11[2:]], 128)
_SIGNED_LIGHT = palettes.interp_palette(palettes.RdBu11, 127)
_SIGNED_DARK = palettes.interp_palette(["#a6d8ff", "#3b82c4", "#1b2230", "#c9662c", "#ffd0a1"], 127)


@dataclass(frozen=True)
class Scale:
    """From values to levels between 0 and 1."""

    top: float
    look: Look
    signed: bool = False
    label: str = DENSITY

    @classmethod
    def over(
        cls, values: Iterable[Array], look: Look, *, signed: bool = False, label: str = DENSITY
    ) -> "Scale":
        """One scale that holds all of `values`."""
        top = max(float(np.nan_to_num(np.abs(each)).max()) for each in values)
        return cls(top or 1.0, look, signed, label)

    @property
    def log(self) -> bool:
        """Whether levels are logarithmic."""
        return self.look.colour == "log" and not self.signed

    @property
    def palette(self) -> tuple[str, ...]:
        """Colours from level 0 to 1."""
        if self.signed:
            return _SIGNED_DARK if self.look.dark else _SIGNED_LIGHT
        return _DARK if self.look.dark else _LIGHT

    @property
    def bottom(self) -> float:
        """The value at level 0."""
        return self.top / 10**DECADES if self.log else -self.top * self.signed

    @property
    def contours(self) -> list[float]:
        """The levels at which lines are drawn."""
        return [0.25, 0.75] if self.signed else [1 / 3, 2 / 3] if self.log else [0.05, 0.25, 0.5, 0.75]

    def levels(self, values: Array) -> Array:
        """NaN stays NaN."""
        if self.log:
            return np.log10(np.maximum(values / self.bottom, 1)) / DECADES
        return (values - self.bottom) / (self.top - self.bottom)

    @property
    def stops(self) -> list[str]:
        """Evenly spaced colours, enough for a gradient."""
        return [self.palette[index] for index in np.linspace(0, len(self.palette) - 1, 15).astype(int)]

    def legend(self) -> Markup:
        """A colour bar."""
        ticks = (np.geomspace if self.log else np.linspace)(self.bottom, self.top, 4 if self.log else 3)
        labels = Markup().join(Markup("<span>{:.2g}</span>").format(tick) for tick in ticks)
        return _LEGEND.format(",".join(self.stops), labels, self.label)
