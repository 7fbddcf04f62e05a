"""Polar spectra. The server resamples them by radius and angle; the browser paints, zooms and enlarges."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import param
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator
from panel.custom import JSComponent

from seaspec import assets
from seaspec.arrays import Array
from seaspec.dashboard.plots.colours import Scale
from seaspec.dashboard.plots.field import ANGLE_STEP, ANGLES, Band, Field, Mark, energy_band
from seaspec.dashboard.plots.look import Look
from seaspec.model.spectrum import SpectralMatrix

COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
AXIS = ["+x", "45°", "+y", "135°", "180°", "−135°", "−90°", "−45°"]
RADII = np.linspace(0, 1, 140)  # one for each pixel of a disc 280 px wide
STEPS = 65_534  # levels travel as 16-bit integers, half the size of floats; 0 is "no data"


class PolarPlots(JSComponent):
    """Discs on one colour scale and one radius, which zoom together. A click enlarges one."""

    picture = param.Dict(doc="From `polar_picture`.")
    size = param.Integer(320, doc="The width of each plot in pixels, where there is room.")
    _esm = assets.text("scripts/polar.js")

    def __init__(self, **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, stylesheets=assets.styles("polar"), **params)


def polar_picture(
    spectra: Mapping[str, SpectralMatrix],
    look: Look,
    captions: Mapping[str, Sequence[str]] | None = None,
    marks: Sequence[Mark] = (),
) -> dict[str, Any]:
    """What `PolarPlots` paints: each spectrum above its name and caption, with `marks` numbered from 1."""
    fields = [Field.of(spectrum, look) for spectrum in spectra.values()]
    scale = Scale.over([field.values for field in fields], look)
    radial = _Radial(energy_band(list(spectra.values()), look, marks), look.radius)
    levels = np.clip(scale.levels(np.stack([field.along(radial.freq(RADII)) for field in fields])), 0, 1)
    total = np.nansum(levels, axis=0)
    row, column = np.unravel_index(total.argmax(), total.shape)
    numbered = [(radial.radius(freq), angle, str(n)) for n, (freq, angle) in enumerate(marks, 1)]
    return {
        "levels": np.nan_to_num(1.5 + STEPS * levels).astype("<u2").tobytes(),
        "rows": len(RADII),
        "columns": len(ANGLES),
        "steps": STEPS,
        "captions": [[name, *(captions or {}).get(name, ())] for name in spectra],
        "radius": look.radius,
        "band": [radial.low, radial.high],
        "rings": radial.rings(4 if len(spectra) == 1 else 3),
        "marks": [mark for mark in numbered if 0 <= mark[0] <= 1 and np.isfinite(mark[1])],
        "peak": [RADII[row], ANGLES[column]],
        "emptiest": _emptiest(total),
        "compass": look.on_compass,
        "spokes": COMPASS if look.on_compass else AXIS,
        "word": look.preposition,
    } | _colours(scale)


def _colours(scale: Scale) -> dict[str, Any]:
    look = scale.look
    return {
        "range": [scale.bottom, scale.top],
        "log": scale.log,
        "contours": scale.contours,
        "palette": np.frombuffer(bytes.fromhex("".join(colour[1:7] for colour in scale.palette)), np.uint8),
        "ink": list(bytes.fromhex(look.ink[1:])),
        "paper": "#121212b0" if look.dark else "#ffffffb0",
        "legend": str(scale.legend() + Markup('<div class="quiet">{}</div>').format(look.caption)),
    }


class _Radial:
    """Between frequency and a radius from 0 to 1."""

    def __init__(self, band: Band, kind: str) -> None:
        self.kind = kind
        self.low, self.high = band

    def radius(self, freq: float) -> float:
        if self.kind == "log":
            return float(np.log(freq / self.low) / np.log(self.high / self.low))
        return float(freq / self.high if self.kind == "frequency" else self.low / freq)

    def freq(self, radii: Array) -> Array:
        if self.kind == "log":
            return self.low * (self.high / self.low) ** radii
        return radii * self.high if self.kind == "frequency" else self.low / np.maximum(radii, 1e-9)

    def rings(self, most: int) -> list[tuple[float, str]]:
        """The radius and label of rings at round numbers."""
        if self.kind == "log":
            round_freqs = np.outer(10.0 ** np.arange(-5, 6), [1, 2, 5]).ravel()
            ticks = round_freqs[(self.low * 1.1 < round_freqs) & (round_freqs <= self.high)]
            ticks = ticks[:: 1 + len(ticks) // (most + 2)]
        else:
            end = self.high if self.kind == "frequency" else 1 / self.low
            ticks = np.asarray(MaxNLocator(most + 1, steps=[1, 2, 2.5, 5, 10]).tick_values(0, end))
            ticks = ticks[(ticks > 0) & (ticks <= end)]
        if self.kind == "period":
            return [(self.radius(1 / period), f"{period:g} s") for period in ticks]
        return [(self.radius(freq), f"{freq:g} Hz") for freq in ticks]


def _emptiest(levels: Array) -> float:
    """The steep direction, between two spokes, along which ring labels hide least."""
    choices = np.array([22.5, 157.5, 202.5, 337.5])
    hidden = levels[:, (choices / ANGLE_STEP).astype(int)].sum(axis=0)
    return float(choices[np.argmin(np.round(hidden / (hidden.max() + 1e-300), 1))])
