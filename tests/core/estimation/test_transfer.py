"""Transfer functions against their hyperbolic forms."""

import numpy as np
import pytest

from seaspec import (
    InstrumentData,
    SpectralMatrix,
)
from seaspec.estimation.transfer import transfer_functions
from seaspec.physics.sensors import BUILT_IN
from tests import seas

FREQS = np.linspace(0.04, 0.5, 47)
SEA = SpectralMatrix(FREQS, np.degrees(seas.THETA), seas.density([seas.System(2, 0.1, 10)], FREQS) / 2)


@pytest.mark.parametrize("kind", sorted(BUILT_IN - {"beam"}))
def test_transfer_functions_match_the_hyperbolic_forms_and_survive_deep_water(kind):
    instrument, omega = InstrumentData(None, [3, -4, 6], [kind], 9, 2), 2 * np.pi * FREQS[:, None]
    k = seas.wavenumber(omega, 9)
    shift = np.exp(1j * k * (3 * np.cos(seas.THETA) - 4 * np.sin(seas.THETA)))
    expected = seas.response(kind, omega, omega, k, 6, 9) * shift
    np.testing.assert_allclose(transfer_functions(instrument, FREQS, SEA.dirs)[:, 0], expected, atol=1e-8)
    assert np.isfinite(transfer_functions(instrument.replace(depth=11_000), FREQS * 50, SEA.dirs)).all()
