"""The plots that only lessons have."""

from typing import Any

import holoviews as hv
import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.components.figures import SimulationResult
from seaspec.dashboard.plots.curves import DENSITY, curves_plot, frequency_span, spreading_plot
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.look import TRUTH, Look
from seaspec.dashboard.plots.style import BLUE, FREQUENCY, GREY, ORANGE, RED, chart, drawn, hover
from seaspec.dashboard.state.experiment import Recovery
from seaspec.dashboard.state.questions import harmonic, segment_length, wavelength
from seaspec.dashboard.state.studies import Wall
from seaspec.estimation import cross_spectra
from seaspec.estimation.transfer import transfer_functions
from seaspec.model.instrument import velocity_axes
from seaspec.physics import grids
from seaspec.physics.conventions import axis_angle
from seaspec.physics.dispersion import wavenumber

SHOWN_SEGMENTS = 12
DECADES = 5  # of a logarithmic S(f)
ORDERS = range(1, 7)  # of the harmonics
DISTANCE = hv.Dimension("distance", label="Distance along the waves' path", unit="m")
HEIGHT = hv.Dimension("height", label="Height above the bed", unit="m")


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
    record, split = result.recovery.record, _split(result.recovery)
    low, high = energy_band([result.recovery.truth], Look())
    band = slice(*np.searchsorted(split.freqs, [low / 0.85, high / 1.15]))
    lags = np.angle(split.cross(band)[:, :, 0], deg=True)
    places = record.layout[:2].T - record.layout[:2, 0]
    curves = {
        f"Sensor {n + 1}, at ({x:g}, {y:g}) m": (split.freqs[band], lags[:, n])
        for n, (x, y) in enumerate(places)
        if n or len(places) == 1
    }
    ticks = [-180, -90, 0, 90, 180]
    return curves_plot(curves, result.look, "Lag behind sensor 1 (°)", ylim=(-180, 180), yticks=ticks)


def segments(result: SimulationResult) -> hv.Overlay:
    """The first sensor's spectrum in single segments, and their average."""
    split = _split(result.recovery)
    singles = np.abs(split.coefficients[:, 0]) ** 2
    lines = [np.column_stack([split.freqs, single]) for single in singles.T[:SHOWN_SEGMENTS]]
    paths = hv.Path(lines, [FREQUENCY, DENSITY], label="Single segments")
    mean = hv.Curve((split.freqs, singles.mean(axis=1)), FREQUENCY, DENSITY, label="Average of all")
    layers = [drawn(paths, color=ORANGE, alpha=0.6, line_width=1, show_legend=True), drawn(mean, color=BLUE)]
    return chart(layers, result.look, xlim=frequency_span(result.recovery.first[0]), ylim=(0, None))


def leakage(result: SimulationResult) -> hv.Overlay:
    """The first sensor's spectrum with and without a window, on a logarithmic scale."""
    from scipy.signal import welch

    found = result.recovery
    curves = {}
    for name, window in {"Hann window": "hann", "No window": "boxcar"}.items():
        freqs, density = welch(found.record.data[:, 0], found.record.fs, window, segment_length(found))
        curves[name] = freqs[1:], density[1:]
    curves[TRUTH] = found.truth.freqs, found.truth.frequency_spectrum
    top = 3 * found.truth.frequency_spectrum.max()
    bottom = top / 10**DECADES
    floored = {name: (freqs, np.maximum(density, bottom / 10)) for name, (freqs, density) in curves.items()}
    limits = {"xlim": (0, 2.5 / found.true.tp), "ylim": (bottom, top)}
    return curves_plot(floored, result.look, DENSITY.pprint_label, logy=True, **limits)


def harmonics(result: SimulationResult) -> hv.Overlay:
    """The lengths of the spreading's Fourier moments: true, and by the first method from error-free data."""
    found = result.recovery
    method, estimated = next(iter(found.exact.items()))
    layers = []
    for name, spreading, left, colour in [
        (TRUTH, found.true_spreading, -0.3, GREY),
        (method, estimated, 0, BLUE),
    ]:
        lengths = [harmonic(spreading, found.dirs, order) for order in ORDERS]
        boxes = [(n + left, 0, n + left + 0.3, r) for n, r in zip(ORDERS, lengths, strict=True)]
        bars = hv.Rectangles(boxes, label=name)
        layers.append(drawn(bars, color=colour, line_color=colour, show_legend=True, **hover("@top{0.00}")))
    axes: dict[str, Any] = {"xlabel": "Order n", "ylabel": "Length of the moment, rₙ", "xticks": list(ORDERS)}
    return chart(layers, result.look, ylim=(0, 1), xlim=(0.5, ORDERS[-1] + 0.5), **axes)


