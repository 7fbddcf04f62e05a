"""From a record to the problem that every method solves. `compare` does this once for all of them."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.estimation import bands, cross_spectra, scaling
from seaspec.estimation.caveats import current_notes, energy_notes, segment_notes
from seaspec.estimation.gains import Channels, shares
from seaspec.estimation.geometry import Geometry, geometries, geometry_notes
from seaspec.estimation.methods import METHODS
from seaspec.estimation.noise import noise_floor
from seaspec.estimation.parameters import EstimationParameters
from seaspec.estimation.problem import Problem
from seaspec.estimation.transfer import transfer_functions
from seaspec.limits import MAX_ANALYSED_CELLS, MAX_ANALYSED_FREQS
from seaspec.model.faults import CheckedRecord
from seaspec.model.info import ExcludedBand
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import wavenumber
from seaspec.physics.sensors import BUILT_IN
from seaspec.qc.checks import check_record


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that is known before a method is chosen. Arrays cover the band kept."""

    settings: dict[str, Any]  # those not at their defaults, with nfft, fmin and fmax filled in
    record: CheckedRecord | None
    problem: Problem
    density: Array  # S(f)
    check_ratio: Array
    felt: Array
    layouts: list[Geometry]
    excluded: list[ExcludedBand]
    notes: list[str]
    smooth_freqs: bool = True  # false for bands that were averaged already, such as a buoy's


def directions(params: EstimationParameters) -> Array:
    """The axis angles of the calculation."""
    return np.arange(params.dres) * (360 / params.dres)


def analyse(instrument: InstrumentData, params: EstimationParameters, grid: Array | None) -> Analysis:
    """Check the record, take its cross-spectra, choose the band and find S(f)."""
    record = check_record(instrument, repair=params.repair, start=params.start, end=params.end)
    nfft = params.nfft or cross_spectra.choose_nfft(record.data, record.usable, instrument.fs)
    segments = cross_spectra.split(record.data, record.usable, instrument.fs, nfft)
    channels, power = Channels.of(instrument, segments.freqs), segments.power()
    floor = noise_floor(segments, power)
    cutoffs = bands.find_cutoffs(channels, power, floor, params)
    weights = channels.energy_weights(cutoffs.trusted)
    weights = weights / cross_spectra.leakage_bias(channels.gain)
    doppler = floor * channels.beam
    everywhere = _wave_density(power, doppler, channels.gain, weights)
    band, excluded = bands.choose_band(segments.freqs, everywhere, cutoffs, params, grid)

    freqs, power, felt, weights = segments.freqs[band], power[band], cutoffs.felt[band], weights[band]
    _check_size(len(freqs), len(floor), params.dres)
    cross, transfer = segments.cross(band), transfer_functions(instrument, freqs, directions(params))
    channels = dataclasses.replace(channels, gain=channels.gain[band], attenuation=channels.attenuation[band])
    layouts = geometries(instrument, channels.axis, felt)

    def pose(gain: Array) -> Problem:
        signal = _density(np.maximum(power - floor, power / 4), gain, weights)
        scaled, noise, level = scaling.scale_cross_spectra(cross, gain, signal, floor, felt, channels)
        unit = transfer * (felt / np.sqrt(np.maximum(gain, 1e-300)) + 0j)[..., None]
        return Problem(
            freqs, signal, scaling.drop_undirected_parts(scaled, unit), unit, noise, segments.averages,
            aperture(instrument, freqs), params.iter, params.pool / 100,
            level=level / np.maximum(gain, 1e-100), xaxisdir=instrument.xaxisdir, layouts=layouts,
        )  # fmt: skip

    gain = channels.gain
    problem = pose(gain)
    if instrument.current is not None:
        # On a current a sensor's gain depends on direction. One method fixes it, so all share one S(f).
        for _ in range(2):
            gain = _gain_on_current(
                transfer, METHODS["EMEP"](problem).spreading, channels, channels.gain, params
            )
            problem = pose(gain)
    density = _wave_density(power, doppler, gain, weights)
    notes = [
        *instrument.notes,
        *record.notes,
        *bands.band_notes(segments.freqs, everywhere, band, excluded),
        *bands.cutoff_notes(segments.freqs, band, cutoffs, list(instrument.names), params.min_gain),
        *segment_notes(segments, record, instrument.fs, peak=int(band.start + np.argmax(density))),
        *energy_notes(freqs, density, weights, channels, cutoffs.clear[band]),
        *geometry_notes(instrument, freqs, shares(density), layouts),
        *current_notes(instrument, record, freqs, shares(density), problem.reachable),
    ]
    used = params.as_dict(changed=True) | {"nfft": nfft, "fmin": float(freqs[0]), "fmax": float(freqs[-1])}
    ratio = scaling.check_ratio(power, gain, felt, channels)
    return Analysis(used, record, problem, density, ratio, felt, layouts, excluded, notes)


def aperture(instrument: InstrumentData, freqs: Array) -> Array:
    """The greatest phase difference between two sensors, in radians, which bounds the harmonics of H·Hᴴ."""
    x, y, _ = instrument.layout
    widest = np.hypot(x[:, None] - x, y[:, None] - y).max()
    phase = wavenumber(2 * np.pi * freqs, instrument.depth) * widest if widest else 0 * freqs
    # A current, or a sensor of the user's own, makes the response vary faster with direction.
    plain = instrument.current is None and set(instrument.datatypes) <= BUILT_IN
    return phase if plain else 1.5 * phase + 4


def _density(power: Array, gain: Array, weights: Array) -> Array:
    return (weights * power / np.maximum(gain, 1e-100)).sum(axis=1)


def _wave_density(power: Array, doppler: Array, gain: Array, weights: Array) -> Array:
    measured = _density(power, gain, weights)
    return np.maximum(measured - _density(doppler, gain, weights), measured / 20)


def _gain_on_current(
    transfer: Array, spreading: Array, channels: Channels, still: Array, params: EstimationParameters
) -> Array:
    gain = channels.with_partners((np.abs(transfer) ** 2 @ shares(spreading)[..., None])[..., 0])
    # An opposing current shortens the waves; the depth cut-off still bounds how far noise is amplified.
    return np.where(channels.whole, np.maximum(gain, still * params.min_gain), still)


def _check_size(freqs: int, sensors: int, dres: int) -> None:
    if freqs > MAX_ANALYSED_FREQS or freqs * sensors * max(dres, sensors) > MAX_ANALYSED_CELLS:
        raise InputError(
            f"{freqs:,} frequencies × {sensors} sensors × {dres} directions is past the limit of "
            f"{MAX_ANALYSED_FREQS:,} frequencies and {MAX_ANALYSED_CELLS:,} in all. Lower nfft, fmax or dres."
        )
