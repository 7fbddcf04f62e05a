"""The page's own tab: its address bar, its downloads and its sign of work going on."""

import re

import param
from panel.custom import JSComponent

from seaspec import assets


class Bridge(JSComponent):
    """Takes no room on the page."""

    address = param.String(doc="The page's URL without its query, as the browser sees it.")
    query = param.String(None, allow_None=True, doc="None leaves the address bar alone.")
    busy = param.Boolean(False)
    _esm = assets.text("bridge.js")

    def download(self, name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self._send_msg({"name": name, "content": content})


def file_stem(label: str) -> str:
    """A plain file name, without its ending, from any text.

    >>> file_stem("../=run <1>.csv"), file_stem("PUV: shoaling swell")
    ('run_1', 'PUV_shoaling_swell')
    """
    return re.sub(r"[^\w-]+", "_", re.sub(r"\.\w{1,4}$", "", label)).strip("_-")[:60] or "spectrum"
