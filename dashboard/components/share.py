"""The Share dialog."""

from urllib.parse import urlsplit

import segno
from markupsafe import Markup

from seaspec.dashboard import jobs
from seaspec.dashboard.components.controls import button
from seaspec.dashboard.components.frame import Frame
from seaspec.dashboard.components.prose import Prose, bullets, copyable, heading, joined, paragraph
from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.host import LOOPBACK, Host
from seaspec.dashboard.sharing.store import Keys
from seaspec.dashboard.state.address import DELETE_KEY, LINK_KEY
from seaspec.dashboard.state.settings import Values
from seaspec.dashboard.state.visitor import UPLOADS, Link, Visitor

LONGEST_ADDRESS = 500
ONLY_HERE = (
    "This address works only on this computer. For a class, start the server with --address 0.0.0.0 and "
    "open it by this computer's network name; or send the snapshot file."
)
HOLDS_TRUTH = "This link holds the true sea of an exercise. Give the class the students' link instead."


class ShareDialog:
    """Stores what is on screen, and shows its link in the frame's dialog."""

    def __init__(self, visitor: Visitor, frame: Frame, host: Host, sharer: str) -> None:
        self._visitor = visitor
        self._frame = frame
        self._host = host
        self._sharer = sharer
        self._lane = visitor.lane(jobs.STORAGE)
        self._last: tuple[Values, Keys] | None = None

    def open(self) -> None:
        """Sharing the same thing again gives the same link, for as long as it exists."""
        values = snapshot.shareable(self._visitor.settings.as_dict())
        if not self._lane.busy:  # a second click must not store a copy whose delete link nobody sees
            self._lane.start(lambda _: self._keep(values), lambda keys: self._show(values, keys))

    def _keep(self, values: Values) -> Keys:
        store = self._host.store
        if self._last and self._last[0] == values and store.has(self._last[1].id):
            return self._last[1]
        return store.put(snapshot.pack(values), self._sharer)

    def _show(self, values: Values, keys: Keys) -> None:
        visitor = self._visitor
        self._last = values, keys
        visitor.link = Link(keys.id, values)
        address = self._host.public_url or self._frame.address[:LONGEST_ADDRESS]
        save = button(visitor, "Download as one file", lambda: visitor.save(snapshot.download(values)))
        self._frame.dialog.objects = [Prose(_describe(address, keys, values)), save]
        self._frame.dialogs += 1


def _describe(address: str, keys: Keys, values: Values) -> Markup:
    link = f"{address}?{LINK_KEY}={keys.id}"
    upload = next((f", with {values[name].label}" for name in UPLOADS if values[name]), "")
    warning = Markup(
        "<b>Anyone with the link can see the data.</b> It holds your settings as they are now{}."
    )
    parts = [
        heading("Share this analysis", level=2),
        paragraph(warning.format(upload), ""),
        bullets([ONLY_HERE] if urlsplit(address).hostname in LOOPBACK else [], "warnings"),
        bullets([HOLDS_TRUTH for name in UPLOADS if values[name] and values[name].truth], "warnings"),
        copyable("Link", link),
        paragraph(f"This link opens until {keys.last_day} (UTC).", "") if keys.last_day else "",
        Markup(segno.make_qr(link).svg_inline(omitsize=True, light="white", border=3, title="QR code")),
        copyable("To delete it", f"{address}?{DELETE_KEY}={keys.token}"),
        paragraph("Keep this one to yourself. It is not shown again once you leave the page."),
    ]
    return joined(parts)
