"""The web server: its routes, its start and a clean stop."""

import asyncio
import errno
import gc
import signal
import webbrowser
from typing import Any

import click
import threadpoolctl
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback
from tornado.web import GZipContentEncoding, RequestHandler
from tornado.websocket import WebSocketClosedError

from seaspec.dashboard import cache
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.pages.analyse import Analyse
from seaspec.dashboard.server import access
from seaspec.dashboard.server.ports import USUAL_PORT
from seaspec.dashboard.server.sessions import Sessions
from seaspec.dashboard.state.lessons import lessons
from seaspec.dashboard.state.settings import DEFAULTS
from seaspec.dashboard.upload import CHUNK_BYTES
from seaspec.errors import InputError


class _Health(RequestHandler):
    def get(self) -> None:
        self.write("ok\n")

    head = get


class _QuickGzip(GZipContentEncoding):
    GZIP_LEVEL = 1  # the scripts are packed anew for each visitor, while all the others wait


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A page that closes while something is being sent to it is no error."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def serve(host: Host, **options: Any) -> None:
    """Serve until SIGTERM or Ctrl-C."""
    threadpoolctl.threadpool_limits(1)  # the jobs are small and run side by side
    Analyse.compute(DEFAULTS)  # so that the first visitor waits for no import
    lessons()
    gc.freeze()  # the collection after each visit need not walk the libraries
    asyncio.run(_serve(host, **options))


async def _serve(
    host: Host,
    *,
    port: int | None,
    address: str,
    no_browser: bool,
    prefix: str,
    origins: str,
    visitors: int,
    password: str,
) -> None:
    loop, stopping = asyncio.get_running_loop(), asyncio.Event()
    loop.set_exception_handler(_report)
    sessions, prefix = Sessions(host, visitors, loop), f"/{prefix.strip('/')}".rstrip("/")
    access.guard_origins([*origins.split(","), host.public_url], address)
    settings = {
        "address": address,
        "prefix": prefix,
        "location": False,
        "title": "seaspec",
        "extra_patterns": [("/healthz", _Health), *([("/login", access.Login)] if password else [])],
        "transforms": [_QuickGzip],
        "websocket_max_message_size": 2 * CHUNK_BYTES,
        "check_unused_sessions_milliseconds": 5_000,
        "unused_session_lifetime_milliseconds": 15_000,
        "session_token_expiration": 600,
    } | (access.login_settings(password) if password else {})
    server = _listen(sessions, port, settings)
    server.start()
    PeriodicCallback(cache.expire, 30_000).start()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopping.set))
    url = f"http://{'localhost' if address in ('0.0.0.0', '::') else address}:{server.port}{prefix}/"
    click.echo(f"seaspec is at {url} (Ctrl-C stops it)")
    if not no_browser:
        loop.run_in_executor(None, webbrowser.open, url)
    await stopping.wait()
    sessions.close_all()
    server.unlisten()


def _listen(sessions: Sessions, port: int | None, settings: dict[str, Any]) -> Any:
    try:
        return get_server(lambda: sessions.open(), port=USUAL_PORT if port is None else port, **settings)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _listen(sessions, 0, settings)
        raise InputError(
            f"Cannot listen on {settings['address']}, port {port}: {error.strerror}. Choose another --port "
            "or --address."
        ) from None