def recovered(result: SimulationResult) -> hv.Overlay:
    """The spreading that each method finds in the record, at one frequency."""
    found, look = result.recovery, result.look
    curves = {name: Field.of(each, look).spreading(found.probe) for name, each in found.spectra.items()}
    return spreading_plot(curves, look)


def section(result: SimulationResult) -> hv.Overlay:
    """The sensors from the side, under a wave of the first system's direction and the sea's peak period."""
    found = result.recovery
    record, length = found.record, wavelength(found)
    heading = np.radians(axis_angle(found.experiment.systems[0].direction, record.xaxisdir))
    along = np.array([np.cos(heading), np.sin(heading)])
    places, heights = along @ record.layout[:2], record.layout[2]
    reach = max(length, 1.2 * np.abs(places).max())
    distances = np.linspace(-reach, reach, 400)
    surface = record.depth + found.true.hsig / 2 * np.cos(2 * np.pi * distances / length)
    layers = [drawn(hv.Area((distances, surface), DISTANCE, HEIGHT), color=BLUE, alpha=0.2, line_alpha=0)]
    if beams := _beams(found, along):
        layers.append(drawn(hv.Path(beams, [DISTANCE, HEIGHT]), color=ORANGE, line_width=2))
    sensors = hv.Scatter((places, heights, record.names), DISTANCE, [HEIGHT, "name"])
    layers.append(
        drawn(sensors, color=RED, size=9, **hover("@name: @distance{0.0} m along, @height{0.0} m up"))
    )
    return chart(layers, result.look, xlim=(-reach, reach), ylim=(0, 1.1 * surface.max()), show_legend=False)


def _beams(found: Recovery, along: Array) -> list[Array]:
    """From each cell that looks up back along its beam, to the height of the lowest sensor."""
    record = found.record
    lines = []
    for cell, axis in zip(record.layout.T, velocity_axes(record), strict=True):
        if axis[2] > 0:
            head = cell - axis * (cell[2] - record.layout[2].min()) / axis[2]
            lines.append(np.array([[along @ end[:2], end[2]] for end in (head, cell)]))
    return lines


def envelope(result: SimulationResult) -> hv.Overlay:
    """Wave height against distance from the wall, by linear theory, and as each gauge measured it."""
    found = result.recovery
    assert isinstance(found, Wall)
    incident, places = found.incident, np.abs(found.record.layout[0])
    distances = np.linspace(0, 1.1 * max(wavelength(found), places.max()), 200)
    k = wavenumber(2 * np.pi * incident.freqs, found.record.depth)
    factors = 1 + found.kr**2 + 2 * found.kr * np.cos(2 * np.outer(distances, k))
    variances = incident.frequency_spectrum * grids.freq_widths(incident.freqs)
    curves = {
        "With the wall": (distances, 4 * np.sqrt(factors @ variances)),
        "Without": (distances, np.full(len(distances), 4 * np.sqrt(variances.sum()))),
    }
    across = hv.Dimension("distance", label="Distance from the wall", unit="m")
    gauges = hv.Scatter((places, 4 * found.record.data.std(axis=0)), across, "value", label="Gauges")
    layers = [*curves_plot(curves, result.look, "", across), drawn(gauges, color=RED, size=9)]
    return chart(layers, result.look, ylabel="Hs (m)", ylim=(0, 8.4 * np.sqrt(variances.sum())))


def trains(result: SimulationResult) -> hv.Overlay:
    """The incident and reflected spectra, as the gauges separate them."""
    found = result.recovery
    assert isinstance(found, Wall)
    separated = found.separated
    curves = {
        "Incident": (separated.freqs, separated.incident),
        "Reflected": (separated.freqs, separated.reflected),
        TRUTH: (found.incident.freqs, found.incident.frequency_spectrum),
    }
    return curves_plot(curves, result.look, DENSITY.pprint_label, xlim=frequency_span(found.incident))


def _split(found: Recovery) -> cross_spectra.Segments:
    record = found.record
    return cross_spectra.split(record.data, np.ones(len(record.data), bool), record.fs, segment_length(found))
