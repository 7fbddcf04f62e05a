"""The dashboard without a browser: its widgets are set, and its panes are read."""

import html
import re

import panel as pn

from seaspec.dashboard.app import App
from seaspec.dashboard.components.sensors import SensorEditor
from seaspec.dashboard.plots.polar import PolarPlots
from seaspec.dashboard.sharing.host import Host
from seaspec.dashboard.sharing.store import Store
from seaspec.dashboard.state.fields import from_text
from seaspec.dashboard.state.settings import DECLARED
from seaspec.dashboard.state.visitor import Visitor


class Driver:
    """A visitor whose jobs run at once, so that every call returns with the page redrawn."""

    def __init__(self, store="memory://links", upload_bytes=10**8, **arguments):
        self.visitor = Visitor()
        store = store if isinstance(store, Store) else Store(str(store), 10**9, 1000)
        self.app = App(self.visitor, Host(store, upload_bytes), arguments)
        self.frame = self.app.frame
        self.frame.address = "http://127.0.0.1/"

    def widget(self, label):
        """The first on the page, before the sidebar, whose label starts so."""
        parts = [*self.frame.main.select(), *self.frame.select()]
        return next(each for each in parts if getattr(each, "label", "").startswith(label))

    def enter(self, label, value):
        self.widget(label).value = value
        return self

    def click(self, label):
        self.widget(label).clicks += 1
        return self

    def set(self, **texts):
        """By the names and spellings of an address."""
        for name, text in texts.items():
            self.visitor.do(lambda n=name, t=text: self.visitor.change(**{n: from_text(DECLARED[n], t)}))
        return self

    def hear(self, message):
        self.visitor.do(lambda: self.app.hear(message))

    def upload(self, *files, target="record"):
        """Paths, or (name, content) pairs."""
        files = [each if isinstance(each, tuple) else (each.name, each.read_bytes()) for each in files]
        self.hear({"target": target, "files": [[name, len(content)] for name, content in files]})
        self.hear({"piece": b"".join(content for _, content in files)})
        return self

    def edit_sensor(self, row, key, text):
        (table,) = self.frame.select(SensorEditor)
        self.visitor.do(lambda: table.edit({"row": row, "key": key, "text": text}))
        return self

    def exports(self):
        return self.widget("Export").items

    def export(self, label):
        """The name and the content of the file."""
        self.widget("Export").value = next(each for each in self.exports() if label in each)
        return self.saved()

    def saved(self):
        file, self.frame.file = self.frame.file, None
        return file["name"], file["content"]

    def share(self):
        """The link's id, and the token that deletes it."""
        self.click("Share")
        return tuple(re.search(rf"\?{key}=([\w-]+)", self.html)[1] for key in ("s", "delete"))

    @property
    def html(self):
        return " ".join(pane.object for pane in self.frame.select(pn.pane.HTML))

    @property
    def text(self):
        captions = [
            " ".join(lines) for each in self.frame.select(PolarPlots) for lines in each.picture["captions"]
        ]
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html)).split() + captions)

    @property
    def tiles(self):
        return dict(re.findall(r"<dt>(.*?)</dt> <dd>(.*?)</dd>", self.html))

    @property
    def notice(self):
        return self.frame.notice

    @property
    def values(self):
        return self.visitor.settings.as_dict()
