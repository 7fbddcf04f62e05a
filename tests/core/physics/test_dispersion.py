"""The dispersion relation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import (
    InputError,
    wavenumber,
)
from seaspec.physics.dispersion import doppler_wavenumber


@given(st.floats(1e-3, 300), st.floats(0.01, 11_000))
def test_wavenumber_solves_the_dispersion_relation(omega, depth):
    k = wavenumber(omega, depth)
    assert 9.81 * k * np.tanh(k * depth) == pytest.approx(omega**2, rel=1e-12)


def test_wavenumber_limits():
    assert wavenumber([0, 1], np.inf) == pytest.approx([0, 1 / 9.81])
    assert wavenumber(0.001, 4) == pytest.approx(0.001 / np.sqrt(9.81 * 4))
    with pytest.raises(InputError, match="depth"):
        wavenumber(1, 0)


def test_doppler_shift_matches_the_deep_water_formula():
    along = np.array([-2.4, -1, 0.5, 2])
    expected = 4 / 9.81 / (1 + np.sqrt(1 + 4 * along / 9.81)) ** 2
    assert doppler_wavenumber(np.array(1.0), 4000, along) == pytest.approx(expected)
    assert np.isnan(doppler_wavenumber(np.array(1.0), 4000, np.array([-2.5]))).all()
