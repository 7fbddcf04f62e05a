"""Find Chromium. Run as a module, it first tries to install one if there is none."""

import shutil
import subprocess
import sys
from pathlib import Path

# The headless shell is the same engine with no window to draw, and takes a third less processor time.
NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def find(playwright):
    """The path of a Chromium on PATH or of Playwright's own, or None."""
    own = playwright.chromium.executable_path
    return next(filter(None, map(shutil.which, NAMES)), own if Path(own).exists() else None)


def launch(playwright):
    return playwright.chromium.launch(
        executable_path=find(playwright), args=[*QUIET, "--enable-unsafe-swiftshader"]
    )


if __name__ == "__main__":
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        if not find(playwright):
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
        if not find(playwright):
            print(
                "\nWARNING: there is no Chromium, and none could be installed. Browser tests will be "
                "SKIPPED.\n"
            )
