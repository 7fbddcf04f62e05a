"""The Share dialog."""

from collections.abc import Callable
from urllib.parse import urlsplit

import panel_material_ui as pmui
import segno
from markupsafe import Markup

from seaspec.dashboard import jobs, layout, markup, widgets
from seaspec.dashboard.pages.base import Context
from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.store import Keys
from seaspec.dashboard.state.address import DELETE_KEY, LINK_KEY
from seaspec.dashboard.state.settings import Values
from seaspec.dashboard.state.visitor import UPLOADS, Link

LOOPBACK = ("localhost", "127.0.0.1", "::1")
ONLY_HERE = (
    "This address works only on this computer. For a class, start the server with --address 0.0.0.0 and "
    "open it by this computer's network name; or send the snapshot file."
)


class ShareDialog:
    """Stores what is on screen, and shows its link."""

    def __init__(self, context: Context, sharer: str, save_snapshot: Callable[[], None]) -> None:
        self._context, self._sharer = context, sharer
        self._lane = context.visitor.lane(jobs.STORAGE)
        self._last: tuple[Values, Keys] | None = None
        self._about, self._code = markup.pane(), markup.pane()
        self._link = pmui.TextInput(label="Link", size="small", **widgets.WIDE)
        self._delete = pmui.TextInput(
            label="To delete it",
            size="small",
            helper_text="Keep this to yourself. It is shown only now.",
            **widgets.WIDE,
        )
        self.view = widgets.dialog(
            "Share this analysis",
            self._about,
            layout.row(self._link, widgets.copy_button(self._link)),
            self._code,
            layout.row(self._delete, widgets.copy_button(self._delete)),
            widgets.button("Download as one file", save_snapshot, variant="text"),
        )

    def share(self, values: Values) -> None:
        """Sharing the same thing again gives the same link, for as long as it exists."""
        store, last, values = self._context.host.store, self._last, snapshot.shareable(values)

        def keep(_: object) -> Keys:
            if last and last[0] == values and store.has(last[1].id):
                return last[1]
            return store.put(snapshot.pack(values), self._sharer)

        self._lane.start(keep, lambda keys: self._show(values, keys))

    def _show(self, values: Values, keys: Keys) -> None:
        context, self._last = self._context, (values, keys)
        address = context.host.public_url or context.bridge.address
        link = f"{address}?{LINK_KEY}={keys.id}"
        for field, text in ((self._link, link), (self._delete, f"{address}?{DELETE_KEY}={keys.token}")):
            field.param.update(value=text, value_input=text)
        held = [values[name].label for name in UPLOADS if values[name]]
        contents = f"It holds {held[0]} and your settings" if held else "It holds your settings and no upload"
        about = Markup("<p><b>Anyone with the link can see the data.</b> {}, as they are now.</p>").format(
            contents
        )
        self._about.object = about + markup.bullets(
            [ONLY_HERE] * (urlsplit(address).hostname in LOOPBACK), "warnings"
        )
        code = segno.make_qr(link).svg_inline(omitsize=True, light="white", border=3, title="QR code")
        self._code.object = Markup("<div class=qr>{}</div>").format(Markup(code))
        context.visitor.link = Link(keys.id, values)
        self.view.open = True
