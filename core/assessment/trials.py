"""Measure surrogate seas as the user's instrument measured the real one, and see what the methods get."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.assessment.surrogates import DIRS, surrogates
from seaspec.estimation import cross_spectra
from seaspec.estimation.dirspec import compare
from seaspec.estimation.gains import shares
from seaspec.estimation.noise import noise_floor
from seaspec.estimation.parameters import EstimationParameters
from seaspec.estimation.preparation import analyse
from seaspec.model.info import Info
from seaspec.model.instrument import InstrumentData
from seaspec.model.spectrum import SpectralMatrix, infospec, interpspec
from seaspec.model.spreading import misplaced_energy
from seaspec.progress import Progress
from seaspec.synthesis.simulation import simulate

MOST_DIRS = 180  # a finer circle changes no statistic
MOST_SEGMENTS = 64  # a longer record is tried at this length
MOST_BINS = 128  # finer frequencies are tried at this many
TAILS = (0.002, 0.01)  # the shares of energy, below and above, that the trials do not estimate
FEWEST_BINS = 12  # around a narrow peak, so that pooling has its neighbours


class Trial(NamedTuple):
    """What one method made of one surrogate."""

    truth: Info
    found: Info
    misplaced: float


@dataclass(frozen=True, eq=False)
class Experiment:
    """The user's measurement, ready to be repeated."""

    instrument: InstrumentData  # without data
    params: EstimationParameters
    seas: Iterator[SpectralMatrix]
    samples: int
    shortening: float  # `samples` as a share of the record's good samples
    noise: Array  # each channel's standard deviation
    bins: int  # frequencies estimated
    random: np.random.Generator

    @classmethod
    def of(cls, instrument: InstrumentData, info: Info, random: np.random.Generator) -> "Experiment":
        """From a record and the `info` of its estimate."""
        assert info.params and info.diagnostics
        low, high = _core_band(info.diagnostics.freqs, info.diagnostics.density)
        bins = (high - low) * info.params.nfft / instrument.fs
        coarser = 2 ** int(np.ceil(np.log2(max(bins / MOST_BINS, 1))))
        params = info.params.replace(dres=min(info.params.dres, MOST_DIRS), nfft=info.params.nfft // coarser)
        analysis = analyse(instrument, params.replace(dres=len(DIRS)), None)
        record = analysis.record
        assert record
        freqs = analysis.problem.freqs
        segments = cross_spectra.split(record.data, record.usable, instrument.fs, params.nfft)
        samples = min(segments.covered, (MOST_SEGMENTS + 1) * (params.nfft // 2))
        density = analysis.density[:, None] * (len(DIRS) / 360)
        seas = (
            SpectralMatrix(freqs, DIRS, density * spreading, instrument.xaxisdir)
            for spreading in surrogates(analysis.problem, random)
        )
        return cls(
            instrument=instrument.replace(data=None, flagged=None),
            params=params.replace(fmin=low, fmax=high, start=None, end=None),
            seas=seas,
            samples=samples,
            shortening=samples / segments.covered,
            noise=np.sqrt(noise_floor(segments, segments.power()) * instrument.fs / 2),
            bins=int(np.sum((low <= freqs) & (freqs <= high))),
            random=random,
        )

    def run(self, methods: list[str], progress: Progress) -> dict[str, Trial]:
        """Draw one sea, record it, and estimate it by each method."""
        sea = next(self.seas)
        record = simulate(sea, self.instrument, self.samples, seed=self.random)
        record = record.replace(
            data=record.data + self.noise * self.random.standard_normal(record.data.shape)
        )
        estimates = compare(record, self.params, methods=methods, progress=progress)
        truth = infospec(interpspec(sea, estimates[methods[0]][0].freqs))
        return {
            method: Trial(truth, infospec(spectrum), misplaced_energy(sea, spectrum))
            for method, (spectrum, _) in estimates.items()
        }


def _core_band(freqs: Array, density: Array) -> tuple[float, float]:
    """The band without its long, faint tails, which would take most of the time and change nothing."""
    first, last = np.searchsorted(np.cumsum(shares(density)), [TAILS[0], 1 - TAILS[1]])
    margin = max((FEWEST_BINS - (last - first)) // 2, 1)
    return float(freqs[max(first - margin, 0)]), float(freqs[min(last + margin, len(freqs) - 1)])
