"""Is the setup wrong? Where the data contradict it, name the likely cause."""

import numpy as np

from seaspec.arrays import Array
from seaspec.assessment.consistency import Evidence
from seaspec.assessment.setup_errors import UNITS, Suspect, suspects
from seaspec.estimation import cross_spectra
from seaspec.estimation.gains import Channels
from seaspec.estimation.noise import noise_floor
from seaspec.estimation.parameters import EstimationParameters
from seaspec.model.instrument import InstrumentData
from seaspec.physics.dispersion import GRAVITY
from seaspec.physics.sensors import SENSOR_TYPES
from seaspec.qc.checks import check_record
from seaspec.wording import listed

MOST_SEGMENTS = 128  # of a long record
LOWEST_FREQ = 0.04  # Hz; slower motion is not free waves
CLOSE_SECOND = 0.15  # causes whose misfits are this near the best are named too
STEEPEST = 0.2  # 2π·Hs/(g·Tz²); real seas stay under 0.1
HIGHEST = 25.0  # m
TIDE = 0.15  # the share of the depth by which mean pressure may differ from it
ATMOSPHERE = 10.1  # metres of water


def check_setup(instrument: InstrumentData, params: EstimationParameters | None = None) -> list[str]:
    """Findings against the setup, each naming the likely cause. An empty list proves nothing."""
    params = params or EstimationParameters()
    record = check_record(instrument, repair=params.repair, start=params.start, end=params.end)
    means = record.data[record.usable].mean(axis=0) if record.usable.any() else record.data[0] * 0
    evidence = _gather(instrument, params, record.data, record.usable, means)
    findings = _mean_pressure(instrument, means, record.data.std(axis=0))
    if evidence is None:
        return findings
    return findings + (_contradiction(evidence) or _impossible_height(evidence))


