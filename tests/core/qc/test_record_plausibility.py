"""A wrong unit or depth is noted as a record is read, and a clean record never is."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InstrumentData
from seaspec.io.records import read_pieces
from seaspec.qc.record_plausibility import record_notes
from tests.core.io.records.samples import noted, upload
from tests.core.io.records.seas import AIR, as_text, linear_sea, read_columns


def puv(**sea):
    return {name: values for name, values in linear_sea(**sea).items() if name in "puv"}


@given(
    scale=st.sampled_from([0.01, 0.05, 1]),
    depth=st.floats(3, 80),
    tp=st.floats(4, 18),
    steepness=st.floats(0.02, 1),
    height=st.floats(0.02, 0.8),
    spread=st.floats(0, 1.2),
    noise=st.floats(0, 0.2),
    seed=st.integers(0, 99),
)
def test_no_clean_sea_is_noted(scale, depth, tp, steepness, height, spread, noise, seed):
    hs = steepness * min(0.06 * 1.56 * tp**2, 0.6 * depth, 18) * scale
    depth, fs = depth * scale, 2 / scale**0.5
    sea = linear_sea(hs, tp * scale**0.5, depth, height * depth, fs, 2048, spread, noise * hs / 4, seed)
    types = {"heave": "elev", "east": "dspx", "north": "dspy", "p": "pres", "u": "velx", "v": "vely"}
    layout = [[0] * 6, [0] * 6, [depth] * 3 + [height * depth] * 3]
    data = np.column_stack([sea[name] for name in types])
    assert record_notes(InstrumentData(data, layout, [*types.values()], depth, fs)) == []


@pytest.mark.parametrize(
    ("sea", "factor"),
    [({"hs": 0.3}, 100), ({"hs": 0.15, "tp": 2.5, "fs": 8}, 100), ({"hs": 0.012, "tp": 1, "fs": 20}, 100)],
)
def test_heave_in_an_unstated_unit(sea, factor):
    record = read_columns({"heave": linear_sea(**sea)["heave"] * factor}, fs=sea.get("fs", 2))
    assert noted(record, "a wrong unit for 'heave'")


def test_slopes_in_unstated_degrees():
    sea = linear_sea()
    assert noted(
        read_columns({"heave": sea["heave"], "slope_x": sea["east"] * 8}), "wrong unit for 'slope_x'"
    )


def test_spikes_and_a_tide_are_not_waves():
    heave = linear_sea(hs=0.3)["heave"] + np.linspace(0, 3, 1024)
    heave[::40] = 60
    assert not noted(read_columns({"heave": heave}, depth=4), "likely cause")


@pytest.mark.parametrize(("p", "u"), [(0.1005, 1), (3.28, 1), (10.05, 1), (1, 3.28), (1, 1.944), (1, 0.01)])
def test_pressure_and_velocity_in_different_units(p, u):
    sea = puv()
    record = read_columns({"p": sea["p"] * p, "u": sea["u"] * u, "v": sea["v"] * u}, z=0.5)
    assert noted(record, "disagree")


@pytest.mark.parametrize(("depth", "tp"), [(2, 5), (5, 8), (8, 12), (13, 14)])
def test_the_velocities_tell_absolute_from_gauge(depth, tp):
    sea = puv(hs=0.8, depth=depth, tp=tp, noise=0.005)
    assert read_columns(sea | {"p": sea["p"] + AIR}, z=0.5).depth == pytest.approx(depth, abs=0.01)
    gauge = read_columns(puv(hs=0.8, depth=depth + AIR, tp=tp, noise=0.005), z=0.5)
    assert (gauge.depth, noted(gauge, "absolute")) == (pytest.approx(depth + AIR, abs=0.01), False)


def test_in_deep_water_they_cannot():
    record = read_columns(puv(depth=50, tp=9), z=0.5)
    assert (record.depth, noted(record, "absolute = true")) == (pytest.approx(50), True)


def test_a_calm_burst_follows_the_bursts_before_it():
    bursts = [puv(), puv(hs=1e-4, noise=0.01)]
    columns = {name: np.concatenate([burst[name] for burst in bursts]) for name in "puv"}
    columns |= {"p": columns["p"] + AIR, "time": np.arange(2048) / 2 + np.repeat([0, 3000], 1024)}
    depths = [piece.depth for piece in read_pieces(upload(as_text(columns)), z=0.5)]
    assert depths == pytest.approx([8] * len(depths), abs=0.01)


def test_a_date_in_the_future():
    assert noted(read_columns({"heave": linear_sea()["heave"]}, start="2150-01-01T00:00Z"), "future")
