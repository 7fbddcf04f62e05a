"""Figures of a simulated experiment, for the Sandbox and the lessons."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.components.charts import ChartView, PolarView
from seaspec.dashboard.components.layout import View
from seaspec.dashboard.plots.curves import curves_plot, frequency_plot, spreading_plot
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.look import TRUTH, Look
from seaspec.dashboard.plots.polar import polar_picture
from seaspec.dashboard.plots.signals import signals_plot
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state.experiment import Recovery
from seaspec.dashboard.state.refresher import Result
from seaspec.estimation import cross_spectra
from seaspec.estimation.transfer import transfer_functions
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


def gain(result: SimulationResult) -> hv.Overlay:
    """How much of the surface's motion each sensor feels."""
    record, truth = result.recovery.record, result.recovery.truth
    freqs = np.linspace(0.01, min(record.fs / 2, max(0.35, 2 / result.recovery.true.tp)), 150)
    gains = np.abs(transfer_functions(record, freqs, np.array([0.0, 90.0]))).max(axis=2)
    density = np.interp(freqs, truth.freqs, truth.frequency_spectrum, left=0, right=0)
    curves = {name: (freqs, each) for name, each in zip(record.names, gains.T, strict=True)}
    curves["S(f), scaled to 1"] = freqs, density / density.max()
    return curves_plot(curves, result.look, "Reading per metre of wave")


def lag(result: SimulationResult) -> hv.Overlay:
    """The phase of each sensor against the first."""
    record = result.recovery.record
    low, high = energy_band([result.recovery.truth], Look())
    nfft = result.recovery.first[0].attrs["nfft"]
    segments = cross_spectra.split(record.data, np.ones(len(record.data), bool), record.fs, nfft)
    band = slice(*np.searchsorted(segments.freqs, [low / 0.85, high / 1.15]))
    lags = np.angle(segments.cross(band)[:, :, 0], deg=True)
    places = record.layout[:2].T - record.layout[:2, 0]
    curves = {
        f"Sensor {n + 1}, at x = {x:g} m, y = {y:g} m": (segments.freqs[band], lags[:, n])
        for n, (x, y) in enumerate(places)
        if n or len(places) == 1
    }
    return curves_plot(curves, result.look, "Lag behind sensor 1 (°)", ylim=(-180, 180))


# By the names that a lesson's front matter gives them.
FIGURES: dict[str, Callable[[], View]] = {
    "polars": lambda: PolarView(polars, 155),
    "spectrum": lambda: ChartView(spectrum),
    "spreading": lambda: ChartView(spreading),
    "signals": lambda: ChartView(signals),
    "gain": lambda: ChartView(gain),
    "lag": lambda: ChartView(lag),
}
