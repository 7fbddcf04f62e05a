"""Figures for a paper: one spectrum as a polar plot beside S(f), several as a timeline."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.spectra.formats import Spectra
from seaspec.io.spectra.summary import iso_time
from seaspec.model.cf import provenance
from seaspec.model.efth.compass import on_compass
from seaspec.model.spectrum import SpectralMatrix, infospec
from seaspec.physics import grids
from seaspec.physics.conventions import coming_from

if TYPE_CHECKING:
    import xarray as xr

MATPLOTLIB_LOCK = threading.Lock()  # its settings and font caches are shared by all threads
STYLE: Any = {"font.size": 8.5, "pdf.fonttype": 42, "axes.spines.top": False, "axes.spines.right": False}
WIDTH = 7.2  # inches: two journal columns
COLOURS = "YlGnBu"
INK = "#225ea8"
SHOWN_ENERGY = 0.98  # the frequency axis ends a little above this share of the energy
MOST_COLUMNS = 2_000  # of a timeline: one for each dot across the figure
DESCRIPTION_KEY = {"png": "Description", "svg": "Description", "pdf": "Subject"}


def write(kind: str, spectra: Spectra, path: Path) -> None:
    """Draw and save as `kind`: png, svg or pdf."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    from seaspec.model.efth.standard import standardise
    from seaspec.model.spectrum_series import pick_spectrum
    from seaspec.model.xarray_form import count_spectra

    if not isinstance(spectra, SpectralMatrix):
        dataset = standardise(spectra)
        spectra = dataset if count_spectra(dataset) > 1 else pick_spectrum(dataset)
    with MATPLOTLIB_LOCK, matplotlib.rc_context(STYLE):
        if isinstance(spectra, SpectralMatrix):
            figure = Figure(figsize=(WIDTH, 3.5), layout=ConstrainedLayoutEngine(wspace=0.08))
            _draw_spectrum(figure, spectra)
        else:
            figure = Figure(figsize=(WIDTH, 6), layout="constrained")
            _draw_timeline(figure, spectra)
        figure.supxlabel(made := provenance(spectra.attrs), fontsize=5, color="0.45")
        figure.savefig(path, format=kind, dpi=300, metadata={DESCRIPTION_KEY[kind]: made})


def _highest_shown(freqs: Array, density: Array) -> float:
    energy = np.cumsum(density * grids.freq_widths(freqs))
    reached = 1.1 * freqs[np.searchsorted(energy, SHOWN_ENERGY * energy[-1])]
    return float(
        min(reached, freqs[-1]) if reached > freqs[0] and energy[-1] > 0 else grids.freq_edges(freqs)[-1]
    )


