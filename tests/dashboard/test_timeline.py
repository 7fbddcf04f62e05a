"""What the timeline's panels draw."""

import holoviews as hv
import numpy as np
import pytest

from seaspec import estimate_series
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.timeline import TimelinePlots
from tests import buoys


@pytest.fixture
def series(tmp_path):
    return estimate_series(buoys.ndbc_real_time(tmp_path, buoys.sea()), scheduler="synchronous").load()


def layers(series, panel, kind):
    return [layer for layer in TimelinePlots(series, Look()).at(0)[panel] if isinstance(layer, kind)]


def test_flags_stay_above_the_dots(series):
    series["quality_flag"][1] = 16
    [ticks] = layers(series, 0, hv.Segments)
    assert list(ticks["flags"]) == ["missing"] and ticks["hsig"].min() > series.hsig.max()


def test_an_empty_panel_of_directions_says_why(series):
    assert layers(series, 2, hv.Labels) == []
    series["dm"][:] = np.nan
    [labels] = layers(series, 2, hv.Labels)
    assert list(labels["remark"]) == ["No directions"]
