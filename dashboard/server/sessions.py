"""From a browser's request to a visitor's dashboard, and back to nothing when the visitor leaves."""

import asyncio
from typing import Any
from urllib.parse import quote

import panel as pn
from panel.io.resources import get_env

from seaspec import assets
from seaspec.dashboard.app import App
from seaspec.dashboard.channel import Channel
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.state.visitor import Visitor

LONGEST_ARGUMENT = 4_000
_DOCUMENT = get_env().from_string(assets.text("templates/document.html"))
_FAVICON = "data:image/svg+xml," + quote(assets.text("logo.svg"))


class Sessions:
    """All the visitors of one server process."""

    def __init__(self, host: Host, most: int, loop: asyncio.AbstractEventLoop) -> None:
        self._host, self._most, self._loop = host, most, loop
        self._visitors: dict[Visitor, Channel] = {}

    def open(self) -> Any:
        """The page for the request being served."""
        document: Any = pn.state.curdoc
        document.template = _DOCUMENT
        document.template_variables["app_favicon"] = _FAVICON
        if len(self._visitors) >= self._most:
            return pn.pane.HTML("<h2>This server is full</h2>Reload the page in a minute.", margin=40)
        request = document.session_context.request
        channel = Channel(document, self._loop)
        visitor = Visitor(channel.deliver)
        self._visitors[visitor] = channel
        pn.state.on_session_destroyed(lambda _: self._close(visitor))
        arguments = {
            key: texts[-1][:LONGEST_ARGUMENT].decode(errors="replace")
            for key, texts in request.arguments.items()
        }
        screen = App(visitor, self._host, arguments, str(getattr(request, "remote_ip", ""))).screen
        pn.state.onload(screen.listen)
        return screen

    def close_all(self) -> None:
        """Stop every visitor's jobs."""
        for visitor in list(self._visitors):
            self._close(visitor)

    def _close(self, visitor: Visitor) -> None:
        if channel := self._visitors.pop(visitor, None):
            channel.close()
        visitor.close()
