"""Visitors without a browser: they fetch what a browser fetches, and say what it says on the websocket."""

import asyncio
import json
import re
import uuid

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 90  # seconds


class Client:
    """One open page. A subclass knows how its version of the dashboard is asked and how it answers."""

    async def open(self, url, query):
        """Return when the first result has come."""
        http = AsyncHTTPClient(force_instance=True, defaults={"request_timeout": PATIENCE})
        page = (await http.fetch(f"{url}?{query}")).body.decode()
        packed = {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False}
        scripts = re.findall(r'src="(static[^"]+)"', page)
        await asyncio.gather(*(http.fetch(url + path, **packed) for path in scripts))
        http.close()
        origin = {"Origin": url.rstrip("/")}
        request = HTTPRequest(url.replace("http", "ws") + "ws", headers=origin, request_timeout=PATIENCE)
        token = re.search(r'"token":"([^"]+)"', page)[1]
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._hear("ACK")
        self._send("PULL-DOC-REQ", {})
        document = await self._hear('"doc":')
        self._patch(_event("document_ready", {}))
        await self._first_result(document)

    def close(self):
        self._socket.close(1001)

    async def _hear(self, mark=""):
        """The next part of a message that is text and has the mark in it."""
        while True:
            part = await asyncio.wait_for(self._socket.read_message(), PATIENCE)
            assert part is not None, "the server closed the connection"
            if isinstance(part, str) and mark in part:
                return part

    def _patch(self, *events):
        self._send("PATCH-DOC", {"events": events})

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))


class CurrentClient(Client):
    """It sets a widget's value and counts up the status's `asked`, until `drawn` has caught up."""

    TITLES = (("fmax", "Highest frequency (Hz)"), ("method", "Method"))

    async def _first_result(self, document):
        self._count = 0
        self._models = {}
        self._note(document)
        heard = document + await self._ask()
        assert "puv.csv" in heard

    async def change(self, name, value):
        """Return when the new result has come."""
        await self._ask(_change(self._models[name], "value", str(value)))

    async def _ask(self, *events):
        self._count += 1
        self._patch(*events, _change(self._models["status"], "asked", self._count))
        heard = ""
        while not re.search(rf'"attr": ?"drawn", ?"new": ?{self._count}\b', heard):
            part = await self._hear('"events"')
            self._note(part)
            heard += part
        return heard

    def _note(self, text):
        """Keep the ids of the status and the widgets. Parsing every message would take the server's cores."""

        def note(model):
            attributes = model.get("attributes", {})
            if model.get("type") == "object" and model["name"].startswith("Status"):
                self._models["status"] = model["id"]
            for name, title in self.TITLES:
                if attributes.get("title") == title:
                    self._models[name] = model["id"]
            return model

        if "fmax" not in self._models:
            json.loads(text, object_hook=note)


class ReleaseClient(Client):
    """For b6305c2, whose one component takes numbered messages and answers with HTML."""

    FINISHED = re.compile(r'data-heard=\\"(\d+)\\" data-busy=\\"false\\"')

    async def _first_result(self, document):
        self._count = 0
        self._screen = re.search(r'"name":"panel.models.esm.ReactiveESM","id":"(\w+)"', document)[1]
        await self._shown(document)

    async def change(self, name, value):
        """Return when the new result has come."""
        self._count += 1
        message = {"action": "app.set", "key": name, "value": str(value), "count": self._count}
        self._patch(_event("data_event", {"model": {"id": self._screen}, "data": _map(message)}))
        await self._shown("")

    async def _shown(self, text):
        while not ((state := self.FINISHED.search(text)) and int(state[1]) == self._count):
            text = await self._hear()
        assert "puv.csv" in text and "notice-True" not in text


def _change(model, attribute, value):
    return {"kind": "ModelChanged", "model": {"id": model}, "attr": attribute, "new": value}


def _event(name, values):
    event = {"type": "event", "name": name, "values": _map(values)}
    return {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}


def _map(entries):
    return {"type": "map", "entries": list(entries.items())}
