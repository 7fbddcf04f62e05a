"""How the time of `dirspec` grows with the record and the frequencies, and the cost of a large array."""

import tracemalloc

import numpy as np

from seaspec import EstimationParameters, compare, dirspec
from tests import seas
from tests.benchmarks.measure import fastest, print_table

METHODS = ["DFTM", "EMLM", "IMLM", "EMEP", "BDM"]
SEA = seas.random_sea(np.random.default_rng(0), "mixed")
BUOY = seas.together("elev dspx dspy", 60)


def row(label, record, **settings):
    """Milliseconds by each method, then by all five in one `compare`."""
    params = EstimationParameters(fmin=0.04, **settings)
    times = [fastest(lambda m=method: dirspec(record, params.replace(method=m)), 3) for method in METHODS]
    times.append(fastest(lambda: compare(record, params), 3))
    count = len(dirspec(record, params)[0].freqs)
    return [label, f"{len(record.data):,}", count, *(f"{1e3 * seconds:.0f}" for seconds in times)]


def peak_megabytes(record, params):
    tracemalloc.start()
    compare(record, params)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    records = {power: seas.record(SEA, BUOY, 60, samples=2**power) for power in (12, 14, 16)}
    array = seas.record(SEA, seas.ring(16, 15, "elev", 15), 15, samples=2**14)
    large = {"nfft": 2048, "fmax": 0.2895}
    print_table(
        ["Record (times in ms)", "Samples", "Frequencies", *METHODS, "compare"],
        [
            *(row("Buoy", record, nfft=512, fmax=0.29) for record in records.values()),
            *(row("Buoy", records[16], nfft=nfft, fmax=0.2895) for nfft in (2048, 8192)),
            row("16 gauges", array, **large),
        ],
    )
    megabytes = peak_megabytes(array, EstimationParameters(fmin=0.04, **large))
    print(f"All five methods on the 16 gauges allocate at most {megabytes:.0f} MB at once.")
