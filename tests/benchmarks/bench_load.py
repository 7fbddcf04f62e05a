"""A class on one server, against the release: all open one shared link, and change a setting every 5 s.

The visitors are websocket clients, since 30 browsers would need the cores that the server is to have.
`python -m tests.benchmarks.bench_load [VISITORS [SECONDS]]`; with 0 visitors, only the processor times.
"""

import asyncio
import io
import json
import random
import sys
import tempfile
import time
import zipfile
from contextlib import contextmanager

import numpy as np
import psutil

from seaspec.dashboard.sharing.store import Store
from tests.benchmarks.load_clients import CurrentClient, ReleaseClient
from tests.benchmarks.measure import print_table
from tests.benchmarks.release import RELEASE, release_environment
from tests.dashboard.samples import SETUP, puv_table
from tests.servers import dashboard

ARRIVING = 10  # seconds within which the class opens the link
EVERY = 5  # seconds between one visitor's changes
REPEATS = 8  # of an opening and of a change, for their processor time
FMAX = (0.2, 0.3)  # Hz; nearly every result is one that nobody else has asked for
PAGES = ("compare", "analyse")
METHODS = ("BDM", "IMLM", "EMEP")


def snapshot():
    """An uploaded record in version 1 of the format, which every release opens."""
    name, table = puv_table()
    files = {"names": [name], "setup": SETUP[1].decode()}
    manifest = {"version": 1, "settings": {"example": "upload"}, "record_files": files}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("seaspec.json", json.dumps(manifest))
        archive.writestr("record_files/1", table)
    return packed.getvalue()


@contextmanager
def serving(client, arguments, variables):
    """A fresh server, with `.visit(page)` to open the link and `.processes`."""
    with tempfile.TemporaryDirectory() as folder, dashboard(folder, *arguments, **variables) as server:
        link = Store(f"{folder}/store", 10**9, 1).put(snapshot()).id

        async def visit(page):
            visitor = client()
            await visitor.open(server.url, f"s={link}&page={page}")
            return visitor

        first = psutil.Process(server.pid)
        server.processes = [first, *first.children()]
        server.visit = visit
        yield server
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


def processor_time(server):
    return sum(sum(process.cpu_times()[:2]) for process in server.processes)


def memory(server):
    """Where the system tells, the pages that workers share are counted once."""
    sizes = [process.memory_full_info() for process in server.processes]
    return sum(getattr(size, "pss", size.rss) for size in sizes)


async def costs(server, page):
    """Seconds of processor time to open a page on a result that is known, and for a change to a new one."""
    first = await server.visit(page)
    await first.change("fmax", FMAX[1])
    start = processor_time(server)
    others = [await server.visit(page) for _ in range(REPEATS)]
    opened = processor_time(server)
    for fmax in np.linspace(*FMAX, REPEATS, endpoint=False):
        await first.change("fmax", round(fmax, 4))
    changed = processor_time(server)
    for visitor in [first, *others]:
        visitor.close()
    return np.array([opened - start, changed - opened]) / REPEATS


async def attend(server, page, seconds, rng, openings, updates):
    await asyncio.sleep(rng.uniform(0, ARRIVING))
    began = time.monotonic()
    visitor = await server.visit(page)
    openings.append(time.monotonic() - began)
    for step in range(1, seconds // EVERY + 1):
        await asyncio.sleep(began + openings[0] + EVERY * step - time.monotonic())
        asked = time.monotonic()
        if page == "analyse" and step % 2 == 0:  # Compare shows every method
            await visitor.change("method", METHODS[step % len(METHODS)])
        else:
            await visitor.change("fmax", round(rng.uniform(*FMAX), 4))
        updates.append(time.monotonic() - asked)
    visitor.close()


async def lesson(server, page, visitors, seconds):
    """The figures of one class that comes and goes."""
    openings = []
    updates = []
    everyone = asyncio.gather(
        *(attend(server, page, seconds, random.Random(seed), openings, updates) for seed in range(visitors))
    )
    start = processor_time(server)
    peak = 0
    while not everyone.done():
        peak = max(peak, memory(server))
        await asyncio.wait([everyone], timeout=2)
    await everyone
    waits = [np.median(openings), max(openings), *np.percentile(updates, [50, 95])]
    return [*(f"{wait:.2f}" for wait in waits), f"{processor_time(server) - start:.0f}", f"{peak / 1e6:.0f}"]


def main(visitors=30, seconds=25):
    with release_environment() as environment:
        servers = {
            RELEASE: (ReleaseClient, [], {"PYTHONPATH": environment["PYTHONPATH"]}),
            "One process": (CurrentClient, [], {}),
            "--workers": (CurrentClient, ["--workers"], {}),
        }
        spent = []
        for name in (RELEASE, "One process"):
            with serving(*servers[name]) as server:
                spent.append(np.concatenate([asyncio.run(costs(server, page)) for page in PAGES]))
        names = [f"{what} {page.capitalize()}" for page in PAGES for what in ("To open", "A change on")]
        rows = zip(names, *spent, spent[1] / spent[0], strict=True)
        print_table(
            ["Processor time (s)", RELEASE, "This version", "Ratio"],
            [[name, *(f"{figure:.2f}" for figure in figures)] for name, *figures in rows],
        )
        waits = ["Opening, median (s)", "Slowest", "Update, median (s)", "95 %"]
        for page in PAGES if visitors else ():
            print(f"{visitors} visitors on {page} for {seconds} s, on {psutil.cpu_count()} cores.\n")
            results = []
            for name, how in servers.items():
                with serving(*how) as server:
                    results.append([name, *asyncio.run(lesson(server, page, visitors, seconds))])
            print_table(["Server", *waits, "Processor (s)", "Peak (MB)"], results)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
