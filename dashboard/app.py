"""One visitor's dashboard: it hears the browser, and draws the frame around the pages."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from seaspec.dashboard import jobs
from seaspec.dashboard.downloads import Download
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.pages.analyse import Analyse
from seaspec.dashboard.pages.base import Context, Page
from seaspec.dashboard.pages.compare import Compare
from seaspec.dashboard.pages.learn import Learn
from seaspec.dashboard.pages.record import RecordPanel
from seaspec.dashboard.pages.sandbox import Sandbox
from seaspec.dashboard.pages.spectra import Spectra
from seaspec.dashboard.refresher import Refresher
from seaspec.dashboard.rendering import render
from seaspec.dashboard.screen import Screen
from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.dialog import ShareDialog
from seaspec.dashboard.state.address import DELETE_KEY, LINK_KEY, read_settings
from seaspec.dashboard.state.settings import DEFAULTS, NAMES, Values, look_of, typed
from seaspec.dashboard.state.visitor import Link, Visitor
from seaspec.dashboard.upload import Arrival
from seaspec.io.source import Upload

MOST_FOLDS = 50


class Message(NamedTuple):
    """Shown in place of the dashboard."""

    title: str
    text: str = ""
    token: str = ""  # of a link to delete, if the visitor agrees


class App:
    """`arguments` are those of the address that was opened.

    A control whose data-action is "part.name" calls `on_name(key, value)` of that part, with two strings.
    """

    def __init__(self, visitor: Visitor, host: Host, arguments: Mapping[str, str], sharer: str = "") -> None:
        self._visitor, self._host, self.screen = visitor, host, Screen(self.hear)
        self._context, self._pages = Context(visitor, self._save), dict[str, Page]()
        self._refresher = Refresher(visitor, self._page)
        self._share = ShareDialog(visitor, host, sharer)
        self._files, self._links = visitor.lane(jobs.QUICK), visitor.lane(jobs.STORAGE, self._no_link)
        self._message: Message | None = None
        self._arrival: Arrival | None = None
        self._heard = 0  # the number of the browser's last message
        visitor.after_acting = self._draw
        visitor.act(lambda: self._arrive(arguments))

    def hear(self, message: Mapping[str, Any]) -> None:
        """Act on a message from the browser."""
        self._visitor.act(lambda: self._operate(message) if "action" in message else self._upload(message))

    def on_set(self, name: str, text: str) -> None:
        if name in NAMES:
            self._visitor.change(**{name: typed(name, text)})
            self._links.cancel()
            self._message = None

    def on_fold(self, name: str, state: str) -> None:
        opened = self._visitor.opened
        opened.add(name[:50]) if state == "on" and len(opened) < MOST_FOLDS else opened.discard(name)

    def on_dismiss(self, *_: str) -> None:
        self._visitor.tell()

    def on_export(self, label: str, _: str) -> None:
        for download in self._downloads():
            if download.label == label:
                self._save(download)

    def on_delete(self, *_: str) -> None:
        def deleted(_: None) -> None:
            self._message = Message("Deleted", "The shared analysis and its data are gone from the store.")

        if token := self._message and self._message.token:
            self._links.start(lambda _: self._host.store.delete(token), deleted)

    def _operate(self, message: Mapping[str, Any]) -> None:
        self._heard = int(message["count"])
        page, (part, _, name) = self._refresher.page, str(message["action"]).partition(".")
        parts = {"app": self} | ({"share": self._share, "page": page, **page.parts} if page else {})
        # A control may have left the page while its message was on the way.
        if handler := getattr(parts.get(part), f"on_{name}", None):
            handler(str(message["key"]), str(message["value"]))

    def _upload(self, message: Mapping[str, Any]) -> None:
        arrival, self._arrival = self._arrival, None
        try:
            if "files" in message:
                arrival = Arrival(str(message["target"]), message["files"], self._host.upload_bytes)
            elif arrival:
                arrival.add(message["piece"])
            if arrival and arrival.fraction < 1:
                self._arrival = arrival
            elif arrival:
                self._receive(arrival.target, arrival.uploads())
        finally:
            self.screen.ask_for_more(self._arrival is not None)

    def _receive(self, target: str, uploads: list[Upload]) -> None:
        if snapshot.is_snapshot(uploads[0]):
            self._files.start(
                lambda _: snapshot.unpack(uploads[0].content, self._host.upload_bytes),
                lambda found: self._begin(found[0], {}, found[1]),
            )
        elif target == "spectra":
            self._spectra.receive(uploads)
        else:
            self._record.receive(uploads, are_setups=target == "setup")

    def _arrive(self, arguments: Mapping[str, str]) -> None:
        changes, problems = read_settings(arguments)
        if DELETE_KEY in arguments:
            warning = "Its link will stop working, for everyone and for good."
            self._message = Message("Delete this shared analysis?", warning, arguments[DELETE_KEY] or "-")
        elif LINK_KEY in arguments:
            link_id, store, limit = arguments[LINK_KEY], self._host.store, self._host.upload_bytes

            def opened(found: tuple[dict[str, Any], list[str]]) -> None:
                self._visitor.link = Link(link_id, found[0])
                self._begin(found[0], changes, found[1] + problems)

            self._message = Message("Opening the shared analysis…")
            self._links.start(lambda _: snapshot.unpack(store.get(link_id), limit), opened)
        else:
            self._begin(DEFAULTS, changes, problems)

    def _begin(self, base: Values, changes: Values, problems: Sequence[str]) -> None:
        self._visitor.values, self._message = {**base, **changes}, None
        self._visitor.complain(*problems)
        self._refresher.restart(base)

    def _no_link(self, reason: str) -> None:
        self._message = Message("This link does not work", reason)

    def _page(self, name: str) -> Page:
        makers: dict[str, Callable[[], Page]] = {
            "analyse": lambda: Analyse(self._context, self._record),
            "compare": lambda: Compare(self._context, self._record),
            "sandbox": lambda: Sandbox(self._context),
            "learn": lambda: Learn(self._context),
            "spectra": lambda: self._spectra,
        }
        if name not in self._pages:
            self._pages[name] = makers[name]()
        return self._pages[name]

    @cached_property
    def _record(self) -> RecordPanel:
        return RecordPanel(self._context)

    @cached_property
    def _spectra(self) -> Spectra:
        return Spectra(self._context)

    def _downloads(self) -> list[Download]:
        page, values = self._refresher.page, self._refresher.good
        return [*page.downloads(self._refresher.result), snapshot.download(values)] if page else []

    def _save(self, download: Download) -> None:
        self._files.start(
            lambda _: download.make(), lambda content: self.screen.download(download.file_name, content)
        )

    def _draw(self) -> None:
        visitor, refresher = self._visitor, self._refresher
        if not self._message:
            refresher.refresh()
        page = refresher.page
        self.screen.draw(
            *render(
                page.template if page else "message.html",
                visitor=visitor,
                values=visitor.values,
                shown=refresher.good,
                look=look_of(refresher.good),
                page=page,
                result=refresher.result,
                message=self._message,
                arrival=self._arrival,
                heard=self._heard,
                share=self._share,
                downloads=self._downloads(),
            )
        )
