import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InputError, adcp_instrument
from tests.core.io.records.instruments.rigs import ATTITUDES, MATRICES, Head, Sea, assert_beams, assert_sea

RANGES = [3.0, 6.0, 9.0, 10.0, 11.0, 13.5, 16.0]
SITE = {"ranges": RANGES, "height": 0.6, "depth": 15, "fs": 2, "heading": 0}


def angles(attitude):
    return dict(zip(("heading", "pitch", "roll"), attitude, strict=True))


@given(
    st.sampled_from(list(MATRICES)),
    st.tuples(st.floats(0, 360), st.floats(-15, 15), st.floats(-15, 15)),
    st.booleans(),
)
def test_cells_lie_where_the_makers_equations_put_them(make, attitude, down):
    site = {"ranges": [5], "height": 8, "depth": 20, "fs": 2, "facing": "down" if down else "up"}
    layout = adcp_instrument(make, **site, **angles(attitude)).layout
    np.testing.assert_allclose(layout.T, Head(make, attitude, 8, down).places(5), atol=0.005)


@pytest.mark.parametrize("make", MATRICES)
@pytest.mark.parametrize("attitude", ATTITUDES[1:3])
def test_arrays_give_the_sea(make, attitude):
    sea, head = Sea(), Head(make, attitude)
    velocity = np.stack([head.record(sea, distance) for distance in RANGES[:4]], axis=1)
    site = SITE | angles(attitude) | {"ranges": RANGES[:4]}
    record = adcp_instrument(
        make, velocity, pressure=sea.pressure(0.6), surface=head.surface_range(sea), **site
    )
    assert_beams(record, sea)
    assert_sea(record, sea)


def test_cells_are_chosen_below_the_side_lobes_and_named():
    adcp = adcp_instrument("Teledyne Workhorse", **SITE)
    assert sorted(set(adcp.layout[2])) == [9.6, 10.6, 11.6]
    assert "cells 3, 4, 5 of 7" in adcp.notes[0]
    assert set(adcp_instrument("rdi", **SITE, cells=[1]).layout[2]) == {3.6}


def test_a_cell_without_data_is_passed_over():
    velocity = np.ones((100, len(RANGES), 4))
    velocity[:50, 4, 2] = np.nan
    assert adcp_instrument("rdi", velocity, **SITE).layout[2].max() == 10.6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"make": "sontek"}, "make must be one of"),
        ({"cells": [7]}, "out of the water"),
        ({"cells": [9]}, "no cell 9"),
        ({"ranges": [20]}, "No cell"),
        ({"ranges": [-1]}, "above zero"),
        ({"pitch": 60}, "leans 60°"),
        ({"beams": 3}, "No RDI head with 3 beams"),
        ({"facing": "sideways"}, "up"),
        ({"velocity": np.ones((9, 4, 7))}, "beams last"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(InputError, match=words):
        adcp_instrument(**{"make": "rdi"} | SITE | change)
