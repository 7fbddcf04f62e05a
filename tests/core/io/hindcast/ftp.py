"""An archive of our own on loopback, and a guard that keeps FTP from going anywhere else."""

import ftplib
import threading
from contextlib import contextmanager

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

from tests.core.synthesis.hindcast import hindcast, save_by_variable

MONTH_FOLDER = "hindcast/GLOBAL/2019_ECMWF/partitions"


@contextmanager
def local_archive(root, monkeypatch, **behaviour):
    """Serve January 2019 from `root` and yield the address; `behaviour` overrides the handler's methods."""
    if not root.exists():
        save_by_variable(hindcast(), root / MONTH_FOLDER)
    authorizer = DummyAuthorizer()
    authorizer.add_anonymous(str(root))
    handler = type("Handler", (FTPHandler,), {"authorizer": authorizer} | behaviour)
    server, stop = FTPServer(("127.0.0.1", 0), handler, ioloop=IOLoop()), threading.Event()
    address, connect = server.address, ftplib.FTP.connect

    def connect_only_to_ours(ftp, host, port):
        assert (host, port) == address, "a test may talk only to its own server"
        return connect(ftp, host, port)

    def serve():
        while not stop.is_set():
            server.serve_forever(timeout=0.01, blocking=False, handle_exit=False)
        server.close_all()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    with monkeypatch.context() as patch:
        patch.setattr(ftplib.FTP, "connect", connect_only_to_ours)
        try:
            yield f"ftp://127.0.0.1:{address[1]}/hindcast/"
        finally:
            stop.set()
            thread.join(5)
