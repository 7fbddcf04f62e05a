"""The time to simulate half an hour at 2 Hz, to rebuild partitions and to find wave systems."""

import sys

import pandas as pd

from seaspec import WaveSystem, dirspec, makesea, makespec, reconstruct
from seaspec.model.partitioning import wave_systems
from seaspec.synthesis.instruments import INSTRUMENTS, preset_instrument
from tests.benchmarks.measure import fastest, print_table

TARGET_MS = 50
SYSTEMS = [WaveSystem(2, 12, 270, s=75), WaveSystem(1, 6, 180)]


def simulation_ms(name, ndat=3600):
    settings = {"instrument": preset_instrument(name, 15), "ndat": ndat, "noise": 0.01}
    return [
        1e3 * fastest(lambda: makespec([0.04, 0.1, 0.5], [0, 90], [75, 10], [2, 1], hsig=2, **settings)),
        1e3 * fastest(lambda: makesea(SYSTEMS, **settings)),
    ]


times = {label: simulation_ms(name) for name, label in INSTRUMENTS.items()}
times["Six-gauge array, 10 times as long"] = simulation_ms("array", 36_000)
print_table(
    ["30-minute record", "makespec (ms)", "makesea (ms)"],
    [[label, *(f"{ms:.0f}" for ms in row)] for label, row in times.items()],
)

columns = {
    f"{name}{n}": value
    for n in range(6)
    for name, value in {"phs": 1, "ptp": 5 + 2 * n, "pdir": 60 * n}.items()
}
month = pd.DataFrame(columns, pd.date_range("2019-01-01", periods=248, freq="3h"))
estimate, _ = dirspec(makesea(SYSTEMS, instrument=preset_instrument("buoy", 50), ndat=3600, seed=0)[1])
print_table(
    ["Task", "ms"],
    [
        [
            "reconstruct: a month, three-hourly, six partitions",
            f"{1e3 * fastest(lambda: reconstruct(month), 2):.0f}",
        ],
        ["wave_systems of a buoy's estimate", f"{1e3 * fastest(lambda: wave_systems(estimate)):.0f}"],
    ],
)
sys.exit(max(times[INSTRUMENTS["array"]]) > TARGET_MS)
