"""Figures of a simulated experiment, for the Sandbox and the lessons."""

from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.plots.curves import frequency_plot, spreading_plot
from seaspec.dashboard.plots.field import Field
from seaspec.dashboard.plots.look import TRUTH, Look
from seaspec.dashboard.plots.polar import polar_picture
from seaspec.dashboard.plots.signals import signals_plot
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state.experiment import Recovery
from seaspec.dashboard.state.refresher import Result
from seaspec.model.info import Info
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics.conventions import turn
from seaspec.physics.sensors import SENSOR_TYPES

SHOWN_PERIODS = 14  # of the signals


@dataclass(frozen=True, eq=False)
class SimulationResult(Result):
    """What the Sandbox and a lesson show."""

    recovery: Recovery


def polars(result: SimulationResult) -> dict[str, Any]:
    """The truth and each estimate, with its errors."""
    found, look = result.recovery, result.look
    captions = {
        TRUTH: [f"Hs {metres(found.true.hsig)}", f"mean {look.say(found.true.dm, found.truth.xaxisdir)}"]
    }
    for name, (_, info) in found.estimates.items():
        captions[name] = [f"{found.misplaced[name]:.0%} misplaced", _errors(info, found.true, look)]
    return polar_picture(found.spectra, look, captions)


def _errors(found: Info, true: Info, look: Look) -> str:
    error = turn(true.dm, found.dm) * (1 if look.on_compass else -1)
    direction = f"direction error {error:+z.0f}°" if np.isfinite(error) else "no mean direction"
    return f"Hs error {found.hsig / true.hsig - 1:+z.1%}, {direction}"


def spectrum(result: SimulationResult, cursor: float | None = None) -> hv.Overlay:
    """S(f), estimated and true."""
    estimate, info = result.recovery.first
    return frequency_plot(estimate, result.look, info.diagnostics, truth=result.recovery.truth, cursor=cursor)


def spreading(result: SimulationResult) -> hv.Overlay:
    """What each method makes of error-free cross-spectra at one frequency."""
    found = result.recovery

    def displayed(curve: Array) -> Array:
        return Field.of(SpectralMatrix(np.array([found.probe]), found.dirs, curve[None]), result.look).values[
            0
        ]

    curves = {TRUTH: found.true_spreading} | found.exact
    return spreading_plot({name: displayed(curve) for name, curve in curves.items()}, result.look)


def signals(result: SimulationResult) -> hv.Overlay:
    """The first waves of the record."""
    found = result.recovery
    units = {SENSOR_TYPES[kind].unit for kind in found.record.datatypes}
    return signals_plot(
        found.record, result.look, seconds=SHOWN_PERIODS * found.true.tp, one_scale=len(units) == 1
    )
