"""From a worker thread to a visitor's document, at a moment when the browser will see what changes."""

import asyncio
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

Action = Callable[[], None]


class Channel:
    """Panel discards the changes that are made after a browser has connected and before it is ready.

    Earlier ones are part of the document that it fetches. So in between, and only then, actions wait.
    """

    def __init__(self, document: Any, loop: asyncio.AbstractEventLoop) -> None:
        self._document, self._loop, self._ready = document, loop, False
        self._waiting: list[Action] = []
        # A tick later, since while it loads Panel would send the text and the figures apart.
        pn.state.onload(lambda: document.add_next_tick_callback(self._open))

    def deliver(self, action: Action) -> None:
        """Run `action` on the event loop, with its changes sent as one. Any thread may call this."""
        if self._document:
            self._loop.call_soon_threadsafe(self._schedule, action)

    def close(self) -> None:
        """Drop what is waiting, and whatever comes later."""
        self._document, self._waiting = None, []

    def _schedule(self, action: Action) -> None:
        if self._document:
            self._document.add_next_tick_callback(lambda: self._run(action))

    def _run(self, action: Action) -> None:
        if not (document := self._document):
            return
        session = document.session_context.session
        if not self._ready and session and session.connection_count:
            self._waiting.append(action)
        else:
            with set_curdoc(document), pn.io.hold(document):
                action()

    def _open(self) -> None:
        self._ready = True
        while self._waiting:
            self._run(self._waiting.pop(0))
