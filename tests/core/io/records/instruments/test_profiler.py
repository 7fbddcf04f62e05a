import numpy as np
import pandas as pd
import pytest

from seaspec import InputError, read_instrument
from seaspec.io.records import preview
from tests.core.io.records.instruments.rigs import ATTITUDES, MATRICES, Head, Sea, assert_beams, assert_sea
from tests.core.io.records.samples import noted, upload

SEA = Sea()
RANGES = [8.0, 10.0, 15.0]


def table_and_setup(make="workhorse", attitude=ATTITUDES[1], coordinates="beam"):
    head = Head(make, attitude)
    velocity = np.hstack([head.record(SEA, distance, coordinates) for distance in RANGES])
    table = pd.DataFrame(velocity).add_prefix("v").assign(pressure=SEA.pressure(0.6))
    form = dict(zip(("heading", "pitch", "roll"), attitude, strict=True))
    return table, {"fs": 2, "adcp": form | {"make": make, "height": 0.6, "ranges": RANGES}}


@pytest.mark.parametrize("make", MATRICES)
@pytest.mark.parametrize("coordinates", ["beam", "XYZ", "ENU"])
def test_a_short_table_places_the_beams(make, coordinates):
    table, setup = table_and_setup(make, ATTITUDES[2], coordinates)
    setup["adcp"]["coordinates"] = coordinates
    record = read_instrument(table, setup)
    assert record.depth == pytest.approx(15, abs=0.02)
    assert noted(record, "cells 1, 2 of 3")
    assert_beams(record, SEA)


def test_a_setup_file_with_units_and_its_own_pressure_sensor():
    table, _ = table_and_setup()
    text = (table * 100).round(2).to_csv(index=False, header=False)
    setup = """fs = 2
        [adcp]
        make = "Workhorse"
        heading = 72
        pitch = 9
        roll = -4
        height = 0.6
        ranges = [8]
        columns = [1, 2, 3, 4]
        unit = "cm/s"
        [[sensor]]
        column = 13
        type = "pres"
        unit = "cm"
        """
    assert_sea(read_instrument(upload(text), upload(setup, "setup.toml")), SEA)


def test_a_previewed_setup_reads_the_same_record():
    table, setup = table_and_setup(coordinates="ENU")
    setup["adcp"]["coordinates"] = "earth"
    plain, again = read_instrument(table, setup), read_instrument(table, preview(table, setup).setup)
    np.testing.assert_equal([again.data, again.layout], [plain.data, plain.layout])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"heading": None}, "Give heading under"),
        ({"make": None, "ranges": None}, "make and ranges"),
        ({"ranges": [8]}, "list 4 columns"),
        ({"coordinates": "ship"}, "coordinates must be"),
        ({"facing": "down", "height": None}, "How high"),
    ],
)
def test_what_is_missing_is_asked(change, words):
    table, setup = table_and_setup()
    setup["adcp"] |= change
    assert words in preview(table, setup).questions[0]
    with pytest.raises(InputError, match=words):
        read_instrument(table, setup)


def test_declination_turns_the_bearings_and_xaxisdir_is_refused():
    table, setup = table_and_setup()
    assert read_instrument(table, setup, declination=10).xaxisdir == 100
    with pytest.raises(InputError, match="xaxisdir cannot apply"):
        read_instrument(table, setup, xaxisdir=72)
