"""Who may connect: the pages that may open a websocket, and the shared password."""

import hashlib
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from panel.auth import BasicAuthProvider, BasicLoginHandler
from tornado.httputil import HTTPHeaders

from seaspec import assets
from seaspec.dashboard.sharing.host import LOOPBACK


def may_connect(origin: str, headers: HTTPHeaders, address: str, others: Iterable[str]) -> bool:
    """Whether the page at `origin` was given out by the server at `address`, or by one of `others`."""
    names = [name.strip().lower() for name in others if name.strip()]
    listed = {urlsplit(name if "//" in name else f"//{name}").netloc for name in names}
    page = urlsplit(origin.lower())
    hosts = {headers[name].lower() for name in ("Host", "X-Forwarded-Host") if name in headers}
    proxied = any(name.startswith("X-Forwarded-") for name in headers)
    # A server for this computer alone is not reached by another name, unless by a rebound one.
    expected = address not in LOOPBACK or proxied or page.hostname in LOOPBACK
    return page.netloc in listed or (page.netloc in hosts and expected)


class Login(BasicLoginHandler):
    """Panel's own, but it remembers the link that was asked for, and works under any proxy's path."""

    def prepare(self) -> None:
        asked = self.get_cookie("next_url") if "error" in self.request.arguments else None
        self.request.arguments.setdefault("next", [(asked or "/").encode()])

    def redirect(self, url: str, permanent: bool = False, status: int | None = None) -> None:
        """To this page or the dashboard, by a relative address: a proxy may have stripped its prefix."""
        target = urlsplit(url)
        is_refusal = self.request.method == "POST" and target.query.startswith("error=")
        page = "./login" if is_refusal or target.path.endswith("/login") else "./"
        super().redirect(f"{page}?{target.query}" if target.query else page, permanent, status)


def require_password(password: str) -> dict[str, Any]:
    """Set up Panel's authentication, and return the web application's settings for it."""
    # The secret follows from the password, so every process takes the cookie, also after a restart.
    secret = hashlib.pbkdf2_hmac("sha256", password.encode(), b"seaspec cookie", 200_000).hex()
    config: Any = pn.config  # whose annotations call these read-only
    config.basic_auth = {"visitor": password}
    config.cookie_secret = secret
    page = str(assets.FOLDER / "templates" / "login.html")
    return {
        "auth_provider": BasicAuthProvider(login_template=page, logout_template=page),
        "cookie_secret": secret,
    }
