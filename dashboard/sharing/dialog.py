"""The Share dialog."""

from typing import NamedTuple
from urllib.parse import urlsplit

import segno
from markupsafe import Markup

from seaspec.dashboard import jobs
from seaspec.dashboard.hosting import LOOPBACK, Host
from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.store import Keys
from seaspec.dashboard.state.address import DELETE_KEY, LINK_KEY
from seaspec.dashboard.state.settings import Values
from seaspec.dashboard.state.visitor import UPLOADS, Link, Visitor

LONGEST_ADDRESS = 500


class Shared(NamedTuple):
    """What the dialog shows."""

    link: str
    delete_link: str
    qr_code: Markup
    upload: str  # its name, if one is held
    only_here: bool  # whether the link works on this computer alone


class ShareDialog:
    """Stores what is on screen, and shows its link."""

    def __init__(self, visitor: Visitor, host: Host, sharer: str) -> None:
        self._visitor, self._host, self._sharer = visitor, host, sharer
        self._lane = visitor.lane(jobs.STORAGE)
        self._last: tuple[Values, Keys] | None = None
        self.shared: Shared | None = None

    def on_open(self, _: str, browser_address: str) -> None:
        """Sharing the same thing again gives the same link, for as long as it exists."""
        store, last, values = self._host.store, self._last, snapshot.shareable(self._visitor.values)
        address = self._host.public_url or browser_address[:LONGEST_ADDRESS]

        def keep(_: object) -> tuple[Keys, Shared]:
            is_kept = last and last[0] == values and store.has(last[1].id)
            keys = last[1] if last and is_kept else store.put(snapshot.pack(values), self._sharer)
            return keys, _describe(address, keys, values)

        def kept(found: tuple[Keys, Shared]) -> None:
            keys, self.shared = found
            self._last, self._visitor.link = (values, keys), Link(keys.id, values)

        if not self._lane.busy:  # a second click must not store a copy whose delete link nobody sees
            self._lane.start(keep, kept)

    def on_close(self, *_: str) -> None:
        self.shared = None


def _describe(address: str, keys: Keys, values: Values) -> Shared:
    link = f"{address}?{LINK_KEY}={keys.id}"
    code = segno.make_qr(link).svg_inline(omitsize=True, light="white", border=3, title="QR code")
    upload = next((values[name].label for name in UPLOADS if values[name]), "")
    only_here = urlsplit(address).hostname in LOOPBACK
    return Shared(link, f"{address}?{DELETE_KEY}={keys.token}", Markup(code), upload, only_here)