def _gather(
    instrument: InstrumentData, params: EstimationParameters, data: Array, usable: Array, means: Array
) -> Evidence | None:
    nfft = cross_spectra.choose_nfft(data, usable, instrument.fs)
    runs = cross_spectra.runs(usable)
    start = runs[np.diff(runs).argmax(), 0] if len(data) > MOST_SEGMENTS * nfft // 2 else 0
    stretch = slice(start, start + MOST_SEGMENTS * nfft // 2)
    segments = cross_spectra.split(data[stretch], usable[stretch], instrument.fs, nfft)
    power, freqs = segments.power(), segments.freqs
    narrow = freqs[min(5, len(freqs) - 1)]  # lower bins are too wide
    low = max(params.fmin or min(LOWEST_FREQ, freqs[-1] / 4), narrow)
    band = slice(np.searchsorted(freqs, low), np.searchsorted(freqs, params.fmax or np.inf, side="right"))
    if len(freqs[band]) < 2:
        return None
    types = np.array(instrument.datatypes)
    u, v = (means[types == name].mean() if name in types else 0 for name in ("velx", "vely"))
    # A mean velocity well beyond any current is in another unit.
    current = instrument.current or ((u, v) if 0.05 < np.hypot(u, v) < 3 else None)
    described = instrument.replace(data=None, flagged=None, current=current)
    return Evidence(
        described, freqs[band], segments.cross(band), noise_floor(segments, power), segments.averages
    )


def _contradiction(evidence: Evidence) -> list[str]:
    if evidence.level_misfit > 1:
        symptom = _level_symptom(evidence)
    elif evidence.pattern_misfit > 1:
        symptom = "No sea could give the time lags between these sensors, as they are laid out."
    else:
        return []
    causes = _likely_causes(evidence)
    if not causes:
        return [
            f"{symptom} No single mistake explains it: check the units, the sensor types, the column order, "
            "the positions, the depth and the sample rate. A strong current or reflection can also do this."
        ]
    others = f" The data fit almost as well with {'; or with '.join(causes[1:])}." if causes[1:] else ""
    return [f"{symptom} The likely cause is {causes[0]}.{others}"]


def _level_symptom(evidence: Evidence) -> str:
    ratios, misfits = evidence.levels
    worst, names = int(misfits.argmax()), np.array(evidence.instrument.names)
    odd, usual = (names[evidence.channels.partners[n] > 0].tolist() for n in (worst, evidence.reference))
    ratio = float(f"{ratios[worst]:.2g}")
    how = "differ across the spectrum from" if 0.85 < ratio < 1.15 else f"are {ratio:g} times"
    return f"Wave heights from {listed(odd, 'sensor')} {how} those from {listed(usual, 'sensor')}."


def _likely_causes(evidence: Evidence) -> list[str]:
    """Up to three mistakes whose mending alone removes the contradiction, the best first."""
    best: dict[str, tuple[float, Suspect]] = {}
    for suspect in suspects(evidence):
        mended = suspect.mended
        if mended.level_misfit < 1 and mended.pattern_misfit < 1:
            score = float(np.hypot(mended.level_misfit, mended.pattern_misfit)) + suspect.penalty
            if suspect.family not in best or score < best[suspect.family][0]:
                best[suspect.family] = score, suspect
    ranked = sorted(best.values(), key=lambda entry: entry[0])
    return [suspect.cause for score, suspect in ranked[:3] if score <= ranked[0][0] + CLOSE_SECOND]


def _impossible_height(evidence: Evidence) -> list[str]:
    """Waves that could not stand, which is how a unit shared by every sensor shows."""
    channels, sensor, freqs = evidence.channels, evidence.reference, evidence.freqs
    felt = channels.attenuation[:, sensor] > 0.1
    energy = (evidence.signal[:, sensor] / (channels.gain[:, sensor] + 1e-300) * (freqs[1] - freqs[0]))[felt]
    if not energy.any():
        return []
    hs, tz = 4 * np.sqrt(energy.sum()), np.sqrt(energy.sum() / (energy @ freqs[felt] ** 2))
    depth = evidence.instrument.depth
    if hs > HIGHEST or 2 * np.pi * hs / (GRAVITY * tz**2) > STEEPEST:
        return [
            f"Waves {hs:,.1f} m high with a period of {tz:.2g} s cannot exist. The likely cause is a wrong "
            "unit (such as cm, mm or kPa) or a sample rate set too high."
        ]
    if hs > depth:
        return [
            f"Waves {hs:.1f} m high cannot exist in {depth:g} m of water. The likely cause is a wrong unit "
            "(such as cm, mm or kPa) or a wrong depth."
        ]
    return []


def _mean_pressure(instrument: InstrumentData, means: Array, deviations: Array) -> list[str]:
    """A pressure that still has its mean measures the water above it."""
    above = instrument.depth - instrument.layout[2]
    kept = (np.array(instrument.datatypes) == "pres") & (means > 3 * deviations)
    slack = TIDE * instrument.depth
    wrong = np.flatnonzero(kept & (np.abs(means - above) > slack))
    if len(wrong) == 0:
        return []
    mean, expected, z = means[wrong[0]], above[wrong[0]], instrument.layout[2, wrong[0]]
    causes = [
        f"a wrong unit: it may be in {unit}"
        for unit, factor in UNITS["pres"].items()
        if min(abs(mean / factor - expected - air) for air in (0, ATMOSPHERE)) < slack / 2
    ]
    if abs(mean - ATMOSPHERE - expected) < min(slack, 1.5):
        causes = ["the atmosphere's pressure left in, which does no harm if the depth is right"]
    elif not causes or 0.2 < mean / max(expected, 1e-9) < 5:
        causes.insert(0, f"a wrong depth or sensor height: it fits a depth of {mean + z:.3g} m")
    return [
        f"The mean of {listed([instrument.names[wrong[0]]], 'sensor')} is {mean:.4g} m of water, but the "
        f"setup puts it {expected:.3g} m below the surface. The likely cause is {'; or '.join(causes[:2])}."
    ]


def blind_spots(instrument: InstrumentData) -> list[str]:
    """The mistakes that no check of this instrument's data could find."""
    axis, (x, y, z) = Channels.of(instrument, np.array([0.1])).axis, instrument.layout
    places = len(set(zip(x, y, strict=True)))
    spots = [
        (
            len(axis) == 1,
            "With one sensor there is nothing to compare, so only an absurd unit or depth would show.",
        ),
        (
            len(axis) > 1,
            "A wrong compass bearing, or a declination left out, turns every direction and leaves no trace.",
        ),
        (
            places == 1 and axis.any(),
            "A flipped x or y axis (west for east), or x swapped with y, mirrors the directions and fits "
            "the data just as well.",
        ),
        (
            places > 1,
            "A layout entered as its mirror image mirrors the directions and fits the data just as well; "
            "so does swapping two gauges of a symmetrical array.",
        ),
        (True, "A calibration error that all channels share changes Hs unseen."),
        (
            all(SENSOR_TYPES[name].submerged for name in instrument.datatypes) and z.max() < instrument.depth,
            "A height error that all the submerged sensors share changes Hs unseen, unless the pressure "
            "keeps its mean.",
        ),
    ]
    return [sentence for applies, sentence in spots if applies]
