"""Who may connect: the pages that may open a websocket, and the shared password."""

import hashlib
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.urls import per_app_patterns
from panel.auth import BasicLoginHandler
from panel.io.server import WSHandler

from seaspec import assets
from seaspec.dashboard.hosting import LOOPBACK


def guard_origins(origins: list[str], address: str) -> None:
    """Let a page open a websocket only if this server gave it out, or its host is among `origins`."""
    names = [name.strip().lower() for name in origins if name.strip()]
    listed = {urlsplit(name if "//" in name else f"//{name}").netloc for name in names}

    class Guarded(WSHandler):
        def check_origin(self, origin: str) -> bool:
            headers, page = self.request.headers, urlsplit(origin.lower())
            hosts = {headers[name].lower() for name in ("Host", "X-Forwarded-Host") if name in headers}
            proxied = any(name.startswith("X-Forwarded-") for name in headers)
            # A server for this computer alone is not reached by another name, unless by a rebound one.
            expected = address not in LOOPBACK or proxied or page.hostname in LOOPBACK
            return page.netloc in listed or (page.netloc in hosts and expected)

    per_app_patterns[:] = [
        (path, Guarded if path == "/ws" else kind, *rest) for path, kind, *rest in per_app_patterns
    ]


class Login(BasicLoginHandler):
    """Panel's own, but for remembering the link that was asked for after a wrong password."""

    def prepare(self) -> None:
        asked = self.get_cookie("next_url") if "error" in self.request.arguments else None
        home = self.request.path.removesuffix("login")
        self.request.arguments.setdefault("next", [(asked or home).encode()])


def login_settings(password: str) -> dict[str, Any]:
    """Panel's own authentication. The secret follows from the password, so every process takes the cookie."""
    page = str(assets.FOLDER / "templates" / "login.html")
    return {
        "basic_auth": {"visitor": password},
        "cookie_secret": hashlib.pbkdf2_hmac("sha256", password.encode(), b"seaspec cookie", 200_000).hex(),
        "login_template": page,
        "logout_template": page,
    }
