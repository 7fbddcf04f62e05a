"""Reading records: whole tables against pandas, long streams, and many small files.

Each case runs in a fresh process, so that its memory is its own. Times are processor times.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from seaspec.io.records import preview, read_instrument, read_pieces
from tests.benchmarks.measure import print_table

FS = 2.5
DAY_ROWS = int(86_400 * FS)
START = np.datetime64("2024-01-01T00:00:00.000")
WAVES = np.random.default_rng(0).normal(0, 0.5, (DAY_ROWS, 3))


def day_of_text(kind):
    """The header, and a day of rows in which DATE stands for the date or the day's number."""
    stamps = np.datetime_as_string(START + np.arange(DAY_ROWS) * 400)
    cells = [f"{a:.4f},{b:.4f},{c:.4f}" for a, b, c in WAVES.tolist()]
    if kind == "empty cells":
        cells[::50] = [",,"] * len(cells[::50])
    if kind == "no time":
        return "heave,east,north\n", "\n".join(cells) + "\n"
    if kind == "Spotter":
        rows = (f"{n * 400},DATE{n / FS:08.2f},{row}, \n" for n, row in enumerate(cells))
        return "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)\n", "".join(rows)
    texts = (
        "time,heave,east,north\n",
        "".join(f"DATE{t[10:]}Z,{row}\n" for t, row in zip(stamps, cells, strict=True)),
    )
    return (
        tuple(text.replace(",", ";").replace(".", ",") for text in texts)
        if kind == "decimal commas"
        else texts
    )


def write_table(path, kind, *, days=12, megabytes=None):
    header, day = day_of_text(kind)
    with path.open("w") as file:
        file.write(header)
        for n in range(days):
            file.write(
                day.replace(
                    "DATE", str(17_000 + n) if kind == "Spotter" else str(START + n * 86_400_000)[:10]
                )
            )
        if megabytes:
            file.truncate(int(megabytes * 1e6))


def write_netcdf(path, days):
    import netCDF4

    with netCDF4.Dataset(path, "w") as dataset:
        dataset.createDimension("time", days * DAY_ROWS)
        dataset.createVariable("time", "f8", ("time",)).units = "seconds since 2024-01-01"
        for name in ("heave", "east", "north"):
            dataset.createVariable(name, "f4", ("time",))
        for first in range(0, days * DAY_ROWS, DAY_ROWS):
            dataset["time"][first : first + DAY_ROWS] = (first + np.arange(DAY_ROWS)) / FS
            for name, values in zip(("heave", "east", "north"), WAVES.T, strict=True):
                dataset[name][first : first + DAY_ROWS] = values


def whole(path):
    return len(read_instrument(path, fs=FS).data)


def glance(path):
    return len(preview(path).rows)


def stream(path):
    return sum(len(piece.data) for piece in read_pieces(path))


def many(path):
    return sum(stream(path) for _ in range(1440))


def by_pandas(path):
    import pandas as pd

    start = time.process_time()
    marks = {"sep": ";", "decimal": ","} if "commas" in path.name else {}
    table = pd.read_csv(path, low_memory=False, **marks)
    if "time" in table:
        pd.to_datetime(
            table["time"].str.replace(",", ".") if marks else table["time"],
            format="ISO8601",
            errors="coerce",
            utc=True,
        )
    return time.process_time() - start


def peak_megabytes():
    status = Path("/proc/self/status")  # on Linux, getrusage carries over the parent's peak
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(work, path):
    before, start = peak_megabytes(), time.process_time()
    result = work(path)
    return result, time.process_time() - start, peak_megabytes() - before, peak_megabytes()


def alone(work, path):
    """The result, seconds, added memory and peak memory of `work` in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, work, path).result()


def whole_tables(folder):
    for kind, size in [
        ("ISO", 12.5),
        ("ISO", 50),
        ("no time", 50),
        ("decimal commas", 50),
        ("empty cells", 50),
    ]:
        write_table(path := folder / f"{kind}.csv", kind, megabytes=size)
        rows, seconds, added, _ = alone(whole, path)
        ratio, previewed = seconds / alone(by_pandas, path)[0], alone(glance, path)[1]
        yield (
            kind,
            size,
            f"{rows:,}",
            f"{seconds:.2f}",
            f"{ratio:.1f}",
            f"{added / size:.1f}",
            f"{previewed:.2f}",
        )
        path.unlink()


def streams(folder):
    for kind, days in [("ISO", 1), ("ISO", 30), ("Spotter", 30), ("NetCDF", 100)]:
        path = folder / "long"
        write_netcdf(path, days) if kind == "NetCDF" else write_table(path, kind, days=days)
        rows, seconds, _, peak = alone(stream, path)
        yield kind, days, f"{rows:,}", f"{seconds:.2f}", f"{peak:.0f}"
        path.unlink()
    np.savetxt(path := folder / "a.raw", np.insert(WAVES[:2304] * 100, 0, 0, axis=1), "%5d", ",")
    rows, seconds, _, peak = alone(many, path)
    yield "1,440 Datawell files", 30, f"{rows:,}", f"{seconds:.2f}", f"{peak:.0f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = ["Table", "MB", "Rows", "Seconds", "× pandas' time", "Memory added ÷ size", "Preview (s)"]
        print_table(header, whole_tables(Path(scratch)))
        print_table(["Stream", "Days", "Rows", "Seconds", "Peak memory (MB)"], streams(Path(scratch)))
