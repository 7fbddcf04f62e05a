"""The dashboard without a browser: messages in, HTML out."""

import html
import queue
import re

from seaspec.dashboard.app import App
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.sharing.store import Store
from seaspec.dashboard.state.visitor import Visitor

ADDRESS = "http://127.0.0.1/"


class Driver:
    """A visitor whose event loop is `settle`."""

    def __init__(self, store="memory://links", upload_bytes=10**8, **arguments):
        self._due, self.saved = queue.SimpleQueue(), {}
        self.visitor = Visitor(self._due.put)
        store = store if isinstance(store, Store) else Store(str(store), 10**9, 1000)
        self.app = App(self.visitor, Host(store, upload_bytes), arguments)
        self.app.screen.download = self.saved.__setitem__
        self.settle()

    def settle(self):
        while self.visitor.busy or "<progress" in re.sub(r"<progress[^>]*hidden>", "", self.html):
            self._due.get(timeout=60)()
        return self

    def send(self, action, key="", value=""):
        self.app.hear({"action": action, "key": key, "value": value, "count": 0})

    def do(self, action, key="", value=""):
        self.send(action, key, value)
        return self.settle()

    def set(self, **texts):
        for name, text in texts.items():
            self.do("app.set", name, text)
        return self

    def upload(self, *files, target="record"):
        """Paths, or (name, content) pairs."""
        files = [each if isinstance(each, tuple) else (each.name, each.read_bytes()) for each in files]
        self.app.hear({"target": target, "files": [[name, len(content)] for name, content in files]})
        self.app.hear({"piece": b"".join(content for _, content in files)})
        return self.settle()

    def exports(self):
        return [html.unescape(each) for each in re.findall(r'"app.export" data-key="([^"]*)" pop', self.html)]

    def export(self, label):
        self.do("app.export", next(each for each in self.exports() if label in each))
        return self.saved.popitem()

    def share(self):
        """The link's id, and the token that deletes it."""
        self.do("share.open", value=ADDRESS)
        return re.search(r"\?s=([\w-]+)", self.text_of("link"))[1], self.text_of("undo").partition("=")[2]

    def text_of(self, field):
        return html.unescape(re.search(rf'id="{field}"[^>]*value="([^"]*)"', self.html)[1])

    @property
    def html(self):
        return self.app.screen.html

    @property
    def text(self):
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html)).split())

    @property
    def tiles(self):
        return dict(re.findall(r"<dt>(.*?)</dt> <dd>(.*?)</dd>", self.html))

    @property
    def notice(self):
        return " ".join(self.visitor.notice.sentences)
