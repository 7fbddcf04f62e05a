"""Hold the wave systems that JOINT reports against those of a simulated sea."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from seaspec.physics.conventions import turn
from tests.core.assessment.intervals import holds, true_statistics

QUANTITIES = {"hs": "hsig", "tp": "tp", "direction": "dm", "spread": "dspr"}
# A reported system this far from every true one, in either respect, is invented.
FARTHEST_TURN, FARTHEST_PERIOD = 35, np.log(1.35)


class Tally(NamedTuple):
    held: list  # for each true system that was found: whether each of its four intervals holds the truth
    invented: int
    missed: int


def pair_up(sea, info):
    """(reported system, true statistics) for each true system that has a reported one near it."""
    truths = [true_statistics([system], info.diagnostics.freqs) for system in sea]
    distances = np.reshape(
        [
            max(
                abs(turn(truth["dm"], found.direction.value)) / FARTHEST_TURN,
                abs(np.log(found.tp.value / truth["tp"])) / FARTHEST_PERIOD,
            )
            for found in info.systems
            for truth in truths
        ],
        (len(info.systems), len(truths)),
    )
    pairs = zip(*linear_sum_assignment(np.minimum(distances, 1)), strict=True)
    return [(info.systems[row], truths[column]) for row, column in pairs if distances[row, column] < 1]


def tally(sea, info):
    pairs = pair_up(sea, info)
    held = [
        [holds(name, getattr(found, field), truth[name]) for field, name in QUANTITIES.items()]
        for found, truth in pairs
    ]
    return Tally(held, len(info.systems) - len(pairs), len(sea) - len(pairs))
