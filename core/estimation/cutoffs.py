"""Which sensors can be used at which frequencies: the depth cut-off and the noise cut-off."""

from dataclasses import dataclass

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.cross_spectra import HANN_OVERLAP, Segments
from seaspec.estimation.gains import NO_GAIN, TINY, Channels, shares
from seaspec.estimation.noise import low_trough, running_mean
from seaspec.estimation.parameters import EstimationParameters
from seaspec.physics.sensors import Rank
from seaspec.wording import listed

AMPLIFIED = 0.5  # below this attenuation a sensor's noise is blown up enough to matter
AGREES = 1.5  # two sensors whose wave heights differ by more than this factor cannot both be right
BEYOND_CHANCE = 4  # standard errors of coherence: pure noise passes about once in a thousand records
FADING = 2  # gain of the second bin over the first: 4 for a vertical velocity, 1 for a gauge


@dataclass(frozen=True, eq=False)
class Cutoffs:
    """Masks of (freq, sensor), and what was found about each sensor as a whole."""

    felt: Array  # within the depth cut-off: used for direction
    trusted: Array  # also within the noise cut-off: used for energy
    clear: Array  # the signal stands above the noise
    dead: Array  # (sensor,): nothing but noise, while others see waves
    faint: Array  # (sensor,): never clear of its noise, yet coherent with a sensor that is
    discord: Array  # (sensor,): its wave height over that of better sensors; NaN unless refused for it


def find_cutoffs(
    channels: Channels, segments: Segments, power: Array, floor: Array, params: EstimationParameters
) -> Cutoffs:
    """Apply the depth and noise cut-offs to every sensor. Partners are judged together."""
    floor = channels.with_partners(np.broadcast_to(floor, power.shape))
    power = channels.with_partners(power)
    clear = running_mean(power, 1) > (1 + params.min_snr) * floor
    buried = ~clear.any(axis=0) & channels.whole & clear.any() & (params.min_snr > 0)
    faint = buried & _follows_waves(channels, segments, power, clear) if buried.any() else buried
    dead = buried & ~faint
    felt = (channels.attenuation >= params.min_gain) & (channels.gain > NO_GAIN) & ~dead
    trusted = felt
    if params.min_snr > 0:
        trusted = _within_noise_cutoff(channels, power, felt & ~faint, clear, params.min_snr)
    discord = _discord(channels, power, trusted, trusted & clear)
    return Cutoffs(felt, trusted & np.isnan(discord), clear, dead, faint, discord)


def _follows_waves(channels: Channels, segments: Segments, power: Array, clear: Array) -> Array:
    """True for each sensor that, with its partners, is more coherent with the clearest one than by chance.

    Between unrelated channels a squared coherence has a mean, and a standard deviation, of 1 / averages.
    """
    clearest = clear.sum(axis=0).argmax()
    weights = shares(np.sqrt(power[:, clearest]) * clear[:, clearest])
    waves = segments.coefficients
    own = np.vecdot(waves, waves).real
    coherence = np.abs(np.vecdot(waves[:, [clearest]], waves)) ** 2 / (own * own[:, [clearest]] + TINY)
    standard_error = np.sqrt(HANN_OVERLAP * weights @ weights)
    chance = (1 + BEYOND_CHANCE * standard_error) / segments.averages
    return channels.partners @ (weights @ coherence) > chance


def _within_noise_cutoff(
    channels: Channels, power: Array, felt: Array, clear: Array, min_snr: float
) -> Array:
    """Where a sensor is felt, short of the ends at which dividing by its gain would blow noise up."""
    clear_higher_up = np.logical_or.accumulate((clear & felt)[::-1], axis=0)[::-1]
    trusted = felt & (clear_higher_up | (channels.attenuation >= AMPLIFIED))
    # Slopes, accelerations and vertical velocities fade toward zero frequency, where noise takes over.
    for sensor in np.flatnonzero(channels.gain[1] > FADING * channels.gain[0]):
        bins = felt[:, sensor]
        implied = power[bins, sensor] / channels.gain[bins, sensor]
        trusted[: _first_above_noise(implied, clear[:, sensor], min_snr), sensor] = False
    return trusted


def _first_above_noise(implied: Array, clear: Array, min_snr: float) -> int:
    """The bin where the S(f) that a fading sensor implies stops being amplified noise."""
    trough = low_trough(implied, rise=1 + min_snr)
    # A weak swell may stand above the noise floor without climbing far enough to end the trough.
    emerges = int(np.argmax(clear))
    return min((found for found in (trough, emerges) if found), default=0)


def _discord(channels: Channels, power: Array, trusted: Array, sound: Array) -> Array:
    """A lesser sensor may extend the band only if it agrees with the best ones where both can be heard."""
    ratios = np.full(len(channels.rank), np.nan)
    best = channels.rank == channels.rank[trusted.any(axis=0)].min(initial=len(Rank))
    extends = (sound & ~trusted[:, best].any(axis=1, keepdims=True)).any(axis=0)
    implied = power / np.maximum(channels.gain, NO_GAIN)
    reference = (implied * shares(sound & best)).sum(axis=1)
    for sensor in np.flatnonzero(extends):
        both = sound[:, sensor] & (reference > 0)
        ratio = np.sqrt(implied[both, sensor].sum() / reference[both].sum()) if both.any() else 1.0
        if not 1 / AGREES < ratio < AGREES:
            ratios[sensor] = ratio
    return ratios


def cutoff_notes(freqs: Array, band: slice, cutoffs: Cutoffs, names: list[str], min_gain: float) -> list[str]:
    """Name each sensor that is not used over the whole band."""
    affected: dict[str, list[str]] = {}
    for sensor, name in enumerate(names):
        for restriction in _restrictions(freqs, band, cutoffs, sensor, min_gain):
            affected.setdefault(restriction, []).append(name)
    return [f"{listed(sensors, 'Sensor')}: {restriction}." for restriction, sensors in affected.items()]


def _restrictions(freqs: Array, band: slice, cutoffs: Cutoffs, sensor: int, min_gain: float) -> list[str]:
    """How the use of one sensor is restricted, each as the end of a sentence."""
    felt = freqs[band][cutoffs.felt[band, sensor]]
    trusted = freqs[band][cutoffs.trusted[band, sensor]]
    too_deep = f"under {round(100 * min_gain, 1):g}% of the surface motion reaches that depth"
    if cutoffs.dead[sensor]:
        return ["not used, because the signal never rises above the noise"]
    if len(felt) == 0:
        return [f"not used, because {too_deep}"]
    restrictions = []
    if felt[-1] < freqs[band][-1]:
        restrictions.append(f"not used above {felt[-1]:.3g} Hz, where {too_deep}")
    if cutoffs.faint[sensor]:
        restrictions.append("used for direction only, because the waves are hardly above the noise")
    elif not np.isnan(cutoffs.discord[sensor]):
        restrictions.append(
            f"used for direction only, because the waves come out {cutoffs.discord[sensor]:.2g} "
            "times as high as by the other sensors. Check the unit and the height above the bed"
        )
    elif 0 < len(trusted) < len(felt):
        span = f"{trusted[0]:.3g} to {trusted[-1]:.3g} Hz"
        restrictions.append(f"counted in S(f) only where clear of noise, from {span}")
    return restrictions
