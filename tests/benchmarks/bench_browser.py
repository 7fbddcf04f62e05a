"""The dashboard in Chromium, on a warm server: from an action to the frame that shows its result."""

import statistics
import tempfile
import time

from playwright.sync_api import sync_playwright

from tests.benchmarks.measure import print_table
from tests.browser.chromium import launch
from tests.browser.tab import Tab
from tests.servers import dashboard

REPEATS = 7
# Resolves once the server is idle and the browser has painted.
PAINTED = """async () => {
  const frame = () => new Promise(requestAnimationFrame)
  while (document.body?.ariaBusy != "false") await frame()
  await frame(); await frame()
  return performance.now()
}"""
CHANGE = """async (control, value) => {
  const began = performance.now()
  control.value = value
  for (const name of ["input", "change"]) control.dispatchEvent(new Event(name))
  await new Promise(requestAnimationFrame)
  if (document.body.ariaBusy != "true") throw Error("The page did not take the change.")
  return await (PAINTED)() - began
}""".replace("PAINTED", PAINTED)


def first_visit(browser, url):
    """Seconds to the first plot, and megabytes sent, with an empty browser cache."""
    tab, sizes = Tab(browser), []
    tab.page.on("requestfinished", lambda request: sizes.append(request.sizes()["responseBodySize"]))
    tab.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda frame: sizes.append(len(frame)))
    )
    tab.page.goto(url, wait_until="commit")
    seconds = tab.page.evaluate(PAINTED) / 1e3
    tab.close()
    return seconds, sum(sizes) / 1e6


def changes(browser, url, control, values):
    """Each value is new, so that no result comes from the server's cache."""
    tab = Tab(browser).open(url)
    time.sleep(1)
    seconds = [control(tab).evaluate(CHANGE, str(value)) / 1e3 for value in values]
    assert not tab.problems and not tab.page.get_by_role("alert").count()
    tab.close()
    return seconds


def row(label, target, values):
    return [label, f"{statistics.median(values):.2f}", f"{max(values):.2f}", target]


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(folder) as server,
        sync_playwright() as playwright,
    ):
        browser, steps = launch(playwright), range(REPEATS)
        _, *visits = [first_visit(browser, server.url) for _ in range(REPEATS + 1)]
        rows = [
            row("First plot (s)", 2.5, [v[0] for v in visits]),
            row("First load (MB)", 2.5, [v[1] for v in visits]),
        ]
        fmax, direction = lambda tab: tab.field("Highest frequency"), lambda tab: tab.slider("Coming from")
        for name, page, target, control, values in [
            ("Analyse", "analyse", 0.5, fmax, [0.3 + n / 100 for n in steps]),
            ("Compare", "compare", 1, fmax, [0.305 + n / 100 for n in steps]),
            ("Sandbox", "sandbox", 1, direction, [15 + 30 * n for n in steps]),
            ("Sandbox, with six gauges", "sandbox&instrument=array", 1, direction, [30 * n for n in steps]),
        ]:
            seconds = changes(browser, f"{server.url}?page={page}", control, values)
            rows.append(row(f"A change on {name} (s)", target, seconds))
        print_table(["", "Median", "Worst", "Target"], rows)
