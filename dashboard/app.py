"""The frame around the pages: header, sidebar, notices, Export, Share and opening a link."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import panel_material_ui as pmui
from markupsafe import Markup

from seaspec import assets
from seaspec.dashboard import jobs, layout, markup, widgets
from seaspec.dashboard.bridge import Bridge
from seaspec.dashboard.hosting import Host
from seaspec.dashboard.pages.analyse import Analyse
from seaspec.dashboard.pages.base import Context, Download, Page
from seaspec.dashboard.pages.compare import Compare
from seaspec.dashboard.pages.learn import Learn
from seaspec.dashboard.pages.record import RecordPanel
from seaspec.dashboard.pages.sandbox import Sandbox
from seaspec.dashboard.pages.spectra import Spectra
from seaspec.dashboard.refresher import Refresher
from seaspec.dashboard.sharing import snapshot
from seaspec.dashboard.sharing.dialog import ShareDialog
from seaspec.dashboard.state.address import DELETE_KEY, LINK_KEY, read_settings
from seaspec.dashboard.state.settings import DEFAULTS, PAGES, Values
from seaspec.dashboard.state.visitor import Link, Visitor
from seaspec.io.source import Upload

THEME = {
    "light": {"palette": {"primary": {"main": "#0b5c8a"}}},
    "dark": {"palette": {"primary": {"main": "#7cc4ee"}}},
}
for _theme in THEME.values():
    _theme["typography"] = {"button": {"textTransform": "none"}}  # type: ignore[dict-item]
_HEADER_BUTTON: dict[str, Any] = {"variant": "outlined", "sx": {"color": "white", "borderColor": "#fff8"}}
_TABS = {
    "& .MuiTab-root": {"color": "#fffd !important", "minWidth": 0, "px": {"xs": 1, "md": 2}, "fontSize": 15},
    "& .MuiTabs-indicator": {"backgroundColor": "#ffb000", "height": 3},
}


class App:
    """One visitor's dashboard. `arguments` are those of the address that was opened."""

    def __init__(self, visitor: Visitor, host: Host, arguments: Mapping[str, str], sharer: str = "") -> None:
        self.visitor, self._host, self._sharer = visitor, host, sharer
        self._pages: dict[str, Page] = {}
        self._downloads: dict[str, Download] = {}
        self._bridge, self._dialogs = Bridge(margin=0), layout.stack()
        self._notice = markup.pane(margin=0, styles={"position": "sticky", "top": "0", "z-index": "20"})
        self._context = Context(visitor, host, self._bridge, self._save, self._open_snapshot)
        self._refresher = Refresher(visitor, self._page, self._shown)
        self._files, self._links = visitor.lane(jobs.QUICK), visitor.lane(jobs.STORAGE, self._no_link)
        self._export = pmui.MenuButton(
            label="Export", items=[], on_click=self._exported, margin=(6, 6), **_HEADER_BUTTON
        )
        self.view = pmui.Page(
            title="seaspec",
            site_url="",
            header=[
                self._tabs(),
                widgets.button("Share", self._share, margin=(6, 6), **_HEADER_BUTTON),
                self._export,
            ],
            sidebar_width=290,
            sidebar_resizable=False,
            busy_indicator=None,
            theme_config=THEME,
            favicon=assets.FOLDER / "logo.svg",
            meta_viewport="width=device-width, initial-scale=1",
            dark_theme=arguments.get("theme") == "dark",
            sx={"& .MuiAppBar-root": {"background": "#0b4a6f", "color": "white", "boxShadow": "none"}},
        )
        self.view.param.watch(self._themed, "dark_theme")
        visitor.param.watch(self._noticed, "notice")
        visitor.param.watch(lambda event: setattr(self._bridge, "busy", event.new), "busy")
        visitor.param.watch(self._addressed, "link")
        self._arrive(arguments)
        visitor.settings.param.watch(self._changed, list(DEFAULTS))

    def _arrive(self, arguments: Mapping[str, str]) -> None:
        changes, problems = read_settings(arguments)
        if DELETE_KEY in arguments:
            delete = widgets.button(
                "Delete it", lambda: self._delete(arguments[DELETE_KEY]), primary=True, color="error"
            )
            self._say(
                "Delete this shared analysis?",
                "Its link will stop working, for everyone and for good.",
                delete,
            )
        elif LINK_KEY in arguments:
            link_id, store, limit = arguments[LINK_KEY], self._host.store, self._host.upload_bytes

            def opened(found: tuple[dict[str, Any], list[str]]) -> None:
                self.visitor.link = Link(link_id, found[0])
                self._begin(found[0], changes, found[1] + problems)

            self._mount([], [markup.pane(markup.heading("Opening the shared analysis…"), margin=24)])
            self._links.start(lambda _: snapshot.unpack(store.get(link_id), limit), opened)
        else:
            self._begin(DEFAULTS, changes, problems)

    def _begin(self, base: Values, changes: Values, problems: Sequence[str]) -> None:
        self._refresher.good, self._refresher.page = base, None
        self.visitor.settings.param.update(**{**base, **changes})
        self.visitor.complain(*problems)
        self._changed()

    def _changed(self, *_: Any) -> None:
        self._links.cancel()
        self.view.dark_theme = self.visitor.settings.theme == "dark"
        self._addressed()
        self._refresher.refresh()

    def _addressed(self, *_: Any) -> None:
        self._bridge.query = self.visitor.query

    def _themed(self, event: Any) -> None:
        self.visitor.settings.theme = "dark" if event.new else "default"

    def _page(self, name: str) -> Page:
        makers: dict[str, Callable[[], Page]] = {
            "analyse": lambda: Analyse(self._context, self._record),
            "compare": lambda: Compare(self._context, self._record),
            "sandbox": lambda: Sandbox(self._context),
            "learn": lambda: Learn(self._context),
            "spectra": lambda: Spectra(self._context),
        }
        if name not in self._pages:
            self._pages[name] = makers[name]()
        return self._pages[name]

    @cached_property
    def _record(self) -> RecordPanel:
        return RecordPanel(self._context, self._offer_downloads)

    def _shown(self) -> None:
        page = self._refresher.page
        assert page
        self._mount(page.sidebar, page.main)
        self._offer_downloads()

    def _mount(self, sidebar: Sequence[Any], main: Sequence[Any]) -> None:
        if self.view.main[3:] != list(main):
            self.view.param.update(
                sidebar=list(sidebar), main=[self._bridge, self._dialogs, self._notice, *main]
            )

    def _tabs(self) -> pmui.TabMenu:
        keys = list(PAGES)
        tabs = pmui.TabMenu(
            items=list(PAGES.values()),
            sx=_TABS,
            variant="scrollable",
            sizing_mode="stretch_width",
            margin=(0, 10),
        )
        show = lambda key: setattr(tabs, "active", keys.index(key))  # noqa: E731
        return widgets.follow(self.visitor, "page", tabs, show, keys.__getitem__, "active")

    def _noticed(self, event: Any) -> None:
        sentences, is_error = event.new
        text = markup.joined(Markup("<p>{}</p>").format(sentence) for sentence in sentences)
        self._notice.object = text and Markup(
            '<div class="notice {}" role={}><div>{}</div>'
            '<button aria-label="Dismiss" onclick="this.parentElement.remove()">✕</button></div>'
        ).format("error" * is_error, "alert" if is_error else "status", text)

    def _say(self, title: str, text: str, *actions: Any) -> None:
        """A page with one message, in place of the dashboard."""
        start = widgets.button("Open seaspec", lambda: self._begin(DEFAULTS, {}, []))
        message = markup.pane(markup.heading(title) + Markup("<p>{}</p>").format(text))
        self._mount([], [layout.stack(message, layout.row(*actions, start), margin=40)])

    def _no_link(self, reason: str) -> None:
        self._say("This link does not work", reason)

    def _delete(self, token: str) -> None:
        deleted = "The shared analysis and its data are gone from this server's store."
        self._links.start(lambda _: self._host.store.delete(token), lambda _: self._say("Deleted", deleted))

    def _open_snapshot(self, upload: Upload) -> None:
        self._files.start(
            lambda _: snapshot.unpack(upload.content, self._host.upload_bytes),
            lambda found: self._begin(found[0], {}, found[1]),
        )

    def _offer_downloads(self) -> None:
        page, result = self._refresher.page, self._refresher.result
        downloads = [*page.downloads(result), self._snapshot()] if page else []
        self._downloads = {download.label: download for download in downloads}
        self._export.items = [{"label": label} for label in self._downloads]

    def _snapshot(self) -> Download:
        label = f"Snapshot of data and settings · {snapshot.SUFFIX}"
        return Download(
            label,
            f"analysis{snapshot.SUFFIX}",
            lambda: snapshot.pack(snapshot.shareable(self._refresher.good)),
        )

    def _exported(self, item: Mapping[str, str]) -> None:
        if download := self._downloads.get(item["label"]):
            self._save(download)

    def _save(self, download: Download) -> None:
        self._files.start(
            lambda _: download.make(), lambda content: self._bridge.download(download.file_name, content)
        )

    @cached_property
    def _share_dialog(self) -> ShareDialog:
        dialog = ShareDialog(self._context, self._sharer, lambda: self._save(self._snapshot()))
        self._dialogs.append(dialog.view)
        return dialog

    def _share(self) -> None:
        if self._refresher.page:
            self._share_dialog.share(self.visitor.values)
