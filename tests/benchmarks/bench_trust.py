"""The time that `assess` takes, and how often its 90 % intervals hold the truth of independent seas.

`python -m tests.benchmarks.bench_trust [REPEATS [METHOD]]` tries REPEATS (8) seas of each kind on each rig.
"""

import itertools
import sys

import numpy as np

from seaspec import EstimationParameters, assess
from seaspec.assessment.assess import check_setup
from tests import seas
from tests.benchmarks.measure import fastest, print_table
from tests.core.assessment.intervals import covered

REQUIRED = (0.85, 0.95)  # of Hs and mean direction


def speed():
    sea = seas.random_sea(np.random.default_rng(0), "mixed")
    records = {
        "PUV, 34 minutes": seas.record(sea, seas.together("pres velx vely", 1), 8),
        "Buoy, 34 minutes": seas.record(sea, seas.together("elev dspx dspy", 60), 60),
        "Six gauges, 34 minutes": seas.record(sea, seas.ring(6, 9, "elev", 15), 15),
        "16 gauges, 34 minutes": seas.record(sea, seas.ring(16, 15, "elev", 15), 15),
        "Buoy, 9 hours": seas.record(sea, seas.together("elev dspx dspy", 60), 60, samples=2**16),
    }
    assess(records["PUV, 34 minutes"], EstimationParameters("DFTM"), methods="DFTM", runs=4)  # imports
    rows = [
        [
            name,
            f"{fastest(lambda r=record: assess(r), 1):.1f}",
            f"{1e3 * fastest(lambda r=record: check_setup(r)):.0f}",
        ]
        for name, record in records.items()
    ]
    print_table(["Record", "assess (s)", "check_setup (ms)"], rows)


def coverage(repeats, method):
    outcomes = {}
    for seed, (rig, kind, repeat) in enumerate(itertools.product(seas.RIGS, seas.SEAS, range(repeats))):
        hits, result = covered(*seas.random_case(rig, kind, 1000 + repeat), method, seed=seed)
        for group in (rig, kind, "all"):
            outcomes.setdefault(group, []).append([*hits.values(), bool(result.findings)])
    rows = [
        [group, len(outcomes[group]), *(f"{share:.1%}" for share in np.mean(outcomes[group], axis=0))]
        for group in [*seas.RIGS, *seas.SEAS, "all"]
    ]
    print_table([method, "Seas", "Hs", "Tp", "Mean direction", "Spread", "False setup alarms"], rows)
    hs, _, direction, _, alarms = np.mean(outcomes["all"], axis=0)
    return all(REQUIRED[0] <= share <= REQUIRED[1] for share in (hs, direction)) and alarms == 0


if __name__ == "__main__":
    speed()
    sys.exit(not coverage(int(sys.argv[1]) if sys.argv[1:] else 8, sys.argv[2] if sys.argv[2:] else "EMEP"))
