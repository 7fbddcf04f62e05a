"""Which sensors can be used at which frequencies, and the band that is kept."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array, runs
from seaspec.errors import InputError
from seaspec.estimation.cross_spectra import SLOWEST_WAVE
from seaspec.estimation.gains import Channels, shares
from seaspec.estimation.noise import low_trough, running_mean
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.info import ExcludedBand
from seaspec.physics.grids import freq_edges
from seaspec.physics.sensors import Rank
from seaspec.wording import listed

AMPLIFIED = 0.5  # below this attenuation a sensor's noise is blown up enough to matter
AGREES = 1.5  # two sensors whose wave heights differ by more than this factor cannot both be right
TAIL = 0.001  # the share of energy that an automatic fmax may leave out


@dataclass(frozen=True, eq=False)
class Cutoffs:
    """Masks of (freq, sensor)."""

    felt: Array  # within the depth cut-off: used for direction
    trusted: Array  # also within the noise cut-off: used for energy
    clear: Array  # the signal stands above the noise
    dead: Array  # (sensor,): nothing but noise, while others see waves
    discord: (
        Array  # (sensor,): wave height by this sensor over that by better ones, if it is refused for that
    )


def find_cutoffs(channels: Channels, power: Array, floor: Array, params: EstimationParameters) -> Cutoffs:
    """Apply the depth and noise cut-offs to every sensor."""
    floor = channels.with_partners(floor * np.ones_like(power))
    power = channels.with_partners(power)
    clear = running_mean(power, 1) > (1 + params.min_snr) * floor
    dead = ~clear.any(axis=0) & channels.whole & clear.any() & (params.min_snr > 0)
    felt = (channels.attenuation >= params.min_gain) & (channels.gain > 1e-100) & ~dead
    trusted = felt.copy()
    if params.min_snr > 0:
        clear_above = np.logical_or.accumulate((clear & felt)[::-1], axis=0)[::-1]
        trusted &= clear_above | (channels.attenuation >= AMPLIFIED)
        # Slopes, accelerations and vertical velocities fade toward zero frequency, where noise takes over.
        for sensor in np.flatnonzero(channels.gain[1] > 2 * channels.gain[0]):
            implied = power[felt[:, sensor], sensor] / channels.gain[felt[:, sensor], sensor]
            trusted[: _first_above_noise(implied, clear[:, sensor], params.min_snr), sensor] = False
    discord = _discord(channels, power, trusted, trusted & clear)
    return Cutoffs(felt, trusted & np.isnan(discord), clear, dead, discord)


def _discord(channels: Channels, power: Array, trusted: Array, sound: Array) -> Array:
    """A lesser sensor may extend the band only if it agrees with the best ones where both can be heard."""
    ratios = np.full(len(channels.rank), np.nan)
    best = channels.rank == channels.rank[trusted.any(axis=0)].min(initial=len(Rank))
    extends = (sound & ~trusted[:, best].any(axis=1, keepdims=True)).any(axis=0)
    implied = power / np.maximum(channels.gain, 1e-100)
    reference = (implied * shares(1.0 * sound * best)).sum(axis=1)
    for sensor in np.flatnonzero(extends):
        both = sound[:, sensor] & (reference > 0)
        ratio = np.sqrt(implied[both, sensor].sum() / reference[both].sum()) if both.any() else 1.0
        if not 1 / AGREES < ratio < AGREES:
            ratios[sensor] = ratio
    return ratios


def _first_above_noise(implied: Array, clear: Array, min_snr: float) -> int:
    trough = low_trough(implied, 1 + min_snr) if len(implied) else 0
    # A weak swell may stand above the noise floor without climbing far enough to end the trough.
    emerges = int(np.argmax(clear))
    return min(trough, emerges) if trough and emerges else max(trough, emerges)


def choose_band(
    freqs: Array, density: Array, cutoffs: Cutoffs, params: EstimationParameters, grid: Array | None
) -> tuple[slice, list[ExcludedBand]]:
    """The bins to analyse, and why the others are left out. `grid` is the output frequencies, if given."""
    reasons = np.full(len(freqs), "", dtype=object)
    if params.fmin is None:
        reasons[freqs < _lowest_wave(freqs, density)] = "too slow for wind waves or swell"
    if params.fmax is None and grid is None:
        waves = np.cumsum(density * (cutoffs.clear & cutoffs.trusted).any(axis=1) * (reasons == ""))
        if waves[-1] > 0:
            reasons[np.searchsorted(waves, (1 - TAIL) * waves[-1]) + 4 :] = "little but noise is left"
    reasons[~cutoffs.trusted.any(axis=1)] = "no sensor gives a trustworthy height"
    reasons[~cutoffs.felt.any(axis=1)] = "the waves do not reach the sensors' depth"
    if grid is not None:
        edges, wanted = freq_edges(freqs), freq_edges(grid) if len(grid) > 1 else grid
        slack = 1e-9 * freqs[0]
        reasons[(edges[1:] <= wanted[0] + slack) | (edges[:-1] > wanted[-1] - slack)] = (
            "outside the output grid"
        )
    if params.fmin is not None:
        reasons[freqs < params.fmin * (1 - 1e-9)] = "below fmin"
    if params.fmax is not None:
        reasons[freqs > params.fmax * (1 + 1e-9)] = "above fmax"
    kept, excluded = np.flatnonzero(reasons == ""), _excluded(freqs, reasons)
    if len(kept) < 2:
        why = "; ".join(f"{band.fmin:.3g} to {band.fmax:.3g} Hz: {band.reason}" for band in excluded)
        raise InputError(
            f"Fewer than two frequencies are left to analyse ({why}). The record reaches {freqs[-1]:.3g} Hz "
            f"in steps of {freqs[0]:.3g} Hz. Widen fmin and fmax, raise nfft, or check the depth, the sensor "
            "heights and the sample rate."
        )
    return slice(kept[0], kept[-1] + 1), excluded


def _lowest_wave(freqs: Array, density: Array) -> float:
    """Where slow drift gives way to waves, but never so high that a swell could be lost."""
    trough = low_trough(density, rise=3)
    peak = freqs[trough + np.argmax(density[trough:])]
    return max(
        min(SLOWEST_WAVE * (1 - 1e-9), freqs[-1] / 4), min(freqs[trough], max(2 * SLOWEST_WAVE, peak / 4))
    )


def _excluded(freqs: Array, reasons: Array) -> list[ExcludedBand]:
    edges = freq_edges(freqs)
    return sorted(
        ExcludedBand(float(edges[start]), float(edges[stop]), reason)
        for reason in set(reasons) - {""}
        for start, stop in runs(reasons == reason)
    )


def band_notes(freqs: Array, density: Array, band: slice, excluded: list[ExcludedBand]) -> list[str]:
    """State the band kept, and what lies outside it."""
    kept, total = freqs[band], max(density[band].sum(), 1e-300)
    note = f"The band analysed is {kept[0]:.3g} to {kept[-1]:.3g} Hz, and Hs counts only that."
    for side, outside, bands in [
        ("Below", density[: band.start], [b for b in excluded if b.fmin < kept[0]][-1:]),
        ("Above", density[band.stop :], [b for b in excluded if b.fmax > kept[-1]][:1]),
    ]:
        if bands:
            share = outside.sum() / (total + outside.sum())
            lost = f" ({share:.0%} of the variance)" if share >= 0.005 else ""
            reason = {"below fmin": "cut by fmin", "above fmax": "cut by fmax"}.get(bands[0].reason)
            note += f" {side} it: {reason or bands[0].reason}{lost}."
    notes = [note]
    peak = int(np.argmax(density[band]))
    if peak < 1 or peak >= len(kept) - 2:
        notes.append(
            f"The spectrum is highest at the edge of the band ({kept[peak]:.3g} Hz), so the true peak may "
            "lie outside it, or the edge may be noise. Treat Hs and Tp with care."
        )
    return notes


def cutoff_notes(freqs: Array, band: slice, cutoffs: Cutoffs, names: list[str], min_gain: float) -> list[str]:
    """Name each sensor that is not used over the whole band."""
    affected: dict[str, list[str]] = {}
    for sensor, name in enumerate(names):
        felt, trusted = freqs[band][cutoffs.felt[band, sensor]], freqs[band][cutoffs.trusted[band, sensor]]
        fade = f"under {min_gain:.1%} of the surface motion reaches that depth".replace(".0%", "%")
        if cutoffs.dead[sensor]:
            what = ["not used, because the signal never rises above the noise"]
        elif len(felt) == 0:
            what = [f"not used, because {fade}"]
        else:
            what = [f"not used above {felt[-1]:.3g} Hz, where {fade}"] * bool(felt[-1] < freqs[band][-1])
            if not np.isnan(cutoffs.discord[sensor]):
                what.append(
                    f"used for direction only, because the waves come out {cutoffs.discord[sensor]:.2g} "
                    "times as high as by the other sensors. Check the unit and the height above the bed"
                )
            elif 0 < len(trusted) < len(felt):
                span = f"{trusted[0]:.3g} to {trusted[-1]:.3g} Hz"
                what.append(f"counted in S(f) only where clear of noise, from {span}")
        for sentence in what:
            affected.setdefault(sentence, []).append(name)
    return [f"{listed(sensors, 'Sensor')}: {sentence}." for sentence, sensors in affected.items()]
