"""Welch's method: detrended, Hann-windowed, half-overlapping segments and their cross-spectra."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array, runs
from seaspec.errors import InputError

MIN_NFFT = 16
SLOWEST_WAVE = 0.025  # Hz; anything slower is taken for tide, drift or infragravity motion
OVERLAP_CORRELATION = (1 / 6) ** 2  # between the periodograms of half-overlapping Hann segments


@dataclass(frozen=True, eq=False)
class Segments:
    """The Fourier coefficients of every segment, scaled so that their mean square is a spectral density."""

    freqs: Array  # Hz, without zero
    coefficients: Array  # (freq, sensor, segment)
    averages: float  # how many independent segments they are worth
    covered: int  # samples inside at least one segment

    def power(self) -> Array:
        """Auto-spectra (freq, sensor)."""
        parts = self.coefficients.view(float)
        return np.einsum("fis,fis->fi", parts, parts) / self.coefficients.shape[-1]

    def cross(self, band: slice) -> Array:
        """Cross-spectra (freq, sensor, sensor), in the exp(−iωt) convention of the transfer functions."""
        chosen = self.coefficients[band]
        # The FFT assumes exp(+iωt). This is the one conjugation that reconciles the two.
        return chosen.conj() @ chosen.swapaxes(1, 2) / chosen.shape[-1]


def choose_nfft(data: Array, usable: Array, fs: float) -> int:
    """A segment length that resolves the waves in `data` and leaves enough segments to average.

    It is DIWASP's, about 256 s, unless the record is too short for that or the waves far quicker.
    """
    lengths = np.diff(runs(usable)).ravel()
    longest = int(lengths.max(initial=0))
    if longest < 2 * MIN_NFFT:
        raise InputError(
            f"The record has only {longest} good samples in a row, and a spectrum needs at least "
            f"{2 * MIN_NFFT}. Use a longer record, or a longer stretch of it."
        )
    period = fs / _typical_frequency(data[usable], fs)  # in samples
    nfft = 2 ** int(np.clip(min(8 + round(np.log2(fs)), np.log2(128 * period)), 6, 16))
    while nfft > MIN_NFFT and np.maximum(2 * lengths // nfft - 1, 0).sum() < 9:
        nfft //= 2
    if nfft >= min(12 * period, 200 * fs):
        return nfft
    # A short record: trade averaging for resolution, with segments that tile it exactly.
    halves = int(np.clip(2 * longest // (12 * period), 4, 10))
    return max(2 * (longest // halves), nfft)


def _typical_frequency(data: Array, fs: float) -> float:
    """The median frequency of the variance in the wave band, over all channels."""
    channels = np.ascontiguousarray(data[:65_536].T)
    power = np.abs(np.fft.rfft(_detrend(channels))) ** 2
    freqs = np.fft.rfftfreq(channels.shape[1], 1 / fs)
    first = max(1, min(int(np.searchsorted(freqs, SLOWEST_WAVE)), len(freqs) // 2))
    cumulative = np.cumsum(power[:, first:], axis=1)
    shares = (cumulative / np.maximum(cumulative[:, -1:], 1e-300)).sum(axis=0)
    return float(freqs[first + np.searchsorted(shares, shares[-1] / 2)])


def split(data: Array, usable: Array, fs: float, nfft: int) -> Segments:
    """Transform the segments of `data` (samples, sensors) that hold only usable samples."""
    spans, step = runs(usable), nfft // 2
    starts = [np.arange(start, stop - nfft + 1, step) for start, stop in spans if stop - start >= nfft]
    if not starts:
        longest = int(np.diff(spans).max(initial=0))
        what = "samples" if longest == len(data) else "good samples in a row"
        raise InputError(
            f"The record is shorter than one segment: it has {longest} {what} and nfft is {nfft}. "
            "Lower nfft, leave it out to have it chosen, or use a longer record."
        )
    windows = np.lib.stride_tricks.sliding_window_view(np.ascontiguousarray(data.T), nfft, axis=1)
    hann = np.hanning(nfft + 1)[:-1]
    segments = _detrend(windows[:, np.concatenate(starts)])
    segments *= hann * np.sqrt(2 / (fs * hann @ hann))
    bins = slice(1, (nfft + 1) // 2)  # the Nyquist bin has no phase, and so no direction
    count = segments.shape[1]
    return Segments(
        freqs=np.fft.rfftfreq(nfft, 1 / fs)[bins],
        coefficients=np.ascontiguousarray(np.fft.rfft(segments)[..., bins].transpose(2, 0, 1)),
        averages=count**2 / (count + 2 * OVERLAP_CORRELATION * (count - len(starts))),
        covered=sum(int(run[-1] - run[0]) + nfft for run in starts),
    )


def leakage_bias(gain: Array) -> Array:
    """How much too high energy comes out when a spectrum is divided by a steep gain (freq, sensor).

    The window spreads a sixth of each bin to either side, where it is divided by the wrong gain. The
    factor is near 1 but for coarse bins: it takes 8 % off Hs from two minutes of acceleration.
    """
    padded = np.maximum(np.concatenate([gain[:1], gain, gain[-1:]]), 1e-100)
    return np.clip((4 + padded[1:-1] / padded[:-2] + padded[1:-1] / padded[2:]) / 6, 0.5, 2)


def _detrend(series: Array) -> Array:
    """Remove the mean and the linear trend along the last axis."""
    count = series.shape[-1]
    lines = np.array([np.ones(count), np.arange(count) - (count - 1) / 2])
    rows = series.reshape(-1, count)
    trend = (rows @ lines.T / (lines * lines).sum(axis=1)) @ lines
    return np.subtract(rows, trend, out=trend).reshape(series.shape)
