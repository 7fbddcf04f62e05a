"""The sensors' signals, one above another, with their faults marked."""

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool

from seaspec.arrays import Array
from seaspec.dashboard.plots.canvas import BLUE, ORANGE, RED, Chart, set_span
from seaspec.dashboard.plots.look import Look
from seaspec.model.faults import CheckedRecord, Fault
from seaspec.model.instrument import InstrumentData
from seaspec.physics.sensors import SENSOR_TYPES

MOST_POINTS, MOST_FAULTS = 40_000, 2_000  # drawn, over all the sensors
ROW_HEIGHT = 70


class Signals(Chart):
    """Each row is scaled to its own range, which its label gives, unless `one_scale`."""

    def __init__(self) -> None:
        super().__init__("Time (s)", "", x_range=(0, 1), y_range=(0, 1), y_axis_type=None)
        self._lines = ColumnDataSource({"xs": [], "ys": []})
        self._names = ColumnDataSource({"y": [], "text": []})
        self._faults = ColumnDataSource(
            {key: [] for key in ("left", "right", "bottom", "top", "colour", "what")}
        )
        plot = self.figure
        faults = plot.quad(source=self._faults, color="colour", fill_alpha=0.35, line_width=2, line_alpha=0.8)
        plot.multi_line(source=self._lines, color=BLUE)
        self._labels = plot.text(
            x=0, x_offset=4, source=self._names, anchor="top_left", text_font_size="12px"
        )
        plot.add_tools(HoverTool(renderers=[faults], tooltips="@what", visible=False))

    def show(
        self,
        instrument: InstrumentData,
        look: Look,
        checked: CheckedRecord | None = None,
        *,
        seconds: float | None = None,
        one_scale: bool = False,
    ) -> None:
        """Draw the stretch that was `checked`, after its repairs; or the first `seconds` of the record."""
        self.follow(look)
        data, offset = (checked.data, checked.offset) if checked else (instrument.data, 0)
        data = data[: round(seconds * instrument.fs)] if seconds else data
        good = data[checked.usable[: len(data)]] if checked and checked.usable.any() else data
        means = good.mean(axis=0)
        reach = np.abs(good - means).max(axis=0) + 1e-300
        reach = np.full_like(reach, reach.max()) if one_scale else reach
        heights = np.clip((data - means) / reach, -1.2, 1.2) * 0.36 - np.arange(len(means)) - 0.6
        samples, heights = _thinned(heights, MOST_POINTS // len(means))
        times = np.float32((offset + samples) / instrument.fs)
        self._lines.data = {"xs": [times] * len(means), "ys": list(heights.T.astype(np.float32, order="C"))}
        labels = [
            f"{name} ({SENSOR_TYPES[kind].label}), ±{size:.2g} {SENSOR_TYPES[kind].unit}"
            for name, kind, size in zip(instrument.names, instrument.datatypes, reach, strict=True)
        ]
        self._names.data = {"y": -np.arange(len(labels)) - 0.02, "text": labels}
        self._labels.glyph.update(x=offset / instrument.fs, text_color=look.ink)
        self._show_faults(checked.faults[:MOST_FAULTS] if checked else [], offset, instrument.fs)
        self.figure.height = 60 + ROW_HEIGHT * len(labels)
        set_span(self.figure.x_range, offset / instrument.fs, (offset + len(data)) / instrument.fs)
        set_span(self.figure.y_range, -len(labels), 0)

    def _show_faults(self, faults: list[Fault], offset: int, fs: float) -> None:
        self._faults.data = {
            "left": [(offset + fault.start - 0.5) / fs for fault in faults],
            "right": [(offset + fault.stop - 0.5) / fs for fault in faults],
            "bottom": [-fault.channel - 1 for fault in faults],
            "top": [-fault.channel - 0.22 for fault in faults],
            "colour": [ORANGE if fault.repaired else RED for fault in faults],
            "what": [f"{fault.kind}, {'repaired' if fault.repaired else 'not repaired'}" for fault in faults],
        }


def _thinned(values: Array, most: int) -> tuple[Array, Array]:
    """Sample numbers and values; past `most`, the lowest and highest of each stretch."""
    if len(values) <= most:
        return np.arange(len(values)), values
    starts = np.linspace(0, len(values), most // 2, endpoint=False).astype(int)
    extremes = np.stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)], axis=1)
    return np.repeat(starts, 2), extremes.reshape(-1, values.shape[1])
