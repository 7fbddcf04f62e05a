import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
import xarray as xr

from seaspec import EstimationParameters, estimate_series
from seaspec.series import schedulers
from tests.deployments import datawell_files

PARAMS = EstimationParameters("EMLM", dres=36)
RECORDS = 72


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return datawell_files(tmp_path_factory.mktemp("deployment"), range(RECORDS))


@pytest.fixture(scope="module")
def serial(files):
    return estimate_series(files, PARAMS, scheduler="synchronous")


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_script_with_no_main_guard_runs_once_on_every_core(files, serial, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, seaspec\nprint('started')\n"
        "params = seaspec.EstimationParameters('EMLM', dres=36)\n"
        "seaspec.estimate_series(sys.argv[1:], params, output='out.nc')\n"
    )
    run = subprocess.run([sys.executable, script, *files], cwd=tmp_path, capture_output=True, timeout=120)
    assert (run.returncode, run.stdout.split(), run.stderr) == (0, [b"started"], b"")
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc"), serial)


def test_a_cluster_that_loses_a_worker_gives_the_serial_result(files, serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with ExitStack() as stack:
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, **loopback))
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--no-nanny",
        ]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        workers = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        killed_at = []

        def kill_one(fraction, _):
            if fraction > 0 and not killed_at:
                workers[0].kill()
                killed_at.append(fraction)

        series = estimate_series(files, PARAMS, scheduler=cluster.scheduler_address, progress=kill_one)
        assert killed_at[0] < 0.5
        assert len(cluster.scheduler.workers) == 1
    xr.testing.assert_allclose(series, serial)


class CancelledError(Exception):
    pass


def cancel_halfway(fraction, _):
    if fraction > 0.45:
        raise CancelledError


@pytest.mark.parametrize(("params", "redone"), [(PARAMS, RECORDS // 2), (PARAMS.replace(fmax=0.4), RECORDS)])
def test_a_cancelled_run_resumes_unless_its_settings_changed(
    files, serial, tmp_path, monkeypatch, params, redone
):
    output = tmp_path / "out.nc"
    output.write_text("the last good result")
    with pytest.raises(CancelledError):
        estimate_series(files, params, scheduler="synchronous", output=output, progress=cancel_halfway)
    assert output.read_text() == "the last good result"
    estimated, estimate = [], schedulers.estimate_batch
    monkeypatch.setattr(
        schedulers, "estimate_batch", lambda *args: estimated.extend(args[0]) or estimate(*args)
    )
    xr.testing.assert_equal(estimate_series(files, PARAMS, scheduler="synchronous", output=output), serial)
    assert len(estimated) == redone
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_an_interrupted_command_leaves_no_output_and_resumes_past_a_damaged_batch(files, serial, tmp_path):
    command = [
        sys.executable,
        "-m",
        "seaspec",
        "estimate",
        *files,
        "--method=EMLM",
        "--dres=36",
        "-o",
        "out.nc",
    ]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as run:
        wait_for(lambda: len(list(tmp_path.glob("*/[0-9a-f]*.batch"))) > 1)
        run.send_signal(signal.SIGTERM)
        assert b"Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 1
    assert [path.name for path in tmp_path.iterdir()] == ["out.nc.partial"]
    damaged = next(tmp_path.glob("*/[0-9a-f]*.batch"))
    damaged.write_bytes(damaged.read_bytes()[:-100])
    said = []
    series = estimate_series(
        files,
        PARAMS,
        scheduler="synchronous",
        output=tmp_path / "out.nc",
        progress=lambda _, text: said.append(text),
    )
    assert any("resumed" in text for text in said)
    xr.testing.assert_allclose(series, serial)
