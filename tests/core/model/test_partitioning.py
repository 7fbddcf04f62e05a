"""Planted wave systems are found again in an estimate."""

import pytest

from seaspec import dirspec
from seaspec.model.partitioning import wave_systems
from seaspec.physics.conventions import turn
from tests import seas

BUOY = seas.together("elev dspx dspy", 100)


@pytest.mark.parametrize("seed", range(3))
def test_a_swell_and_a_wind_sea_are_told_apart(seed):
    sea = [seas.System(2, 0.075, 0, 10), seas.System(1.4, 0.17, 120, 25)]
    spectrum, info = dirspec(seas.record(sea, BUOY, 100, seed=seed))
    found = wave_systems(spectrum)
    assert [each.kind for each in found] == ["swell", "wind sea"]
    for each, planted in zip(found, sea, strict=True):
        assert (each.hsig, each.tp) == pytest.approx((planted.hs, 1 / planted.fp), rel=0.15)
        assert abs(turn(each.direction, 270 - planted.direction)) < 8
    assert sum(each.hsig**2 for each in found) == pytest.approx(info.hsig**2)


@pytest.mark.parametrize("seed", range(3))
def test_one_sea_from_due_north_is_one_system(seed):
    (found,) = wave_systems(dirspec(seas.record([seas.System(2, 0.14, 270, 25)], BUOY, 100, seed=seed))[0])
    assert abs(turn(found.direction, 0)) < 5
