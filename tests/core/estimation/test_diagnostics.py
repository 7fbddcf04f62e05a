import dataclasses

import numpy as np
import pytest

from seaspec import dirspec
from tests import seas


# The 95 % and 5 % points of χ², from the printed tables.
@pytest.mark.parametrize(("dof", "high", "low"), [(2, 5.991, 0.1026), (4, 9.488, 0.7107), (30, 43.77, 18.49)])
def test_the_confidence_band_follows_the_chi_squared_tables(dof, high, low):
    record = seas.record([seas.System(1, 0.1, 0)], [("elev", 0, 0, 20)], 20, samples=512)
    found = dirspec(record)[1].diagnostics
    found = dataclasses.replace(found, dof=np.full(len(found.freqs), dof))
    np.testing.assert_allclose(found.lower, found.density * dof / high, rtol=1e-3)
    np.testing.assert_allclose(found.upper, found.density * dof / low, rtol=1e-3)
