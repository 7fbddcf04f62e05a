"""Estimate directional spectra from a record."""

import dataclasses
import logging
import time
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.estimation.diagnostics import diagnose
from seaspec.estimation.gains import Channels, shares
from seaspec.estimation.geometry import geometries, share_ambiguous
from seaspec.estimation.methods import METHODS, default_methods
from seaspec.estimation.parameters import EstimationParameters
from seaspec.estimation.preparation import Analysis, analyse, aperture, directions
from seaspec.estimation.problem import Problem, adjoint
from seaspec.estimation.spreading import smooth, solve
from seaspec.estimation.transfer import transfer_functions
from seaspec.model.info import Info
from seaspec.model.instrument import InstrumentData
from seaspec.model.spectrum import SpectralMatrix, infospec, interpspec
from seaspec.physics import grids
from seaspec.progress import Progress
from seaspec.wording import spans

log = logging.getLogger(__name__)
Estimate = tuple[SpectralMatrix, Info]
EXACT_AVERAGES = 1e4  # exact cross-spectra are weighted like a very long record


def dirspec(
    instrument: InstrumentData,
    params: EstimationParameters | None = None,
    freqs: ArrayLike | None = None,
    dirs: ArrayLike | None = None,
    *,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate the directional spectrum E(f, θ) = S(f)·D(f, θ) of a record.

    Parameters
    ----------
    instrument : the record and its layout.
    params : the method and its settings; it is not changed.
    freqs, dirs : the output grid, in Hz and axis angles. By default, the grid of the calculation.
    progress : called with the fraction done and a message; raise from it to cancel.

    Returns
    -------
    spectrum, info
        `info.params` holds the values really used, and `info.notes` every repair, cut-off and doubt.

    Examples
    --------
    A 10 s wave of amplitude 0.5 m travelling east, seen by a buoy:

    >>> phase = 2 * np.pi * np.arange(2048) / 20
    >>> motion = 0.5 * np.column_stack([np.cos(phase), np.sin(phase), 0.01 * np.sin(0.7 * phase)])
    >>> layout = [[0, 0, 0], [0, 0, 0], [500, 500, 500]]
    >>> buoy = InstrumentData(motion, layout, ["elev", "dspx", "dspy"], depth=500, fs=2)
    >>> spectrum, info = dirspec(buoy)
    >>> round(info.hsig, 2), round(info.dm)
    (1.41, 270)
    """
    params = _settings(params)
    return compare(instrument, params, freqs, dirs, methods=[params.method], progress=progress)[params.method]


def compare(
    instrument: InstrumentData,
    params: EstimationParameters | None = None,
    freqs: ArrayLike | None = None,
    dirs: ArrayLike | None = None,
    *,
    methods: Iterable[str] | None = None,
    progress: Progress | None = None,
) -> dict[str, Estimate]:
    """Run several methods (by default all) on one record, sharing the work that they have in common.

    Returns `{method: (spectrum, info)}`, each as `dirspec` would give it.
    """
    params = _settings(params)
    if not isinstance(instrument, InstrumentData) or len(instrument.data) == 0:
        raise InputError("instrument must be an InstrumentData that holds data, as read_instrument returns.")
    chosen = default_methods() if methods is None else [methods] if isinstance(methods, str) else methods
    names = [name if name in METHODS else params.replace(method=name).method for name in map(str, chosen)]
    freqs = None if freqs is None else grids.as_freqs(freqs)
    dirs = None if dirs is None else grids.as_dirs(dirs)
    grids.check_grid_size(1 if freqs is None else len(freqs), params.dres if dirs is None else len(dirs))

    def report(steps: int, message: str) -> None:
        log.info(message)
        if progress:
            progress(steps / (len(names) + 1), message)

    report(0, "Computing cross-spectra")
    analysis, results = analyse(instrument, params, freqs), {}
    began = time.perf_counter()
    _ = analysis.problem.pilot  # every method needs it, so its time counts for each and not for the first
    shared = time.perf_counter() - began
    for step, name in enumerate(names, 1):
        report(step, f"Estimating directions by {name}")
        results[name] = _estimate(instrument, analysis, name, freqs, dirs, shared)
    report(len(names) + 1, "Done")
    return results


def spreading_from_exact(
    instrument: InstrumentData, freq: float, true_spreading: Array, params: EstimationParameters
) -> Array:
    """What a method makes of error-free cross-spectra. Both spreadings are per degree on `dres` angles."""
    freqs, dirs = np.array([freq], float), directions(params)
    channels = Channels.of(instrument, freqs)
    felt = channels.gain > 1e-100
    transfer = (
        transfer_functions(instrument, freqs, dirs) * (felt / np.sqrt(channels.gain + 1e-300))[..., None]
    )
    cross = (transfer * shares(true_spreading)) @ adjoint(transfer)
    problem = Problem(
        freqs,
        np.ones(1),
        cross,
        transfer,
        0.0 * felt,
        EXACT_AVERAGES,
        aperture(instrument, freqs),
        params.iter,
        0,
        xaxisdir=instrument.xaxisdir,
        layouts=geometries(instrument, channels.axis, felt),
    )
    spreading = solve(problem, params.method)[0].spreading
    return share_ambiguous(spreading, dirs, problem.layouts)[0] * params.dres / 360


def _settings(params: EstimationParameters | None) -> EstimationParameters:
    if params is None:
        return EstimationParameters()
    if not isinstance(params, EstimationParameters):
        raise InputError(f"params must be an EstimationParameters, but it is a {type(params).__name__}.")
    if params.fmin is not None and params.fmax is not None and params.fmin >= params.fmax:
        raise InputError(
            f"fmin ({params.fmin:g} Hz) must be below fmax ({params.fmax:g} Hz). Change one of them."
        )
    return params


def _estimate(
    instrument: InstrumentData,
    analysis: Analysis,
    method: str,
    freqs: Array | None,
    dirs: Array | None,
    shared: float,
) -> Estimate:
    problem, params = analysis.problem, EstimationParameters(**analysis.settings | {"method": method})
    began = time.perf_counter()
    solution, failed = solve(problem, method)
    seconds, notes = shared + time.perf_counter() - began, [str(note) for note in analysis.notes]
    if failed.any():
        notes.append(
            f"{method} did not converge at {spans(problem.freqs, failed)} within iter = {params.iter}; "
            "the EMLM estimate stands in there."
        )
    spreading = share_ambiguous(solution.spreading, directions(params), analysis.layouts)
    diagnostics = diagnose(analysis, solution, spreading, failed)
    notes += solution.notes
    if params.smooth and not solution.smooth:
        spreading = shares(smooth(spreading * (analysis.density[:, None] + 1e-200), analysis.smooth_freqs))
    density = spreading * analysis.density[:, None] * (params.dres / 360)
    depth = None if instrument.depth_assumed else instrument.depth
    spectrum = SpectralMatrix(
        problem.freqs, directions(params), density, instrument.xaxisdir, depth=depth, time=instrument.time
    )
    if freqs is not None or dirs is not None:
        spectrum = interpspec(spectrum, freqs, dirs)
    info = infospec(spectrum)
    kept = info.hsig**2 / 16 / max(float(analysis.density @ grids.freq_widths(problem.freqs)), 1e-300)
    if kept < 0.99 and analysis.density.any():
        notes.append(f"The output grid covers only {kept:.0%} of the energy; Hs counts only that.")
    spectrum.attrs.update(params.as_dict(), notes=notes)
    return spectrum, dataclasses.replace(
        info,
        params=params,
        notes=notes,
        diagnostics=diagnostics,
        record=analysis.record,
        seconds=seconds,
        systems=solution.systems,
    )
