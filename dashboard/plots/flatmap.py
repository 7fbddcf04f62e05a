"""The frequency-direction map."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import ColumnDataSource

from seaspec.dashboard.plots.canvas import FREQUENCY, Chart, first_angle, set_span, unrolled
from seaspec.dashboard.plots.field import Band, Field
from seaspec.dashboard.plots.polar import Mark
from seaspec.dashboard.plots.raster import Raster
from seaspec.dashboard.plots.scale import Scale

COLUMNS, ROWS = 320, 240


class FlatMap(Chart):
    """Frequency along, direction up."""

    def __init__(self, height: int = 400) -> None:
        super().__init__(FREQUENCY, "", height, x_range=(0, 1), y_range=(0, 360))
        self._raster, self._marks = Raster(self.figure), ColumnDataSource({"x": [], "y": [], "text": []})
        self.figure.text(
            source=self._marks,
            anchor="center",
            x_offset=24,
            text_font_size="13px",
            text_color="#ffffff",
            background_fill_color="#b84a00",
            padding=(2, 4),
            border_radius=8,
        )

    def show(self, field: Field, band: Band, scale: Scale, marks: Sequence[Mark] = ()) -> None:
        """Draw a field, with `marks` numbered from 1."""
        self.follow(scale.look)
        (low, high), first = band, first_angle(scale.look)
        freqs = low + (np.arange(COLUMNS) + 0.5) * (high - low) / COLUMNS
        angles = first + (np.arange(ROWS)[:, None] + 0.5) * 360 / ROWS
        self._raster.show(field.at(freqs, angles), (low, first, high - low, 360), scale)
        set_span(self.figure.x_range, low, high)
        self.angle_axis(self.figure.yaxis[0], self.figure.y_range, scale.look)
        x, y = np.reshape(marks, (-1, 2)).T
        self._marks.data = {"x": x, "y": unrolled(y, scale.look), "text": [str(n + 1) for n in range(len(x))]}
