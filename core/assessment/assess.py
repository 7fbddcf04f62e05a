"""Which method should I believe here, how sure is it, and is my setup wrong?"""

import math
import reprlib
from collections.abc import Iterable

import numpy as np

from seaspec.assessment.setup_check import blind_spots, check_setup
from seaspec.assessment.trials import Rehearsal
from seaspec.assessment.verdict import Assessment, intervals, rank, verdict
from seaspec.errors import InputError
from seaspec.estimation.dirspec import dirspec
from seaspec.estimation.methods import METHODS, default_methods
from seaspec.estimation.parameters import EstimationParameters
from seaspec.limits import MAX_TRUST_RUNS
from seaspec.model.buoy_moments import BuoyMoments
from seaspec.model.instrument import InstrumentData
from seaspec.progress import Progress
from seaspec.synthesis.simulation import Seed, generator

__all__ = ["Assessment", "assess", "check_setup"]

USUAL_RUNS, FEWEST_RUNS = 24, 4
RANKED_EVERY, FEWEST_RANKED = 4, 3  # all the methods run on a quarter of the seas
WORK = 40_000  # runs × frequencies × sensors, past which there are fewer runs by default
PREPARING = 0.1  # of the progress bar


def assess(
    instrument: InstrumentData,
    params: EstimationParameters | None = None,
    *,
    methods: Iterable[str] | None = None,
    runs: int | None = None,
    seed: Seed = 0,
    progress: Progress | None = None,
) -> Assessment:
    """Simulate seas like the measured one on the same instrument, and see how well they are recovered.

    Parameters
    ----------
    instrument : the record and its layout.
    params : the settings. The intervals are for `params.method`.
    methods : those to rank; by default all.
    runs : how many seas to simulate; by default 24, or fewer for a large array.
    seed : the same seed gives the same answer.
    progress : called with the fraction done and a message; raise from it to cancel.

    Returns
    -------
    An Assessment: `ranking` by misplaced energy, `verdict`, 90 % `intervals` on hsig, tp, dm and dspr,
    `findings` against the setup, `blind_spots` that no data can reveal, `notes`, and `as_dict()`.

    Examples
    --------
    >>> from seaspec import WaveSystem, makesea
    >>> buoy = InstrumentData(None, [[0] * 3, [0] * 3, [50] * 3], ["elev", "dspx", "dspy"], depth=50, fs=2)
    >>> _, record = makesea(WaveSystem(2, 9, 270), instrument=buoy, ndat=2048, noise=0.01, seed=1)
    >>> result = assess(record, methods=["DFTM", "EMEP"], runs=8)
    >>> result.ranking[0].method, result.intervals["hsig"].low < 2 < result.intervals["hsig"].high
    ('EMEP', True)
    """
    report, random = progress or (lambda fraction, doing: None), generator(seed)
    _check_runs(runs)
    if isinstance(instrument, BuoyMoments):
        raise InputError(
            "assess simulates the sensors of a record, and a buoy's moments come with none. Use compare."
        )
    _, info = dirspec(instrument, params, progress=lambda fraction, doing: report(0, doing))
    assert info.params
    if math.isnan(info.tp):
        raise InputError("The record holds no wave energy, so there is nothing to assess. Check its columns.")
    method, ranked = info.params.method, _methods(methods)
    report(PREPARING / 3, "Checking the setup")
    findings = check_setup(instrument, params)
    report(PREPARING / 2, "Finding seas like this one")
    rehearsal = Rehearsal.of(instrument, info, random)
    runs = runs or int(np.clip(WORK // (rehearsal.bins * len(instrument.datatypes)), FEWEST_RUNS, USUAL_RUNS))
    contests = 0 if math.isnan(info.dp) else max(runs // RANKED_EVERY, FEWEST_RANKED)
    plan = [list(dict.fromkeys([method, *ranked]))] * contests + [[method]] * (runs - contests)
    trials = [rehearsal.run(entrants, _within(report, plan, run)) for run, entrants in enumerate(plan)]
    ranking = rank(trials[:contests], ranked) if contests else []
    report(1, "Done")
    return Assessment(
        ranking=ranking,
        verdict=verdict(ranking, bool(findings)),
        method=method,
        intervals=intervals(info, [trial[method] for trial in trials], rehearsal.shortening),
        findings=findings,
        blind_spots=blind_spots(instrument),
        runs=int(runs),
        notes=_notes(rehearsal, info.params, runs, contests),
    )


def _check_runs(runs: int | None) -> None:
    if runs is not None and not (
        isinstance(runs, int | np.integer) and FEWEST_RUNS <= runs <= MAX_TRUST_RUNS
    ):
        raise InputError(
            f"runs must be a whole number from {FEWEST_RUNS} to {MAX_TRUST_RUNS:,}, but it is "
            f"{reprlib.repr(runs)}."
        )


def _methods(given: Iterable[str] | None) -> list[str]:
    names = default_methods() if given is None else [given] if isinstance(given, str) else given
    methods = list(dict.fromkeys(EstimationParameters(name).method for name in names))
    if not methods:
        raise InputError(f"methods is empty. Name some of {', '.join(METHODS)}, or leave it out.")
    return methods


def _within(report: Progress, plan: list[list[str]], run: int) -> Progress:
    """The progress of one run, as part of the whole."""
    steps = np.cumsum([0, *(len(entrants) + 1 for entrants in plan)])
    start, end = PREPARING + (1 - PREPARING) * steps[run : run + 2] / (steps[-1] + 1)
    doing = f"Simulated sea {run + 1} of {len(plan)}"
    return lambda fraction, _: report(float(min(start + fraction * (end - start), end)), doing)


def _notes(rehearsal: Rehearsal, used: EstimationParameters, runs: int, contests: int) -> list[str]:
    ranked = f", and the ranking from {contests} of them" if contests else ""
    notes = [
        f"The intervals come from {runs} simulated seas with this record's spectrum, layout and "
        f"noise{ranked}. No method supplied their directions.",
        f"The intervals are for the waves from {used.fmin:.3g} to {used.fmax:.3g} Hz. They allow for "
        "sampling error, noise and the method's bias, but not for a wrong setup, mooring effects or a "
        "changing sea.",
    ]
    if rehearsal.shortening < 1:
        notes.append(
            f"The simulated records were {rehearsal.samples / rehearsal.instrument.fs:,.0f} s long, shorter "
            "than this one. The intervals on Hs, direction and spread were narrowed to match."
        )
    if rehearsal.params.nfft != used.nfft:
        notes.append(f"To save time the simulated records were analysed with nfft = {rehearsal.params.nfft}.")
    return notes
