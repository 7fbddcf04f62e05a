"""The sensors' signals, one above another, with their faults marked."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.style import BLUE, ORANGE, RED, chart, drawn, hover
from seaspec.model.faults import CheckedRecord, Fault
from seaspec.model.instrument import InstrumentData
from seaspec.physics.sensors import SENSOR_TYPES

MOST_POINTS, MOST_FAULTS = 40_000, 2_000  # drawn, over all the sensors
ROW_HEIGHT = 70  # pixels
AXES = [hv.Dimension("seconds", label="Time", unit="s"), hv.Dimension("row")]


def signals_plot(
    instrument: InstrumentData,
    look: Look,
    checked: CheckedRecord | None = None,
    *,
    seconds: float | None = None,
    one_scale: bool = False,
) -> hv.Overlay:
    """The stretch that was `checked`, after its repairs; or the first `seconds` of the record.

    Each row is scaled to its own range, which its label gives, unless `one_scale`.
    """
    data, offset = (checked.data, checked.offset) if checked else (instrument.data, 0)
    data = data[: round(seconds * instrument.fs)] if seconds else data
    good = data[checked.usable[: len(data)]] if checked and checked.usable.any() else data
    means = good.mean(axis=0)
    reach = np.abs(good - means).max(axis=0) + 1e-300
    if one_scale:
        reach[:] = reach.max()
    heights = np.clip((data - means) / reach, -1.2, 1.2) * 0.36 - np.arange(len(means)) - 0.6
    samples, heights = _thinned(heights, MOST_POINTS // len(means))
    start, end = offset / instrument.fs, (offset + len(data)) / instrument.fs
    traces = [np.column_stack([start + samples / instrument.fs, row]).astype(np.float32) for row in heights.T]
    layers = [drawn(hv.Path(traces, AXES), color=BLUE), _names(instrument, reach, start, look)]
    if checked and checked.faults:
        layers.append(_faults(checked.faults[:MOST_FAULTS], offset, instrument.fs))
    limits = {"xlim": (start, end), "ylim": (-len(means), 0)}
    return chart(
        layers, look, 60 + ROW_HEIGHT * len(means), yaxis=None, show_grid=False, show_legend=False, **limits
    )


def _names(instrument: InstrumentData, reach: Array, start: float, look: Look) -> hv.Labels:
    kinds = [SENSOR_TYPES[name] for name in instrument.datatypes]
    rows = [
        (start, -row - 0.02, f" {name} ({kind.label}), ±{size:.2g} {kind.unit}")
        for row, (name, kind, size) in enumerate(zip(instrument.names, kinds, reach, strict=True))
    ]
    font = {"text_font_size": "12px", "text_color": look.ink}
    return drawn(hv.Labels(rows, AXES, "name"), text_align="left", text_baseline="top", **font)


def _faults(faults: Sequence[Fault], offset: int, fs: float) -> hv.Rectangles:
    boxes = [
        (
            (offset + fault.start - 0.5) / fs,
            -fault.channel - 1,
            (offset + fault.stop - 0.5) / fs,
            -fault.channel - 0.22,
            ORANGE if fault.repaired else RED,
            f"{fault.kind}, {'repaired' if fault.repaired else 'not repaired'}",
        )
        for fault in faults
    ]
    marks = hv.Rectangles(boxes, vdims=["colour", "what"])
    return drawn(
        marks, fill_color="colour", line_color="colour", fill_alpha=0.35, line_width=2, **hover("@what")
    )


def _thinned(values: Array, most: int) -> tuple[Array, Array]:
    """Sample numbers and values; past `most`, the lowest and highest of each stretch."""
    if len(values) <= most:
        return np.arange(len(values)), values
    starts = np.linspace(0, len(values), most // 2, endpoint=False).astype(int)
    extremes = np.stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)], axis=1)
    return np.repeat(starts, 2), extremes.reshape(-1, values.shape[1])
