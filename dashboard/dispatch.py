"""Where a visitor's actions run: on a server's event loop, or in a notebook one after another."""

import asyncio
from collections import deque
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from seaspec.dashboard.jobs import Action

QUIET_SECONDS = 0.1  # longer than the gaps within one change, of which Panel's debounce is the longest
LONGEST_WAIT_SECONDS = 0.6  # for each arrival; about what it costs, so that arrivals keep half of the loop
TICK_SECONDS = 0.01  # for Bokeh to start a callback, which then holds the loop until it is done
FLUSH_SECONDS = 0.5  # after the last of a run of actions


class Turnstile:
    """Lets one process's arriving pages be built one at a time, in the gaps between other visitors' changes.

    A change takes several turns of the event loop. Without this, each would wait for a whole class's pages.
    """

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()
        self._turn = asyncio.Lock()
        self._quiet_from = 0.0

    def note_work(self) -> None:
        """The loop has just worked for a visitor, and may be about to again."""
        self._quiet_from = self.loop.time() + QUIET_SECONDS

    async def admit(self, start: Action) -> None:
        """Call `start` in its turn."""
        async with self._turn:
            latest = self.loop.time() + LONGEST_WAIT_SECONDS
            while (wait := min(self._quiet_from, latest) - self.loop.time()) > 0:
                await asyncio.sleep(wait)
            start()
            await asyncio.sleep(TICK_SECONDS)
            self.note_work()


class DocumentQueue:
    """Runs actions from any thread in a served document, at a moment when the browser will see what changes.

    Panel discards the changes that are made after a browser has connected and before it is ready. Earlier
    ones are part of the document that it fetches. So in between, and only then, actions wait.
    """

    def __init__(self, document: Any, turnstile: Turnstile) -> None:
        self._document = document
        self._turnstile = turnstile
        self._admitted = False
        self._flushing: asyncio.TimerHandle | None = None
        self._ready = False
        self._waiting: deque[Action] = deque()
        pn.state.onload(self._open)

    def __call__(self, action: Action) -> None:
        """Run `action` soon, with its changes sent as one."""
        if self._document:
            self._turnstile.loop.call_soon_threadsafe(self._schedule, action)

    def arrive(self, action: Action) -> None:
        """Run the action that builds the first page, when the turnstile allows."""

        def start() -> None:
            self._admitted = True
            self._schedule(action)

        asyncio.run_coroutine_threadsafe(self._turnstile.admit(start), self._turnstile.loop)

    def close(self) -> None:
        """Drop what is waiting, and whatever comes later."""
        if self._document:
            # Panel keeps the last document that it destroyed, and Bokeh's list of new models would keep the
            # widgets, and through them the uploads.
            self._document.models.flush_synced()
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
            if self._admitted:
                self._turnstile.note_work()
            if self._flushing:
                self._flushing.cancel()
            self._flushing = self._turnstile.loop.call_later(FLUSH_SECONDS, self._flush)

    def _flush(self) -> None:
        """Send a change that means nothing.

        On a busy server, Panel 1.9 may leave a message in its queue until there is another. If that was a
        change's last, the page would wait for ever.
        """

        def send() -> None:
            with set_curdoc(document), pn.io.hold(document):
                document.roots[0].tags = [self._turnstile.loop.time()]

        if document := self._document:
            document.add_next_tick_callback(send)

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

    arrive = __call__

    def close(self) -> None:
        """Drop what is waiting."""
        self._waiting.clear()
