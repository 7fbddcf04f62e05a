"""JOINT, this project's own method: a few wave systems, fitted to all frequencies at once.

In the order of the work: `observations` sums the cross-spectra in bands; `start` guesses `lobes` from EMEP;
`fitting` moves them to the top of `likelihood` times `prior`; `selection` weighs seas of one lobe against
seas of more; and `systems` names the hills of the best.
"""

import dataclasses

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import TRACE, shares
from seaspec.estimation.methods.emep import emep
from seaspec.estimation.methods.joint.ambiguity import Ambiguity
from seaspec.estimation.methods.joint.observations import Observations
from seaspec.estimation.methods.joint.selection import Selection, select
from seaspec.estimation.methods.joint.systems import FittedSea, wave_systems
from seaspec.estimation.noise import running_mean
from seaspec.estimation.problem import Problem, Solution
from seaspec.physics import grids

NOTABLE_MISFIT = 2.0  # times the variance that sampling gives
HOPELESS_MISFIT = 12.0
EMEP_SHARE = 0.25  # of a natural sea's spreading: it restores detail that no smooth lobe has
SEED = 0  # of the draws behind the intervals, so that a record always gives the same answer


def joint(problem: Problem) -> Solution:
    """E = S·Σ lobes that change smoothly with frequency, by the Whittle likelihood. EMEP where that fails."""
    start = emep(problem)
    energy = problem.density * grids.freq_widths(problem.freqs)
    layout = max(problem.layouts, key=lambda layout: energy[layout.where].sum(), default=None)
    if not energy.any() or (layout is not None and layout.blind):
        return _fall_back(start, "there are no directions to fit")
    assert start.converged is not None
    guess = shares(np.where(start.converged[:, None], start.spreading, problem.pilot))
    ambiguity = None if layout is None else Ambiguity.of(layout, energy @ guess)
    seen = Observations.of(problem, guess if ambiguity is None else ambiguity.one_sided(guess))
    try:
        selection = select(seen)
    except np.linalg.LinAlgError:
        return _fall_back(start, "its equations are singular")
    if not selection.misfit < HOPELESS_MISFIT:
        return _fall_back(start, "no sea of a few smooth systems comes near these cross-spectra")
    spreading = shares(running_mean(guess * (problem.density[:, None] + TRACE), 1))
    lobes = selection.spreading(problem.freqs[seen.bins], guess.shape[1])
    borrowed = EMEP_SHARE * selection.natural
    spreading[seen.bins] = (1 - borrowed) * lobes + borrowed * spreading[seen.bins]
    random = np.random.default_rng(SEED)
    sea = FittedSea.of(problem, seen, selection.best, ambiguity, random)
    systems = wave_systems(sea, problem.xaxisdir, ambiguity, random)
    return Solution(
        spreading, systems=systems, notes=_notes(selection, problem.freqs, seen.bins), smooth=True
    )


def _fall_back(start: Solution, reason: str) -> Solution:
    note = f"JOINT found no wave systems, because {reason}; the EMEP estimate stands in."
    return dataclasses.replace(start, notes=(note,))


def _notes(selection: Selection, freqs: Array, fitted: slice) -> tuple[str, ...]:
    notes = []
    if len(freqs[fitted]) < len(freqs):
        notes.append(
            f"JOINT fitted {freqs[fitted][0]:.3g} to {freqs[fitted][-1]:.3g} Hz, which holds over 99 % of "
            "the energy; the faint rest has the directions of EMEP."
        )
    if selection.misfit > NOTABLE_MISFIT:
        notes.append(
            f"The cross-spectra depart from JOINT's fit {np.sqrt(selection.misfit):.1f} times as far as "
            "sampling explains, so it asked more evidence of each system and widened their intervals."
        )
    return tuple(notes)
