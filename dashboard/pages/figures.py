"""Figures of a simulated experiment, for the Sandbox and the lessons."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.plots.canvas import FREQUENCY
from seaspec.dashboard.plots.curves import TRUTH, Curves, FrequencyPlot, SpreadingPlot
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.signals import Signals
from seaspec.dashboard.plots.spectrum import PolarGrid
from seaspec.dashboard.quantities import metres
from seaspec.dashboard.state.experiment import Outcome
from seaspec.estimation import cross_spectra
from seaspec.estimation.transfer import transfer_functions
from seaspec.model.info import Info
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics.conventions import turn
from seaspec.physics.sensors import SENSOR_TYPES

SHOWN_PERIODS = 14  # of the signals


class Figure(NamedTuple):
    """A kind of plot, and how an outcome goes into it."""

    make: Callable[[], Any]
    show: Callable[[Any, Outcome, Look], None]


def _polars(plot: PolarGrid, outcome: Outcome, look: Look) -> None:
    true = outcome.true
    captions = {TRUTH: [f"Hs {metres(true.hsig)}", f"mean {look.say(true.dm, outcome.truth.xaxisdir)}"]}
    for name, (_, info) in outcome.estimates.items():
        captions[name] = [f"{outcome.misplaced[name]:.0%} misplaced", *_errors(info, true, look)]
    plot.show(
        {TRUTH: outcome.truth} | {name: each for name, (each, _) in outcome.estimates.items()}, look, captions
    )


def _errors(found: Info, true: Info, look: Look) -> list[str]:
    error = turn(true.dm, found.dm) * (1 if look.on_compass else -1)
    direction = f"direction error {error:+z.0f}°" if np.isfinite(error) else "no mean direction"
    return [f"Hs error {found.hsig / true.hsig - 1:+z.1%}", direction]


def _spectrum(plot: FrequencyPlot, outcome: Outcome, look: Look) -> None:
    spectrum, info = outcome.first
    plot.show(spectrum, look, info.diagnostics, truth=outcome.truth)


def _spreading(plot: SpreadingPlot, outcome: Outcome, look: Look) -> None:
    def displayed(spreading: Array) -> Array:
        return Field.of(
            SpectralMatrix(np.array([outcome.probe]), outcome.dirs, spreading[None]), look
        ).values[0]

    curves = {TRUTH: outcome.true_spreading} | outcome.exact
    plot.show_spreadings({name: displayed(curve) for name, curve in curves.items()}, look)


def _signals(plot: Signals, outcome: Outcome, look: Look) -> None:
    units = {SENSOR_TYPES[kind].unit for kind in outcome.record.datatypes}
    plot.show(outcome.record, look, seconds=SHOWN_PERIODS * outcome.true.tp, one_scale=len(units) == 1)


def _gain(plot: Curves, outcome: Outcome, look: Look) -> None:
    record, truth = outcome.record, outcome.truth
    freqs = np.linspace(0.01, min(record.fs / 2, max(0.35, 2 / outcome.true.tp)), 150)
    gains = np.abs(transfer_functions(record, freqs, np.array([0.0, 90.0]))).max(axis=2)
    density = np.interp(freqs, truth.freqs, truth.frequency_spectrum, left=0, right=0)
    curves = {name: (freqs, gain) for name, gain in zip(record.names, gains.T, strict=True)}
    plot.show(curves | {"S(f), scaled to 1": (freqs, density / density.max())}, look)


def _lag(plot: Curves, outcome: Outcome, look: Look) -> None:
    record, (low, high) = outcome.record, energy_band([outcome.truth], Look())
    segments = cross_spectra.split(
        record.data, np.ones(len(record.data), bool), record.fs, outcome.first[0].attrs["nfft"]
    )
    band = slice(*np.searchsorted(segments.freqs, [low / 0.85, high / 1.15]))
    lags = np.angle(segments.cross(band)[:, :, 0], deg=True)
    places = record.layout[:2].T - record.layout[:2, 0]
    curves = {
        f"Sensor {n + 1}, at x = {x:g} m, y = {y:g} m": (segments.freqs[band], lags[:, n])
        for n, (x, y) in enumerate(places)
        if n or len(places) == 1
    }
    plot.show(curves, look)


FIGURES = {
    "polars": Figure(PolarGrid, _polars),
    "spectrum": Figure(lambda: FrequencyPlot(260), _spectrum),
    "spreading": Figure(SpreadingPlot, _spreading),
    "signals": Figure(Signals, _signals),
    "gain": Figure(lambda: Curves(FREQUENCY, "Reading per metre of wave"), _gain),
    "lag": Figure(lambda: Curves(FREQUENCY, "Lag behind sensor 1 (°)", y_range=(-180, 180)), _lag),
}
