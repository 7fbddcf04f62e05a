"""The server's start and its clean stop."""

import asyncio
import gc
import logging
import os
import signal
import socket
import threading
import webbrowser
from functools import partial
from typing import Any

import click
import platformdirs
import threadpoolctl
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.websocket import WebSocketClosedError

from seaspec.dashboard import memory
from seaspec.dashboard.app import warm_up
from seaspec.dashboard.server import ports, routes, workers
from seaspec.dashboard.server.options import ServerOptions
from seaspec.dashboard.server.sessions import VISITOR_BYTES, Sessions
from seaspec.dashboard.sharing.host import Host
from seaspec.dashboard.sharing.store import Store
from seaspec.dashboard.state.lessons import FOLDERS
from seaspec.errors import InputError

log = logging.getLogger(__name__)
# Set by hosts that wipe their disks at each restart.
EPHEMERAL_MARKS = ("DYNO", "RENDER", "RAILWAY_ENVIRONMENT", "FLY_APP_NAME", "K_SERVICE", "KOYEB_APP_NAME")
TIDY_MILLISECONDS = 10_000  # a collection stops every page for a moment, so those who leave share one


def serve(options: ServerOptions) -> None:
    """Serve until SIGTERM or Ctrl-C."""
    host = _host(options)
    if options.lessons:
        FOLDERS.append(options.lessons)
    threadpoolctl.threadpool_limits(1)  # the jobs are small and run side by side
    warm_up()
    gc.freeze()  # collections need not walk the libraries, whose pages the workers then go on sharing
    count = _share_memory(options)
    listeners = ports.listen(options.address, options.port)
    work = partial(_work, options, host, count)
    announce = partial(_announce, options, listeners[0].getsockname()[1])
    if count == 1:
        announce()
        asyncio.run(work(listeners))
    else:
        workers.Dispatcher(listeners, count, lambda channel: asyncio.run(work([], channel))).run(announce)


def _host(options: ServerOptions) -> Host:
    public_url = options.public_url and options.public_url.rstrip("/") + "/"
    if public_url and not public_url.startswith(("http://", "https://")):
        raise InputError("--public-url must start with http:// or https://.")
    url = options.store or str(platformdirs.user_data_path("seaspec") / "links")
    store = Store(url, round(options.store_mb * 1e6), options.shares, options.link_days)
    store.check()
    by_procfile = "PORT" in os.environ and options.address == "0.0.0.0" and not options.store
    if store.is_local and (by_procfile or any(mark in os.environ for mark in EPHEMERAL_MARKS)):
        log.warning(
            "Shared links are kept on this machine's local disk, which hosts like this one wipe at each "
            "restart. Set SEASPEC_STORE to lasting storage, such as s3://bucket/links."
        )
    return Host(store, round(options.upload_mb * 1e6), public_url)


def _share_memory(options: ServerOptions) -> int:
    """Give each worker an equal part of the memory, and return how many there are."""
    total = options.memory_mb * 1_000_000 if options.memory_mb else memory.available()
    count = workers.affordable(options.workers, total)
    memory.limit_to(total // count)
    try:
        memory.require(VISITOR_BYTES)
    except InputError:
        raise InputError(
            f"{total / 1e6:.0f} MB of memory leave no room for a visitor: the server itself takes "
            f"{memory.used() / 1e6:.0f} MB. Raise --memory-mb, or the container's limit."
        ) from None
    return count


def _announce(options: ServerOptions, port: int) -> None:
    name = "localhost" if options.address in ("0.0.0.0", "::") else options.address
    url = f"http://{name}:{port}{options.prefix}/"
    click.echo(f"seaspec is at {url} (Ctrl-C stops it)")
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


async def _work(
    options: ServerOptions,
    host: Host,
    count: int,
    listeners: list[socket.socket],
    channel: socket.socket | None = None,
) -> None:
    """Serve the connections that come to `listeners` or, as one of `count` workers, through `channel`."""
    loop = asyncio.get_running_loop()
    loop.set_exception_handler(_report)
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopping.set))
    sessions = Sessions(host, options.visitors, options.reconnect_seconds)
    application = routes.application(options, sessions, count)
    application.initialize(IOLoop.current())
    application.start()
    server = HTTPServer(application)
    server.add_sockets(listeners)
    if channel:
        workers.receive(channel, server, stopping.set)
    PeriodicCallback(sessions.tidy, TIDY_MILLISECONDS).start()
    await stopping.wait()
    sessions.close_all()
    server.stop()


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A page that closes while something is being sent to it is no error."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)
