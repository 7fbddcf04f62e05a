"""The server's memory for one large upload, from Chromium: in the release, and with and without a bound."""

import re
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.benchmarks.measure import print_table
from tests.benchmarks.release import RELEASE, release_environment
from tests.browser.chromium import launch
from tests.browser.tab import Tab
from tests.dashboard.samples import SETUP, puv_table
from tests.servers import dashboard

FREED_SECONDS = 35  # docs/hosting.md promises 30
IDLE_PERCENT = 2
PATIENCE_MS = 300_000


def table_of(megabytes, folder):
    """A record repeated to that size, and its setup. At 90 MB it is a deployment of 24 days."""
    header, _, rows = puv_table()[1].partition(b"\n")
    table = Path(folder, "large.csv")
    table.write_bytes(b"\n".join([header, *[rows] * (megabytes * 10**6 // len(rows))]))
    setup = Path(folder, SETUP[0])
    setup.write_bytes(SETUP[1])
    return [table, setup]


def resident(server):
    """Megabytes now, and at the most so far."""
    status = Path(f"/proc/{server.pid}/status").read_text()
    return [int(re.search(rf"{name}:\s+(\d+)", status)[1]) * 1024 // 10**6 for name in ("VmRSS", "VmHWM")]


def upload(browser, megabytes, arguments, variables):
    """The figures of one visit, which lasts until the whole timeline is computed."""
    with tempfile.TemporaryDirectory() as folder, dashboard(folder, *arguments, **variables) as server:
        tab = Tab(browser).open(server.url)
        before, _ = resident(server)
        tab.page.locator("input[type=file]").first.set_input_files(table_of(megabytes, folder))
        refusal = tab.page.get_by_text("does not have the memory")
        expect(tab.page.get_by_text("large.csv").or_(refusal).first).to_be_attached(timeout=PATIENCE_MS)
        while psutil.Process(server.pid).cpu_percent(3) > IDLE_PERCENT:
            pass
        outcome = "Refused" if refusal.count() else "Served"
        tab.choose("Method", "BDM")
        assert tab.number("Wave height") > 0
        tab.page.goto("about:blank")
        tab.close()
        time.sleep(FREED_SECONDS)
        after, peak = resident(server)
        return [megabytes, outcome, before, peak, after]


def main():
    with release_environment() as environment, sync_playwright() as playwright:
        browser = launch(playwright)
        bound = ["--memory-mb", "512"]
        runs = [
            (RELEASE, 90, [], {"PYTHONPATH": environment["PYTHONPATH"]}),
            ("This version", 90, [], {}),
            (" ".join(bound), 90, bound, {}),
            (" ".join(bound), 40, bound, {}),
        ]
        header = ["Server", "Upload (MB)", "Outcome", "Before (MB)", "Peak (MB)", "After leaving (MB)"]
        print_table(header, [[name, *upload(browser, *how)] for name, *how in runs])


if __name__ == "__main__":
    if sys.platform == "linux":
        main()
    else:
        print("Only Linux tells a process's peak.")
