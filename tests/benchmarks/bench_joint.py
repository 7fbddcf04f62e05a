"""JOINT's wave systems against the truth, and every method's likelihood on the unseen half of field records.

`python -m tests.benchmarks.bench_joint [REPEATS]` tries REPEATS (5) seas of each kind on each rig. The field
records are read from SEASPEC_REFERENCE_DATA, and left out without it.
"""

import csv
import itertools
import os
import sys
import time
from pathlib import Path

import numpy as np

from seaspec import EstimationParameters, compare, dirspec
from seaspec.estimation.gains import shares
from seaspec.estimation.preparation import analyse
from seaspec.estimation.problem import adjoint
from tests import seas
from tests.benchmarks.measure import print_table
from tests.core.estimation.test_reference import field_record
from tests.systems import tally

METHODS = ["DFTM", "EMLM", "IMLM", "EMEP", "BDM", "JOINT"]
KINDS = seas.COUNTABLE_SEAS
DISOBEDIENCE = 0.01  # the share of each channel's variance that no method is expected to explain
TAIL = 0.02  # of the energy at each end of the band, which is left out of the likelihood


def systems(repeats):
    tallies = {name: [] for name in [*seas.RIGS, *KINDS, "all"]}
    seconds = {name: [] for name in tallies}
    for rig, kind, repeat in itertools.product(seas.RIGS, KINDS, range(repeats)):
        sea, record = seas.random_case(rig, kind, 7000 + repeat)
        start = time.process_time()
        _, info = dirspec(record, EstimationParameters("JOINT"))
        spent = time.process_time() - start
        found = tally(sea, info)
        for name in (rig, kind, "all"):
            tallies[name].append(found)
            seconds[name].append(spent)
    for name, group in tallies.items():
        held = [row for each in group for row in each.held]
        missed = sum(each.missed for each in group)
        yield [
            name,
            len(group),
            *(f"{share:.0%}" for share in np.mean(held, axis=0)),
            f"{np.mean([each.invented > 0 for each in group]):.1%}",
            f"{missed / (missed + len(held)):.1%}",
            f"{np.mean(seconds[name]):.2f}, {max(seconds[name]):.2f}",
        ]


def swaying_buoys(repeats):
    for sway in (0.05, 0.2, 0.5):
        invented = []
        for kind, repeat in itertools.product(seas.SEAS, range(repeats)):
            sea, record = seas.random_case("displacement buoy", kind, 7000 + repeat)
            _, info = dirspec(seas.moored(record, repeat, sway), EstimationParameters("JOINT"))
            invented.append(tally(sea, info).invented > 0)
        yield [f"{sway:.0%}", len(invented), f"{np.mean(invented):.1%}"]


def deviance(problem, spreading):
    """Whittle's deviance for each Fourier coefficient, with each frequency's level left free."""
    count = problem.cross.shape[1]
    errors = (problem.noise[:, :, None] + DISOBEDIENCE) * np.eye(count)
    model = (problem.transfer * spreading[:, None]) @ adjoint(problem.transfer) + errors
    measured = problem.cross + DISOBEDIENCE * np.eye(count)
    ratios = np.linalg.eigvals(np.linalg.solve(model, measured)).real
    each = -np.log(ratios / ratios.mean(axis=1, keepdims=True)).sum(axis=1)
    passed = np.cumsum(shares(problem.density))
    return each[(passed > TAIL) & (passed < 1 - TAIL)].mean()


def split_half(record, params):
    """Each method's deviance on the half that it did not see, averaged over both ways round."""
    middle = len(record.data) / record.fs / 2
    params = dirspec(record, params.replace(end=middle))[1].params
    halves = [params, params.replace(start=middle, end=None)]
    scores = []
    for seen, unseen in (halves, halves[::-1]):
        problem = analyse(record, unseen, None).problem
        estimates = compare(record, seen, problem.freqs, methods=METHODS)
        scores.append([deviance(problem, shares(estimates[method][0].S + 1e-200)) for method in METHODS])
    return np.mean(scores, axis=0)


def field_records(folder):
    scores = []
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        record = field_record(folder, row)
        params = EstimationParameters("JOINT", fmin=float(row["fmin"]), fmax=float(row["fmax"]))
        scores.append(split_half(record, params))
        found = len(dirspec(record, params)[1].systems)
        best = METHODS[scores[-1].argmin()]
        yield [row["file"], row["first_sample"], *(f"{score:.3f}" for score in scores[-1]), best, found]
    means = np.mean(scores, axis=0)
    yield ["mean", "", *(f"{score:.3f}" for score in means), METHODS[means.argmin()], ""]


if __name__ == "__main__":
    print("How often the 90 % intervals hold the truth:\n")
    header = ["Hs", "Tp", "Direction", "Spread", "Records with an invented system", "Systems missed"]
    repeats = int(sys.argv[1]) if sys.argv[1:] else 5
    print_table(["Random seas", "Records", *header, "Processor seconds: mean, most"], systems(repeats))
    print_table(["Sway of a moored buoy", "Records", "With an invented system"], swaying_buoys(repeats))
    if reference := os.environ.get("SEASPEC_REFERENCE_DATA"):
        print("Deviance on the half of a record that the method did not see; lower is better:\n")
        header = ["Record", "First sample", *METHODS, "Best", "JOINT's systems"]
        print_table(header, field_records(Path(reference) / "field"))
