"""Servers on loopback, for tests and benchmarks. Each is stopped by its own process id."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

STARTING_SECONDS = 90
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, ready_url, log, **options):
    """A process, once `ready_url` answers."""
    with open(log, "ab") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **options)
    try:
        deadline = time.monotonic() + STARTING_SECONDS
        while not _answers(ready_url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command} did not start:\n{Path(log).read_text()}")
            time.sleep(0.1)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _answers(url):
    try:
        return DIRECT.open(url, timeout=2).status == 200
    except OSError:
        return False


@contextmanager
def dashboard(folder, *arguments, port=None, prefix="", **variables):
    """The dashboard's process, with `.url` and `.log`. By default its store is in `folder`."""
    port = port or free_port()
    url, log = f"http://127.0.0.1:{port}{prefix}/", Path(folder, f"server-{port}.log")
    clean = {name: value for name, value in os.environ.items() if not name.startswith("SEASPEC_")}
    variables = clean | {"SEASPEC_STORE": str(Path(folder, "store")), "SEASPEC_PREFIX": prefix} | variables
    command = [
        sys.executable,
        "-m",
        "seaspec.dashboard.server",
        "--no-browser",
        "--port",
        str(port),
        *arguments,
    ]
    with running(command, url + "healthz", log, env=variables, cwd=folder) as process:
        process.url, process.port, process.log = url, port, log
        yield process
