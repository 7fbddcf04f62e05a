"""A spectrum, its statistics and its grid."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import (
    SpectralMatrix,
    infospec,
    interpspec,
)
from seaspec.model.spreading import misplaced_energy
from tests import seas

FREQS = np.linspace(0.04, 0.5, 47)
SEA = SpectralMatrix(FREQS, np.degrees(seas.THETA), seas.density([seas.System(2, 0.1, 10)], FREQS) / 2)


def test_statistics_of_a_planted_sea():
    info = infospec(SEA)
    assert (info.hsig, info.tp, info.dspr) == pytest.approx((2, 10, 20), rel=0.01)
    assert (info.dm, info.dpm, info.dp, info.dtp, info.dp_axis) == pytest.approx((260, 260, 260, 260, 10))
    assert info.tm01 / info.tp == pytest.approx(0.834, abs=0.01)  # JONSWAP with γ = 3.3


def test_a_calm_has_no_period_or_direction():
    numbers = infospec(SEA.replace(S=0 * SEA.S)).as_dict()
    assert numbers.pop("hsig") == 0 and not any(numbers.values())


@given(st.integers(20, 300), st.integers(8, 400), st.floats(-400, 400), st.booleans())
def test_regridding_conserves_energy_and_direction(nf, nd, start, closed):
    dirs = np.linspace(start, start + 360, nd + closed, endpoint=closed)
    moved = interpspec(SEA, np.geomspace(0.03, 0.6, nf), dirs)
    assert infospec(moved).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-9)
    assert infospec(moved).dm == pytest.approx(260, abs=1)
    assert infospec(interpspec(moved, dirs=SEA.dirs)).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-9)


def test_a_finer_grid_keeps_the_peak_and_a_sector_across_zero_keeps_its_energy():
    assert infospec(interpspec(SEA, np.arange(0.04, 0.5, 0.001))).tp == pytest.approx(10, rel=0.02)
    sector = interpspec(SEA, dirs=np.arange(-80, 101, 4) % 360)
    assert infospec(sector).hsig == pytest.approx(infospec(SEA).hsig, rel=1e-3)
    assert misplaced_energy(SEA, interpspec(sector, dirs=SEA.dirs)) < 0.005


def test_misplaced_energy_runs_from_zero_to_one_in_compass_terms():
    assert misplaced_energy(SEA, SEA.replace(dirs=SEA.dirs + 30, xaxisdir=120)) == pytest.approx(0, abs=1e-9)
    assert misplaced_energy(SEA, SEA.replace(xaxisdir=270)) == pytest.approx(1, abs=1e-3)
