"""An ADCP's beams and cells, from above and from the side."""

from typing import NamedTuple

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.style import BLUE, GREY, ORANGE, chart, drawn

EAST = hv.Dimension("east", label="East of the head", unit="m")
NORTH = hv.Dimension("north", label="North of the head", unit="m")
HEIGHT = hv.Dimension("height", label="Above the bed", unit="m")
PIXELS = 300
MARGIN = 1.25  # of the furthest cell, to leave room for its label


class Cells(NamedTuple):
    """Positions in metres east, north and above the bed."""

    height: float  # of the head
    depth: float
    profile: Array  # (cell, beam, 3)
    chosen: Array  # (sensor, 3)


def plan_plot(cells: Cells, look: Look) -> hv.Overlay:
    """From above, with north up."""
    reach = MARGIN * np.abs(cells.profile[..., :2]).max()
    limits = {"xlim": (-2 * reach, 2 * reach), "ylim": (-reach, reach)}
    return chart(_layers(cells, look, [EAST, NORTH], [0, 1]), look, PIXELS, **limits)


def side_plot(cells: Cells, look: Look) -> hv.Overlay:
    """From the south, between the bed and the mean surface."""
    top = 1.1 * max(cells.depth, cells.profile[..., 2].max())
    reach = max(top, MARGIN * np.abs(cells.profile[..., 0]).max())
    surface = hv.Curve([(-reach, cells.depth), (reach, cells.depth)], EAST, HEIGHT, label="mean surface")
    layers = [drawn(surface, color=BLUE), *_layers(cells, look, [EAST, HEIGHT], [0, 2])]
    return chart(layers, look, PIXELS, xlim=(-reach, reach), ylim=(0, top))


def _layers(cells: Cells, look: Look, axes: list[hv.Dimension], seen: list[int]) -> list[hv.Element]:
    head = np.array([0, 0, cells.height])
    ends = cells.profile[np.linalg.norm(cells.profile[:, 0] - head, axis=1).argmax()]
    beams = hv.Path([np.array([head, end])[:, seen] for end in ends], axes)
    every = hv.Points(cells.profile.reshape(-1, 3)[:, seen], axes, label="cells")
    layers = [
        drawn(beams, color=GREY),
        drawn(every, color=GREY, size=4),
        drawn(hv.Points(cells.chosen[:, seen], axes, label="chosen"), color=ORANGE, size=9),
    ]
    if axes[1] is NORTH:
        lift = 0.06 * np.abs(ends[:, :2]).max()
        names = [(east, north + lift, f"beam {number}") for number, (east, north, _) in enumerate(ends, 1)]
        font = {"text_font_size": "12px", "text_color": look.ink, "text_baseline": "bottom"}
        layers.append(drawn(hv.Labels(names, axes, "name"), **font))
    return layers
