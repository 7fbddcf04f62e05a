"""`compare` with default settings beside the release: processor time, and misplaced energy by each method.

Each version runs in a process of its own, and they take turns on the same simulated records, so that a busy
machine slows both alike. A time is the best of five.
"""

import os
import pickle
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np

import seaspec
from tests import seas
from tests.benchmarks.measure import fastest, print_table
from tests.benchmarks.release import ROOT, release_environment

METHODS = ["DFTM", "EMLM", "IMLM", "EMEP", "BDM"]
TURNS = 5
FIELDS = ["data", "layout", "datatypes", "depth", "fs"]
BUOY = seas.together("elev dspx dspy", 60)
TANK_SEA = [seas.System(0.08, 0.9, 20, 22)]


def cases():
    """{label: [(sea, record, more arguments of InstrumentData)]}."""
    kinds = [*seas.SEAS, *seas.NATURAL_SEAS]
    found = {rig: [(*seas.random_case(rig, kind, seed=1), {}) for kind in kinds] for rig in seas.RIGS}
    sea = seas.random_sea(np.random.default_rng(0), "mixed")
    current = (0.4, -0.3)
    for label, sensors, depth, options in [
        ("buoy, 9 minutes", BUOY, 60, {"samples": 1024}),
        ("buoy, 4.5 hours", BUOY, 60, {"samples": 2**15}),
        ("PUV at 8 Hz", seas.together("pres velx vely", 1), 8, {"fs": 8, "samples": 2**14}),
        ("PUV on a current", seas.together("pres velx vely", 1), 8, {"current": current}),
        ("16 gauges", seas.ring(16, 15, "elev", 15), 15, {}),
    ]:
        more = {"current": current} if "current" in options else {}
        found[label] = [(sea, seas.record(sea, sensors, depth, **options), more)]
    tank = seas.record(TANK_SEA, seas.ring(5, 0.25, "elev", 0.8), 0.8, fs=50, samples=2**15)
    return found | {"tank at 50 Hz": [(TANK_SEA, tank, {})]}


def serve():
    """For each record sent, send back the time of one `compare` and its spectra."""
    while fields := pickle.load(sys.stdin.buffer):
        record = seaspec.InstrumentData(**fields)
        spectra = [(spectrum.freqs, spectrum.S) for spectrum, _ in seaspec.compare(record).values()]
        seconds = fastest(lambda record=record: seaspec.compare(record), 1, time.process_time)
        pickle.dump((seconds, spectra), sys.stdout.buffer)
        sys.stdout.buffer.flush()


def ask(version, fields):
    pickle.dump(fields, version.stdin)
    version.stdin.flush()
    return pickle.load(version.stdout) if fields else None


def measure(versions, sea, record, more):
    """[version][seconds, then each method's misplaced energy]."""
    fields = {name: getattr(record, name) for name in FIELDS} | more
    turns = [[ask(version, fields) for version in versions] for _ in range(TURNS)]
    rows = []
    for answers in zip(*turns, strict=True):
        errors = [seas.misplaced(seas.density(sea, freqs), found) for freqs, found in answers[0][1]]
        rows.append([min(seconds for seconds, _ in answers), *errors])
    return rows


def main():
    command = [sys.executable, "-m", "tests.benchmarks.bench_estimation", "serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": ROOT}
    with ExitStack() as stack:
        environments = [stack.enter_context(release_environment()), os.environ]
        versions = [stack.enter_context(subprocess.Popen(command, env=env, **pipes)) for env in environments]
        results = {
            label: np.mean([measure(versions, *case) for case in group], axis=0)
            for label, group in cases().items()
        }
        for version in versions:
            ask(version, None)
    results["Mean"] = np.mean(list(results.values()), axis=0)
    print("Misplaced energy is given with its change since the release.\n")
    print_table(
        ["Record", "Release (ms)", "Now (ms)", "Ratio", *METHODS],
        [
            [
                label,
                f"{1e3 * before[0]:.0f}",
                f"{1e3 * now[0]:.0f}",
                f"{before[0] / now[0]:.1f}×",
                *(f"{new:.3f} ({new - old:+.3f})" for old, new in zip(before[1:], now[1:], strict=True)),
            ]
            for label, (before, now) in results.items()
        ],
    )


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["serve"] else main()
