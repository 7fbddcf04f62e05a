"""The store behind shared links: on a disk, and in S3 as moto plays it on loopback."""

import datetime as dt
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from seaspec import InputError
from seaspec.dashboard.sharing import store as storing
from seaspec.dashboard.sharing.store import Keys, Store

FIXTURE = Path(__file__).parents[1] / "fixtures" / "store_v2"  # holds a link of each version
LAST_DAY = dt.date(2027, 1, 20)  # of its expiring link


def on(monkeypatch, day):
    monkeypatch.setattr(storing, "today", lambda: day)


@pytest.fixture
def stored(tmp_path):
    folder = shutil.copytree(FIXTURE, tmp_path / "store")
    keys = json.loads((folder / "keys.json").read_text())
    return folder, Keys(*keys["1"]), Keys(*keys["2"])


def test_links_of_each_version_open_and_delete(stored, monkeypatch):
    folder, lasting, expiring = stored
    on(monkeypatch, LAST_DAY)
    store = Store(str(folder), 10**6, 9)
    store.check()
    assert (store.get(lasting.id), lasting.last_day) == (b"version 1", None)
    assert (store.get(expiring.id), expiring.last_day) == (b"version 2", LAST_DAY)
    store.delete(lasting.token)
    store.delete(expiring.token)
    assert [file.name for file in folder.iterdir()] == ["keys.json"]


@pytest.mark.parametrize("link_days", [None, 1])
def test_only_a_link_that_was_made_to_expire_does(stored, monkeypatch, link_days):
    folder, lasting, expiring = stored
    on(monkeypatch, LAST_DAY + dt.timedelta(1))
    store = Store(str(folder), 10**6, 9, link_days)
    with pytest.raises(InputError, match="expired after 2027-01-20"):
        store.get(expiring.id)
    for edited in (expiring.id[:-8] + "20990101", expiring.id[:-8] + "20999999", expiring.id[:22]):
        with pytest.raises(InputError, match="nothing at this link"):
            store.get(edited)
    store.check()
    assert len(list(folder.glob("*.seaspec"))) == 1
    assert store.get(lasting.id) == b"version 1"


def test_expired_links_make_room_in_a_full_store(tmp_path, monkeypatch):
    store = Store(str(tmp_path), 15, 9, link_days=7)
    on(monkeypatch, dt.date(2030, 12, 28))
    assert store.put(bytes(10)).last_day == dt.date(2031, 1, 4)
    with pytest.raises(InputError, match="store is full"):
        store.put(bytes(10))
    on(monkeypatch, dt.date(2031, 1, 5))
    assert store.get(store.put(b"0123456789").id) == b"0123456789"


def test_a_folder_that_cannot_be_written_is_reported_at_the_start(tmp_path, caplog):
    (tmp_path / "file").touch()
    Store(str(tmp_path / "file" / "links"), 10**6, 9).check()
    assert "Shared links may not work" in caplog.text


def test_shares_are_limited_for_each_address(tmp_path):
    store = Store(str(tmp_path), 10**6, 2)
    assert len({store.put(b"x", "a").id, store.put(b"x", "a").id, store.put(b"x", "b").id}) == 3
    with pytest.raises(InputError, match="Too many"):
        store.put(b"x", "a")


def test_a_server_killed_mid_share_leaves_no_half_snapshot(tmp_path):
    store = Store(str(tmp_path), 10**9, 100)
    kept = store.put(b"whole")
    script = (
        "import os, sys; from seaspec.dashboard.sharing.store import Store; "
        "os.fsync = lambda _: os._exit(9); Store(sys.argv[1], 10**9, 1).put(bytes(10**6))"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    assert len(list(tmp_path.glob("*.seaspec"))) == 1
    assert store.get(kept.id) == b"whole"


class S3:
    """moto, behind a door that answers the next requests with `errors`, and denies the `denied` methods."""

    def __init__(self):
        from moto.server import DomainDispatcherApplication, create_backend_app

        self._moto = DomainDispatcherApplication(create_backend_app)
        self.errors = []
        self.denied = ()

    def __call__(self, request, respond):
        if request["REQUEST_METHOD"] in self.denied:
            status, code = 403, "AccessDenied"
        elif self.errors:
            status, code = self.errors.pop()
        else:
            return self._moto(request, respond)
        respond(f"{status} {code}", [("Content-Type", "application/xml")])
        return [f"<Error><Code>{code}</Code><Message>{code}</Message></Error>".encode()]


@pytest.fixture
def s3(monkeypatch):
    import s3fs
    from werkzeug.serving import make_server

    service = S3()
    server = make_server("127.0.0.1", 0, service, threaded=True)
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "dummy")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "dummy")
    monkeypatch.setenv("AWS_DEFAULT_REGION", "us-east-1")
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    threading.Thread(target=server.serve_forever, daemon=True).start()
    s3fs.S3FileSystem.clear_instance_cache()
    s3fs.S3FileSystem().call_s3("create_bucket", Bucket="class")
    yield service
    server.shutdown()
    server.server_close()


def test_links_live_in_s3_also_for_a_forked_worker(s3, caplog):
    store = Store("s3://class/links", 10**6, 9)
    store.check()
    assert "may not work" not in caplog.text
    keys = store.put(b"kept")
    assert Store("s3://class/links", 10**6, 9).get(keys.id) == b"kept"
    worker = multiprocessing.get_context("fork").Process(target=store.delete, args=[keys.token], daemon=True)
    worker.start()
    worker.join(30)
    with pytest.raises(InputError, match="nothing at this link"):
        store.get(keys.id)


def test_a_mistyped_bucket_is_not_a_deleted_link(s3):
    keys = Store("s3://class/links", 10**6, 9).put(b"kept")
    mistyped = Store("s3://clas/links", 10**6, 9)
    with pytest.raises(InputError, match="bucket 'clas' does not exist"):
        mistyped.check()
    for act, key in [(mistyped.get, keys.id), (mistyped.delete, keys.token), (mistyped.put, b"new")]:
        with pytest.raises(InputError, match="store cannot be reached"):
            act(key)


def test_server_errors_are_retried_and_an_outage_is_named(s3):
    store = Store("s3://class/links", 10**6, 9)
    s3.errors = [(500, "InternalError")]
    keys = store.put(b"kept")
    s3.errors = [(503, "SlowDown"), (502, "BadGateway")]
    assert store.get(keys.id) == b"kept"
    s3.errors = [(503, "ServiceUnavailable")] * 50
    with pytest.raises(InputError, match="store cannot be reached"):
        store.get(keys.id)
    assert len(s3.errors) >= 40


@pytest.mark.parametrize(("method", "step"), [("GET", "list"), ("PUT", "write"), ("DELETE", "delete")])
def test_a_missing_permission_is_named_at_the_start(s3, caplog, method, step):
    s3.denied = [method]
    Store("s3://class/links", 10**6, 9).check()
    assert f"cannot {step} in the store class/links" in caplog.text
