"""A class on one server: 30 visitors open one shared link, and each changes a setting every 5 s.

The visitors are websocket clients that fetch what a browser fetches and say what it says, since 30 browsers
would need the cores that the server is to have. `python -m tests.benchmarks.bench_load [VISITORS [SECONDS]]`
"""

import asyncio
import json
import random
import re
import sys
import tempfile
import time
import uuid

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.store import Store
from seaspec.dashboard.state.files import Files
from seaspec.dashboard.state.settings import DEFAULTS, UPLOAD
from seaspec.io.records.setup import parse_setup
from seaspec.io.source import Upload
from tests.benchmarks.measure import print_table
from tests.dashboard.samples import SETUP, puv_table
from tests.servers import dashboard

VISITORS = int(sys.argv[1]) if sys.argv[1:] else 30
SECONDS = int(sys.argv[2]) if sys.argv[2:] else 60
ARRIVING, EVERY, PATIENCE, FORGOTTEN = 10, 5, 60, 25  # seconds
STATE = re.compile(r'data-heard=\\"(\d+)\\" data-busy=\\"false\\"')


class Visitor:
    """One open page."""

    async def open(self, url, link):
        client = AsyncHTTPClient(force_instance=True)
        page = (await client.fetch(f"{url}?s={link}", request_timeout=PATIENCE)).body.decode()
        raw = {
            "headers": {"Accept-Encoding": "gzip"},
            "decompress_response": False,
            "request_timeout": PATIENCE,
        }
        await asyncio.gather(
            *(client.fetch(url + path, **raw) for path in re.findall(r'src="(static[^"]+)"', page))
        )
        client.close()
        request = HTTPRequest(url.replace("http", "ws") + "ws", headers={"Origin": url.rstrip("/")})
        token, self.count = re.search(r'"token":"([^"]+)"', page)[1], 0
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        assert "ACK" in await self.socket.read_message()
        self._send("PULL-DOC-REQ", {})
        while '"doc":' not in str(document := await self.socket.read_message()):
            assert document is not None
        self.screen = re.search(r'"name":"panel.models.esm.ReactiveESM","id":"(\w+)"', document)[1]
        self._event("document_ready", {})
        await self._shown(document)

    async def change(self, name, value):
        self.count += 1
        message = {"action": "app.set", "key": name, "value": str(value), "count": self.count}
        self._event("data_event", {"model": {"id": self.screen}, "data": _map(message)})
        await self._shown("")

    async def _shown(self, text):
        """Wait for a finished page that answers the last message."""
        while not (isinstance(text, str) and (state := STATE.search(text)) and int(state[1]) == self.count):
            text = await asyncio.wait_for(self.socket.read_message(), PATIENCE)
            assert text is not None, "the server closed the connection"
        assert "puv.csv" in text and "notice-True" not in text

    def _event(self, name, values):
        event = {"type": "event", "name": name, "values": _map(values)}
        self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(part))


def _map(entries):
    return {"type": "map", "entries": list(entries.items())}


async def attend(url, link, rng, seconds, opened, updated):
    await asyncio.sleep(rng.uniform(0, ARRIVING))
    visitor, began = Visitor(), time.monotonic()
    await visitor.open(url, link)
    opened.append(time.monotonic() - began)
    for step in range(1, seconds // EVERY + 1):
        await asyncio.sleep(began + opened[0] + EVERY * step - time.monotonic())
        # Nearly every result is one that nobody else has asked for.
        changes = [("fmax", round(rng.uniform(0.2, 0.3), 4)), ("method", ("BDM", "IMLM", "EMEP")[step % 3])]
        asked = time.monotonic()
        await visitor.change(*changes[step % 2 == 0])
        updated.append(time.monotonic() - asked)
    visitor.socket.close()


async def lesson(server, link, seconds, seed):
    """A row of the table: one class comes and goes."""
    process, opened, updated, peak = psutil.Process(server.pid), [], [], 0
    rngs = (random.Random(1000 * seed + n) for n in range(VISITORS))
    everyone = asyncio.gather(*(attend(server.url, link, rng, seconds, opened, updated) for rng in rngs))
    process.cpu_percent()
    while not everyone.done():
        peak = max(peak, process.memory_info().rss)
        await asyncio.sleep(0.2)
    await everyone
    busy = process.cpu_percent()
    await asyncio.sleep(FORGOTTEN)
    waits = [np.median(opened), max(opened), *np.percentile(updated, [50, 95])]
    memory = [peak / 1e6, process.memory_info().rss / 1e6]
    return [len(updated), *(f"{wait:.2f}" for wait in waits), *(f"{x:.0f}" for x in [busy, *memory])]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as server:
        record = Files.of([Upload(*puv_table())], parse_setup(Upload(*SETUP)))
        content = snapshot.pack(DEFAULTS | {"example": UPLOAD, "record_files": record})
        link = Store(f"{folder}/store", 10**9, 1).put(content).id
        for page in ("analyse", "compare"):
            print(f"{VISITORS} visitors on {page}, on {psutil.cpu_count()} cores.\n")
            lengths = [SECONDS, *[15] * 5] if page == "analyse" else [SECONDS]
            times = ["Opening, median (s)", "Slowest", "Update, median (s)", "95 %"]
            print_table(
                ["Updates", *times, "CPU (%)", "Peak (MB)", "Afterwards (MB)"],
                [
                    asyncio.run(lesson(server, f"{link}&page={page}", *each[::-1]))
                    for each in enumerate(lengths)
                ],
            )
        assert "Traceback" not in server.log.read_text(), server.log.read_text()
