"""A record and its layout."""

import numpy as np
import pytest

from seaspec import (
    InputError,
    InstrumentData,
)

PUV = {
    "layout": [[0, 0, 0], [0, 0, 0], [1, 1, 1]],
    "datatypes": ["pres", "velx", "vely"],
    "depth": 8,
    "fs": 2,
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": np.ones((3, 100))}, "Transpose"),
        ({"data": np.ones((100, 2))}, r"\(samples, 3\)"),
        ({"data": [["a", "b", "c"]]}, "real numbers"),
        ({"layout": np.zeros((3, 2))}, r"\(3, 3\) was expected"),
        ({"layout": [[0, 0, 0], [0, 0, 0], [1, 9, 1]]}, "'velx' at z = 9 m is above the surface"),
        ({"layout": [[0, 0, 0], [0, 0, 0], [-7, 1, 1]]}, "below the bed"),
        ({"layout": [[0, 0, np.nan], [0, 0, 0], [1, 1, 1]]}, "no position"),
        ({"datatypes": ["pres", "u", "vely"]}, "Sensor 2 has the unknown type 'u'"),
        ({"datatypes": ["elev"] * 65}, "1 to 64"),
        ({"depth": None}, "depth"),
        ({"fs": 0}, "sample rate"),
        ({"current": 1.0}, r"\(u, v\)"),
    ],
)
def test_a_bad_instrument_is_named(change, message):
    with pytest.raises(InputError, match=message):
        InstrumentData(**PUV | change)
