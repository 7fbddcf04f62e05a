"""The reflection coefficient, and the incident and reflected spectra."""

from collections.abc import Iterator

import numpy as np

from seaspec.arrays import Array, runs
from seaspec.errors import InputError
from seaspec.estimation import cross_spectra
from seaspec.estimation.arguments import check_has_data, checked_settings
from seaspec.estimation.flume.line import line_angle
from seaspec.estimation.flume.trains import Trains, fit_trains, spacing_allows
from seaspec.estimation.gains import Channels
from seaspec.estimation.noise import noise_floor
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.instrument import InstrumentData
from seaspec.model.reflection import Reflection
from seaspec.physics.conventions import coming_from
from seaspec.qc.checks import check_record
from seaspec.wording import spans

TINY = 1e-100  # keeps a quotient finite
TAIL = 0.001  # the share of variance above an automatic fmax: ripples, whose phases no spacing resolves
LEAST_INCIDENT = 0.01  # of the peak's density; below it Kr is a ratio of two small, noisy numbers
LEAST_SEPARATED = 0.2  # of the variance; less is only the skirts of waves that the spacing is blind to
NOTABLE_LOSS = 0.005  # of the variance: what rounds to 1 %
NOTABLE_RESIDUAL = 0.05  # of the variance; a gauge that reads 10 % high leaves under 1 %
HARMONIC = 1.75  # times the peak frequency: from here up, a steep wave's bound harmonics lie
NEARLY_TOTAL = 0.9  # above this Kr, errors of a few percent can decide which train is the higher


def reflection(instrument: InstrumentData, params: EstimationParameters | None = None) -> Reflection:
    """Separate incident from reflected waves along a line of two or more gauges.

    At each frequency, A·exp(ikx) + B·exp(−ikx) is fitted to the gauges' Fourier coefficients by least
    squares, and Kr = √(Σ|B|² / Σ|A|²). The waves are taken to run along the line, and the higher train to
    be the incident one.

    Parameters
    ----------
    instrument : InstrumentData
        A record of wave gauges or pressure sensors that stand in a line.
    params : EstimationParameters, optional
        Its band, stretch, cut-offs and repairs apply, and `nfft` sets the spacing of the frequencies.

    Returns
    -------
    Reflection
        Both spectra, their heights, Kr and the band that the spacing allows.

    Raises
    ------
    InputError
        If the gauges are not in a line, or their spacing cannot separate the waves in the record.

    References
    ----------
    Goda and Suzuki (1976), Mansard and Funke (1980), and Zelt and Skjelbreia (1992).

    Examples
    --------
    A 2 s wave in 0.5 m of water, and 30 % of it coming back:

    >>> from seaspec import wavenumber
    >>> x, t = np.array([0, 0.5, 0.8]), np.arange(4000)[:, None] / 20
    >>> kx = wavenumber(np.pi, 0.5) * x
    >>> surface = 0.05 * np.cos(kx - np.pi * t) + 0.015 * np.cos(-kx - np.pi * t + 1)
    >>> flume = InstrumentData(surface, [x, [0] * 3, [0.5] * 3], ["elev"] * 3, depth=0.5, fs=20)
    >>> round(reflection(flume).kr, 2)
    0.3
    """
    params = checked_settings(params)
    check_has_data(instrument)
    angle = line_angle(instrument)
    record = check_record(instrument, repair=params.repair, start=params.start, end=params.end)
    nfft = params.nfft or cross_spectra.choose_nfft(record.data, record.usable, instrument.fs)
    segments = cross_spectra.split(record.data, record.usable, instrument.fs, nfft)
    freqs = segments.freqs
    power = segments.power()
    floor = noise_floor(segments, power)
    channels = Channels.of(instrument, freqs)
    felt = channels.attenuation >= params.min_gain
    heard = felt & (power > (1 + params.min_snr) * floor)
    variance = ((power - floor) * heard / np.maximum(channels.gain, TINY)).sum(axis=1)
    band = _choose_band(freqs, variance, params)
    counted = band & heard.any(axis=1)

    trains = fit_trains(instrument, record, angle, freqs, felt & counted[:, None], floor)
    if trains.inseparable.sum() > (1 - LEAST_SEPARATED) * np.sum(trains):
        raise InputError(
            f"The gauges cannot separate waves of {freqs[trains.inseparable.argmax()]:.3g} Hz: every spacing "
            "is near zero or a multiple of half their length. Check the positions and the depth, or move a "
            "gauge to about a quarter of a wavelength from another."
        )
    if trains.backward.sum() > trains.forward.sum():
        trains = trains._replace(forward=trains.backward, backward=trains.forward)
        angle += 180
    allowed = spacing_allows(instrument, angle, freqs, felt)
    bearing = float(coming_from(angle, instrument.xaxisdir))
    notes = [
        *map(str, [*instrument.notes, *record.notes]),
        f"The waves were taken to run along the line, and the higher train, from {bearing:.0f}°, to be the "
        "incident one.",
        f"The heights and Kr count waves from {freqs[counted][0]:.3g} to {freqs[counted][-1]:.3g} Hz that "
        "stand above the noise and reach the sensors.",
        *_doubts(freqs, trains, counted & ~allowed),
    ]
    return _summarise(freqs, trains, band, allowed, bearing, notes)


