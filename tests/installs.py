"""Install the project outside its checkout, in the three ways that people do, and run the main job.

It needs a package index, so it is not among the tests: run `make installs`.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch
from tests.browser.tab import Tab
from tests.deployments import datawell_files
from tests.servers import free_port, running

ROOT = Path(__file__).parents[1]
PACKAGES = {"core": "seaspec", "dashboard": "seaspec/dashboard", "assets": "seaspec/assets"}


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def main_job(folder, browser):
    """Estimate a buoy's record by the command, and in the dashboard as the Procfile starts it."""
    (record,), port = datawell_files(folder, [0]), free_port()
    variables = {
        name: value for name, value in os.environ.items() if not name.startswith(("SEASPEC", "PYTHON"))
    }
    variables |= {"PATH": f"{folder}/venv/bin:{os.defpath}", "PORT": str(port), "XDG_DATA_HOME": str(folder)}
    said = run("seaspec", "estimate", record, "--json", "-o", "out.nc", cwd=folder, env=variables)
    assert abs(json.loads(said)["hsig"] - 1) < 0.05 and abs(json.loads(said)["dm"] - 270) < 5, said
    line = (ROOT / "Procfile").read_text().removeprefix("web: ")
    url, log = f"http://127.0.0.1:{port}/", folder / "web.log"
    with running(["sh", "-c", f"exec {line}"], url + "healthz", log, cwd=folder, env=variables) as server:
        tab = Tab(browser).open(url)
        tab.upload(record)
        assert abs(tab.number("Wave height") - 1) < 0.05
        tab.go("Learn")
        tab.sees("Try this")
        assert not tab.problems, tab.problems
        tab.close()
        server.send_signal(signal.SIGTERM)
        assert server.wait(20) == 0
    assert "Set SEASPEC_STORE" in log.read_text()


def check_contents(wheel, source):
    wanted = {
        f"{package}/{path.relative_to(source / folder)}"
        for folder, package in PACKAGES.items()
        for path in (source / folder).rglob("*.*")
    }
    absent = wanted - set(zipfile.ZipFile(wheel).namelist())
    assert not absent, f"missing from the wheel: {absent}"


with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    folder, browser = Path(scratch), launch(playwright)
    source, pip = folder / "source", [folder / "venv/bin/python", "-m", "pip", "install", "-q"]
    run("git", "clone", "-q", ROOT, source)
    run(sys.executable, "-m", "build", "--outdir", folder, source, stderr=subprocess.STDOUT)
    check_contents(wheel := next(folder.glob("*.whl")), source)
    run(sys.executable, "-m", "venv", folder / "venv")
    ways = {
        "requirements.txt": ["--no-compile", "-r", "requirements.txt"],
        "the wheel": ["--force-reinstall", "--no-deps", wheel],
        "a git URL": ["--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}"],
    }
    for name, arguments in ways.items():
        run(*pip, *arguments, cwd=source if source.exists() else folder)
        shutil.rmtree(source, ignore_errors=True)
        main_job(folder, browser)
        print(f"Installed from {name}: both commands work.", flush=True)
