"""Misplaced energy in the reference seas, in random seas on seven kinds of rig, and on a current."""

import itertools
import os
from pathlib import Path

import numpy as np

from seaspec import EstimationParameters, compare, dirspec, read_instrument
from seaspec.physics.conventions import coming_from, turn
from tests import seas
from tests.benchmarks.measure import print_table

METHODS = ["DFTM", "EMLM", "IMLM", "EMEP", "BDM", "JOINT"]
FREQS, DIRS, REPEATS = np.arange(10, 65) / 256, np.arange(0, 360, 2.0), 5
REFERENCE = Path(os.environ.get("SEASPEC_REFERENCE_DATA", ""))
REFERENCE_SETS = {
    "textbook": "known-seas",
    "shaped": "natural-seas/shaped",
    "modelled": "natural-seas/modelled",
}


def errors(sea, record, methods=METHODS, **settings):
    results = compare(record, EstimationParameters(nfft=512, **settings), FREQS, DIRS, methods=methods)
    return [seas.misplaced(seas.density(sea, FREQS), results[method][0].S) for method in methods]


def reference_seas():
    """Each record is RIG-SEA.csv, beside truth-SEA.txt."""
    for name, folder in REFERENCE_SETS.items():
        rows = []
        for path in sorted((REFERENCE / folder).glob("*.csv")):
            rig, sea = path.stem.split("-")
            record = read_instrument(path, REFERENCE / "known-seas" / f"{rig}.toml")
            results = compare(record, EstimationParameters(nfft=512), FREQS, DIRS, methods=METHODS)
            true = np.loadtxt(path.with_name(f"truth-{sea}.txt"))
            rows.append([seas.misplaced(true, results[method][0].S) for method in METHODS])
        yield [name, len(rows), *(f"{error:.3f}" for error in np.mean(rows, axis=0))]


def random_seas():
    kinds = [*seas.SEAS, *seas.NATURAL_SEAS]
    groups = {name: [] for name in [*seas.RIGS, *kinds, "all", "all, with pool=0"]}
    for rig, kind, repeat in itertools.product(seas.RIGS, kinds, range(REPEATS)):
        case = seas.random_case(rig, kind, 5000 + repeat)
        found = errors(*case)
        for name in (rig, kind, "all"):
            groups[name].append(found)
        groups["all, with pool=0"].append(errors(*case, METHODS[:-1], pool=0))
    for name, rows in groups.items():
        means = [f"{error:.3f}" for error in np.mean(rows, axis=0)]
        yield [name, len(rows), *means, *[""] * (len(METHODS) - len(means))]


def on_a_current():
    """An 8 s sea of 1 m, by EMEP, in 8 m of water with 1 m/s flowing along +x."""
    rigs = {"PUV": seas.together("pres velx vely", 0.5), "pressure triangle": seas.ring(3, 5, "pres", 0.3)}
    for (name, sensors), heading in itertools.product(rigs.items(), (45, 135)):
        sea = [seas.System(1, 0.125, heading)]
        true, row = seas.density(sea, FREQS), [name, f"{heading}°"]
        record = seas.record(sea, sensors, 8, samples=2**15, current=(1, 0))
        for current in (None, (1, 0)):
            spectrum, info = dirspec(record.replace(current=current), EstimationParameters(nfft=512), FREQS)
            height = info.hsig / (4 * np.sqrt(true.sum() / 256)) - 1
            off = turn(coming_from(heading, 90), info.dm)
            row.append(f"{height:+.1%}, {off:+.1f}°, {seas.misplaced(true, spectrum.S):.3f}")
        yield row


if __name__ == "__main__":
    if (REFERENCE / "natural-seas").is_dir():
        print_table(["Reference seas", "Records", *METHODS], reference_seas())
    print_table(["Random seas", "Records", *METHODS], random_seas())
    print("Error in Hs, error in mean direction, misplaced energy:\n")
    print_table(["Rig", "Waves to current", "Current ignored", "Current given"], on_a_current())