def _draw_spectrum(figure: Any, spectrum: SpectralMatrix) -> None:
    polar = figure.add_subplot(1, 2, 1, projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    _draw_polar(polar, spectrum)
    line = figure.add_subplot(1, 2, 2, xlabel="Frequency (Hz)", ylabel="S(f) (m²/Hz)")
    line.fill_between(spectrum.freqs, spectrum.frequency_spectrum, color=INK, alpha=0.12, linewidth=0)
    line.plot(spectrum.freqs, spectrum.frequency_spectrum, color=INK, linewidth=1.2)
    line.set(xlim=(0, None), ylim=(0, None))
    info = infospec(spectrum)
    numbers = {"Hs = {:.3g} m": info.hsig, "Tp = {:.3g} s": info.tp, "mean direction from {:.0f}°": info.dm}
    parts = [iso_time(spectrum.time), *(text.format(x) for text, x in numbers.items() if np.isfinite(x))]
    figure.suptitle(",   ".join(filter(None, parts)), fontsize=9)


def _draw_polar(axes: Any, spectrum: SpectralMatrix) -> None:
    from matplotlib.ticker import MaxNLocator

    density, bearings = on_compass(spectrum.S, coming_from(spectrum.dirs, spectrum.xaxisdir))
    freqs = spectrum.freqs if len(density) > 1 else spectrum.freqs * np.array([0.95, 1.05]) + [0, 1e-6]
    density = np.broadcast_to(density, (len(freqs), len(bearings)))
    angles = np.linspace(0, 360, 361)  # contours are straight between points, so the points must be close
    fine = np.array([np.interp(angles, bearings, row, period=360) for row in density])
    levels = np.array(MaxNLocator(12).tick_values(0, fine.max() or 1))
    levels[0] = levels[1] / 5  # calm water stays white
    filled = axes.contourf(np.radians(angles), freqs, fine, levels=levels, cmap=COLOURS)
    axes.set_ylim(0, _highest_shown(spectrum.freqs, spectrum.frequency_spectrum))
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_locator(MaxNLocator(4, prune="lower"))
    axes.yaxis.set_major_formatter("{x:g} Hz")
    axes.set_rlabel_position(bearings[density.sum(axis=0).argmax()] // 45 * 45 + 202.5)
    axes.tick_params(axis="x", pad=-1)
    axes.tick_params(axis="y", labelsize=6.5)
    axes.grid(color="0.6", linewidth=0.4)
    axes.set_xlabel("Direction that waves come from")
    bar = axes.figure.colorbar(filled, shrink=0.75, pad=0.06, label="E(f, θ) (m²/Hz/°)", ticks=MaxNLocator(5))
    bar.formatter.set_powerlimits((-2, 3))


def _in_columns(times: Array, density: Array) -> tuple[Array, Array]:
    """density[freq, time] in time order, averaged into no more columns than a figure can show."""
    groups = np.array_split(np.argsort(times), min(len(times), MOST_COLUMNS))
    means = [np.ma.masked_invalid(density[:, group]).mean(axis=1).filled(np.nan) for group in groups]
    return times[[group[len(group) // 2] for group in groups]], np.transpose(means)


def _draw_timeline(figure: Any, dataset: "xr.Dataset") -> None:
    from matplotlib.dates import ConciseDateFormatter

    from seaspec.model.spectrum_series import each_spectrum

    if dataset.sizes.get("site", 1) > 1:
        raise InputError(f"A figure shows one site, and there are {dataset.sizes['site']}. Choose a site.")
    freqs = dataset["freq"].values
    times = dataset["time"].values
    statistics = np.full((3, len(times)), np.nan)
    density = np.full((len(freqs), len(times)), np.nan, np.float32)
    for index, (_, spectrum) in enumerate(each_spectrum(dataset)):
        if spectrum is not None:
            info = infospec(spectrum)
            statistics[:, index] = info.hsig, info.tp, info.dm
            density[:, index] = spectrum.frequency_spectrum
    *lines, image = figure.subplots(4, sharex=True, height_ratios=[1, 1, 1, 1.6])
    for axes, values, label in zip(
        lines, statistics, ["Hs (m)", "Tp (s)", "Mean direction\nfrom (°)"], strict=True
    ):
        is_long = len(times) > MOST_COLUMNS
        marks = ".-" if axes is lines[0] and not is_long else "."
        size = 1 if is_long else 3
        axes.plot(times, values, marks, color=INK, markersize=size, linewidth=0.8, rasterized=is_long)
        axes.set(ylabel=label, ylim=(0, 1.1 * np.nanmax(values, initial=1e-9)))
    lines[2].set(ylim=(0, 360), yticks=range(0, 361, 90))
    times, density = _in_columns(times, density)
    mesh = image.pcolormesh(times, freqs, density, cmap=COLOURS, vmin=0, rasterized=True)
    image.set(ylabel="Frequency (Hz)", ylim=(0, _highest_shown(freqs, np.nansum(density, axis=1))))
    image.set_xlabel("Time (UTC)" if times.dtype.kind == "M" else "Record")
    if times.dtype.kind == "M":
        image.xaxis.set_major_formatter(ConciseDateFormatter(image.xaxis.get_major_locator()))
    figure.colorbar(mesh, label="S(f) (m²/Hz)", pad=0.02)
