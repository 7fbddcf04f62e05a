"""A year of a buoy's hours, from NDBC's five files through the command line."""

import tempfile
from pathlib import Path

import numpy as np
import psutil

from tests import buoys
from tests.benchmarks.bench_series import run
from tests.benchmarks.measure import print_table

HOURS = 8760
# The 47 bands of NDBC's own buoys.
FREQS = np.concatenate(
    [[0.02], np.arange(0.0325, 0.095, 0.005), np.arange(10, 36) / 100, np.arange(0.365, 0.49, 0.02)]
)
WAVES = 32  # in each band; so few scatter the moments as a real buoy's do


def year():
    """A narrow swell and a broad wind sea that share each band at random, and turn from hour to hour."""
    random = np.random.default_rng(0)
    sea = buoys.sea(np.zeros(HOURS), freqs=FREQS, start="2021-01-01")
    for hour in range(HOURS):
        swell, wind = random.uniform(0, 2 * np.pi, 2)
        shape = (len(FREQS), WAVES)
        is_swell = random.random(shape) < np.exp(-((FREQS[:, None] / 0.12) ** 4))
        bearings = np.where(is_swell, random.vonmises(swell, 15, shape), random.vonmises(wind, 2.5, shape))
        sea.first[hour] = np.exp(1j * bearings).mean(axis=1)
        sea.second[hour] = np.exp(2j * bearings).mean(axis=1)
    return sea


def rows(folder):
    files = [path.name for path in buoys.ndbc_historical(folder, year())]
    for method in ("EMEP", "BDM"):
        yield [method, *(f"{figure:.0f}" for figure in run(folder, *files, "--method", method))]


if __name__ == "__main__":
    print(f"{psutil.cpu_count()} cores. Target: {HOURS:,} hours in 60 s and 500 MB.\n")
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Method", "Time (s)", "CPU (s)", "Peak (MB)"], rows(Path(folder)))
