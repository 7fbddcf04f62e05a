"""Where a visitor's actions run: on a server's event loop, or in a notebook one after another."""

import asyncio
from collections import deque
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from seaspec.dashboard.jobs import Action


class DocumentQueue:
    """Runs actions from any thread in a served document, at a moment when the browser will see what changes.

    Panel discards the changes that are made after a browser has connected and before it is ready. Earlier
    ones are part of the document that it fetches. So in between, and only then, actions wait.
    """

    def __init__(self, document: Any, loop: asyncio.AbstractEventLoop) -> None:
        self._document = document
        self._loop = loop
        self._ready = False
        self._waiting: deque[Action] = deque()
        pn.state.onload(self._open)

    def __call__(self, action: Action) -> None:
        """Run `action` soon, with its changes sent as one."""
        if self._document:
            self._loop.call_soon_threadsafe(self._schedule, action)

    def close(self) -> None:
        """Drop what is waiting, and whatever comes later."""
        self._document = None
        self._waiting.clear()

    def _schedule(self, action: Action) -> None:
        if self._document:
            self._document.add_next_tick_callback(partial(self._run, action))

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
            self._schedule(self._waiting.popleft())


class Inline:
    """Runs an action at once or, if another is under way, straight after it."""

    def __init__(self) -> None:
        self._waiting: deque[Action] = deque()

    def __call__(self, action: Action) -> None:
        """Run `action`."""
        self._waiting.append(action)
        if len(self._waiting) > 1:
            return
        try:
            while self._waiting:
                self._waiting[0]()
                self._waiting.popleft()
        finally:
            self.close()

    def close(self) -> None:
        """Drop what is waiting."""
        self._waiting.clear()