def _choose_band(freqs: Array, variance: Array, params: EstimationParameters) -> Array:
    band = freqs >= (cross_spectra.SLOWEST_WAVE if params.fmin is None else params.fmin)
    if params.fmax is not None:
        band &= freqs <= params.fmax
    cumulative = np.cumsum(variance * band)
    if not cumulative[-1] > 0:
        raise InputError(
            "No waves stand above the gauges' noise in the band. Widen fmin and fmax, or check the depth "
            "and the sensor heights."
        )
    if params.fmax is None:
        band[np.searchsorted(cumulative, (1 - TAIL) * cumulative[-1]) + 2 :] = False
    return band


def _coefficient(forward: Array, backward: Array) -> float:
    """Kr = √(Σ|B|² / Σ|A|²). With the noise taken off, a sum may dip below zero."""
    return float(np.sqrt(max(backward.sum(), 0) / max(forward.sum(), TINY)))


def _summarise(
    freqs: Array, trains: Trains, band: Array, allowed: Array, bearing: float, notes: list[str]
) -> Reflection:
    fitted = allowed | (trains.forward != 0)
    incident = np.where(fitted, np.maximum(trains.forward, 0), np.nan)
    reflected = np.where(fitted, np.maximum(trains.backward, 0), np.nan)
    divisor = np.where(incident > LEAST_INCIDENT * np.nanmax(incident), incident, np.nan)
    first, stop = max(runs(fitted), key=lambda span: trains.forward[slice(*span)].sum())
    kr = _coefficient(trains.forward, trains.backward)
    height = 4 * float(np.sqrt(max(trains.forward.sum(), 0) * freqs[0]))
    return Reflection(
        kr=kr,
        hsig_incident=height,
        hsig_reflected=kr * height,
        incident_from=bearing,
        freqs=freqs[band],
        incident=incident[band],
        reflected=reflected[band],
        kr_by_frequency=np.sqrt(reflected / divisor)[band],
        band=(float(freqs[first]), float(freqs[stop - 1])),
        notes=notes,
    )


def _doubts(freqs: Array, trains: Trains, blind: Array) -> Iterator[str]:
    lost = trains.inseparable.sum() / np.sum(trains)
    if lost >= NOTABLE_LOSS:
        where = spans(freqs, blind if blind.any() else trains.inseparable > 0)
        yield (
            f"At {where} every spacing is near zero or a multiple of half a wavelength, so {lost:.0%} of "
            "the variance is left out."
        )
    unexplained = trains.unexplained.sum() / np.sum(trains)
    if unexplained >= NOTABLE_RESIDUAL:
        yield (
            f"Two trains along the line leave {unexplained:.0%} of the variance unexplained, so Kr is "
            "doubtful. Check the gauges' positions, order and calibration and the depth; steep, oblique or "
            "short-crested waves do this too."
        )
    kr = _coefficient(trains.forward, trains.backward)
    free = freqs < HARMONIC * freqs[trains.forward.argmax()]
    free_kr = _coefficient(trains.forward[free], trains.backward[free])
    if kr > 1.5 * free_kr + 0.01:  # by more than the fit's own error
        yield (
            f"Most of the reflected energy lies above {freqs[free][-1]:.3g} Hz, where harmonics bound to the "
            f"main waves can pass for reflection. Below that, Kr is {free_kr:.2f}."
        )
    if kr > NEARLY_TOTAL:
        yield "The two trains are nearly equal, so which is the incident one is uncertain."
