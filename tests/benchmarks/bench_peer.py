"""Accuracy and speed beside the peer, `diwasp` from PyPI: five instruments in four seas.

The records are the reference data's known seas if SEASPEC_REFERENCE_DATA names them, and are otherwise
simulated here. Times are processor times of whole `dirspec` calls, the best of three on both sides.
The peer's BDM runs once, and still makes this take five minutes;
`python -m tests.benchmarks.bench_peer 1` uses one sea only.
"""

import os
import sys
import time
import warnings
from pathlib import Path

import diwasp
import numpy as np

import seaspec
from tests import seas
from tests.benchmarks.measure import fastest, print_table

TARGETS = {"DFTM": (0.61, 4), "EMLM": (0.195, 4), "IMLM": (0.16, 8), "EMEP": (0.10, 10), "BDM": (0.11, 200)}
FREQS, DIRS, NFFT = np.arange(10, 65) / 256, np.arange(0, 360, 2.0), 512
INSTRUMENTS = {
    "puv": (seas.together("pres velx vely", 0.5), 8),
    "hpr": (seas.together("elev slpx slpy", 60), 60),
    "buoy": (seas.together("elev dspx dspy", 60), 60),
    "triangle": (seas.ring(3, 5, "pres", 0.3), 8),
    "array6": ([*seas.ring(5, 9, "elev", 15), ("elev", 0, 0, 15)], 15),
}
KNOWN = Path(os.environ.get("SEASPEC_REFERENCE_DATA", ""), "known-seas")


def case(rig, kind):
    """A record, and the true spectrum on FREQS by DIRS."""
    if KNOWN.is_dir():
        name = kind.replace(" ", "")
        record = seaspec.read_instrument(KNOWN / f"{rig}-{name}.csv", KNOWN / f"{rig}.toml")
        return record, np.loadtxt(KNOWN / f"truth-{name}.txt")
    sea = seas.random_sea(np.random.default_rng(seas.SEAS.index(kind)), kind)
    return seas.record(sea, *INSTRUMENTS[rig]), seas.density(sea, FREQS)


def ours(record, method):
    def estimate():
        return seaspec.dirspec(record, seaspec.EstimationParameters(method, nfft=NFFT), FREQS, DIRS)[0].S

    return estimate(), fastest(estimate, 3, time.process_time)


def theirs(record, method):
    types = [diwasp.SensorType(name) for name in record.datatypes]
    data, layout = np.array(record.data), np.array(record.layout)
    instrument = diwasp.InstrumentData(data, layout, types, record.depth, record.fs)
    params = diwasp.EstimationParameters(diwasp.EstimationMethod(method), NFFT, dres=180, iter=100)
    found = []

    def estimate():
        found.append(diwasp.dirspec(instrument, params, FREQS, DIRS, verbose=0)[0].S)

    seconds = fastest(estimate, 1 if method == "BDM" else 3, time.process_time)
    return found[0], seconds


def measure(rig, kind):
    """[method][our error, their error, their error if turned round where that helps, our ms, their ms]."""
    record, true = case(rig, kind)
    rows = []
    for method in TARGETS:
        (found, seconds), (other, other_seconds) = ours(record, method), theirs(record, method)
        errors = [seas.misplaced(true, each) for each in (found, other, np.roll(other, 90, axis=1))]
        rows.append([*errors[:2], min(errors[1:]), 1e3 * seconds, 1e3 * other_seconds])
    return rows


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    kinds = seas.SEAS[-int(sys.argv[1]) :] if sys.argv[1:] else seas.SEAS
    theirs(case("puv", "swell")[0], "DFTM")  # imports
    by_rig = np.array([[measure(rig, kind) for kind in kinds] for rig in INSTRUMENTS]).mean(axis=1)
    mean = by_rig.mean(axis=0)
    print("Misplaced energy in the", "known seas" if KNOWN.is_dir() else "simulated seas", end="\n\n")
    print_table(
        ["Method", *INSTRUMENTS, "Mean", "Target", "Peer", "Peer, turned 180° where that helps"],
        [
            [method, *(f"{x:.3f}" for x in [*by_rig[:, n, 0], mean[n, 0], error, *mean[n, 1:3]])]
            for n, (method, (error, _)) in enumerate(TARGETS.items())
        ],
    )
    times = [*mean[:, 3:], mean[:, 3:].sum(axis=0)]
    wanted = {method: ratio for method, (_, ratio) in TARGETS.items()} | {"All five": 300}
    print_table(
        ["Method", "seaspec (ms)", "Peer (ms)", "Ratio", "Target"],
        [
            [method, f"{ms:.1f}", f"{other:,.0f}", f"{other / ms:,.1f}×", f"{ratio}×"]
            for (method, ratio), (ms, other) in zip(wanted.items(), times, strict=True)
        ],
    )
