"""Peak memory and processor time for thirty years of hourly spectra, each command in a process of its own."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import print_table

HOURS = int(os.environ.get("SEASPEC_BENCH_HOURS", 262_980))
FREQS, DIRS = 32, 24
BOUND_MB = 400
LAYOUTS = {
    "WAVEWATCH III, a chunk a time": {"time": None, "zlib": False},
    "WAVEWATCH III, compressed in chunks of years": {"time": HOURS, "zlib": True},
}
COMMANDS = [
    f"info FILE --time {HOURS - 1}",
    "info FILE",
    "convert FILE out.nc",
    "convert FILE out.stats.csv",
    "convert FILE out.png",
]


def write_hindcast(path, time, zlib):
    """A swell whose height changes with the tide, in WAVEWATCH III's names, units and directions."""
    import netCDF4
    import numpy as np

    freqs, dirs = 0.037 * 1.1 ** np.arange(FREQS), np.arange(90, -270, -360 / DIRS) % 360
    shape = np.outer(np.exp(-(np.log(freqs / 0.1) ** 2) / 0.05), np.cos(np.radians(dirs - 60) / 2) ** 20)
    with netCDF4.Dataset(path, "w") as file:
        for name, size in {"time": time, "station": 1, "frequency": FREQS, "direction": DIRS}.items():
            file.createDimension(name, size)
        for name, values in {"time": np.arange(HOURS), "frequency": freqs, "direction": dirs}.items():
            file.createVariable(name, "f8", name, chunksizes=[len(values)])[:] = values
        file["time"].units = "hours since 1990-01-01"
        file["direction"].standard_name = "sea_surface_wave_to_direction"
        for name, value in {"dpt": 40, "wnd": 8, "wnddir": 240, "latitude": 48, "longitude": -6}.items():
            file.createVariable(name, "f4", ["time", "station"])[:HOURS] = np.full((HOURS, 1), value)
        efth = file.createVariable("efth", "f4", list(file.dimensions), zlib=zlib, least_significant_digit=3)
        efth.units = "m2 s rad-1"
        step = max(efth.chunking()[0], 10_000)
        for start in range(0, HOURS, step):
            levels = 4 + 3 * np.sin(np.arange(start, min(start + step, HOURS)) / 2)
            efth[start : start + len(levels)] = np.multiply.outer(levels, shape).astype("f4")[:, None]


def measured(arguments, folder):
    """Peak resident megabytes and processor seconds. A child starts with its parent's peak, so stay small."""
    child = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    return usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "hindcast.nc"))
        for layout, options in LAYOUTS.items():
            writing = f"from {__spec__.name} import write_hindcast; write_hindcast({path!r}, **{options})"
            measured(["-c", writing], ".")
            for command in COMMANDS:
                megabytes, seconds = measured(
                    ["-m", "seaspec", *command.replace("FILE", path).split()], folder
                )
                rows.append([layout, f"`{command}`", round(megabytes), round(seconds, 1)])
    print(f"{HOURS:,} times of {FREQS} frequencies by {DIRS} directions; the bound is {BOUND_MB} MB.\n")
    print_table(["File", "Command", "Peak (MB)", "Processor (s)"], rows)
    sys.exit(any(row[2] >= BOUND_MB for row in rows))


if __name__ == "__main__":
    main()
