"""Widgets made from the declarations of the settings."""

from collections.abc import Callable, Mapping
from typing import Any

import panel_material_ui as pmui
import param

from seaspec import assets
from seaspec.dashboard import layout, markup
from seaspec.dashboard.state.fields import AUTOMATIC, as_text, from_text
from seaspec.dashboard.state.settings import Settings
from seaspec.dashboard.state.visitor import Visitor

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (7, 10)}


def follow(
    visitor: Visitor,
    name: str,
    widget: Any,
    show: Callable[[Any], None],
    read: Callable[[Any], Any],
    event: str,
) -> Any:
    """Keep a widget and a setting in step. A value that is refused is put back, with a message."""
    showing = False

    def refresh(_: Any = None) -> None:
        nonlocal showing
        showing = True
        try:
            show(getattr(visitor.settings, name))
        finally:
            showing = False

    def edited(change: param.parameterized.Event) -> None:
        if not showing and not visitor.change(**{name: read(change.new)}):
            refresh()

    refresh()
    widget.param.watch(edited, event, onlychanged=event == "value")
    visitor.settings.param.watch(refresh, name)
    return widget


def control(visitor: Visitor, name: str, **options: Any) -> Any:
    """The usual widget for a setting: a list, a switch, a slider if it has soft bounds, or else a field."""
    declared = Settings.param[name]
    if isinstance(declared, param.Selector):
        return select(visitor, name, **options)
    if isinstance(declared, param.Boolean):
        switch = pmui.Switch(label=declared.label, margin=(0, 10))
        follow(visitor, name, switch, lambda value: setattr(switch, "value", value), bool, "value")
        return layout.stack(switch, markup.pane(markup.remark(declared.doc, "help"), margin=(0, 10, 4, 24)))
    return (slider if getattr(declared, "softbounds", None) else field)(visitor, name, **options)


def select(visitor: Visitor, name: str, **options: Any) -> pmui.Select:
    """A drop-down list."""
    declared = Settings.param[name]
    listed = options.pop("options", None) or declared.get_range()
    widget = pmui.Select(**_described(declared) | WIDE | options, options=listed)

    def show(value: str) -> None:
        if value not in widget.values:  # an option that is offered only once there is something behind it
            widget.options = widget.options | {
                label: key for label, key in declared.get_range().items() if key == value
            }
        widget.value = value

    return follow(visitor, name, widget, show, str, "value")


def compact(visitor: Visitor, name: str, width: int = 150) -> pmui.Select:
    """A small drop-down list for a row above a plot."""
    return select(visitor, name, helper_text="", sizing_mode="fixed", width=width, margin=(8, 0, 4, 10))


def field(visitor: Visitor, name: str, kind: Any = pmui.TextInput, **options: Any) -> Any:
    """A text field; left empty, an optional number is automatic."""
    declared = Settings.param[name]
    always_raised = {"& .MuiInputBase-input::placeholder": {"opacity": "0.6 !important"}}
    widget = kind(**_described(declared) | WIDE | {"placeholder": AUTOMATIC, "sx": always_raised} | options)

    def show(value: Any) -> None:
        text = "" if value is None else as_text(value)
        widget.param.update(value=text, value_input=text)

    return follow(visitor, name, widget, show, lambda text: from_text(declared, text), "value")


def slider(visitor: Visitor, name: str) -> pmui.FloatSlider:
    """A slider that acts when it is released."""
    declared = Settings.param[name]
    widget = bare_slider(declared, declared.default)

    def show(value: float) -> None:
        widget.param.update(start=min(widget.start, value), end=max(widget.end, value), value=value)

    return follow(visitor, name, widget, show, lambda value: round(value, 6), "value_throttled")


def bare_slider(declared: Any, value: float) -> pmui.FloatSlider:
    """A slider over a setting's soft bounds, tied to nothing."""
    low, high = declared.softbounds or declared.bounds
    return pmui.FloatSlider(
        label=declared.label,
        description=declared.doc,
        start=min(low, value),
        end=max(high, value),
        value=value,
        step=declared.step,
        format="0[.][00]",
        size="small",
        **WIDE | {"margin": (2, 16)},
    )


def _described(declared: param.Parameter) -> dict[str, Any]:
    return {"label": declared.label, "helper_text": declared.doc or "", "size": "small"}


def button(label: str, action: Callable[[], Any], *, primary: bool = False, **options: Any) -> pmui.Button:
    """A button. One on a page is `primary`."""
    options = {"variant": "contained" if primary else "outlined", "margin": (6, 10)} | options
    return pmui.Button(label=label, on_click=lambda _: action(), disable_elevation=True, **options)


def menu(label: str, actions: Mapping[str, Callable[[], Any]], **options: Any) -> pmui.MenuButton:
    """A button that opens a list of actions."""
    options = {"variant": "outlined"} | WIDE | options
    return pmui.MenuButton(
        label=label,
        items=[{"label": name} for name in actions],
        on_click=lambda item: actions[item["label"]](),
        **options,
    )


def copy_button(source: Any, label: str = "Copy") -> pmui.Button:
    """Copies a widget's value, in the browser."""
    widget = pmui.Button(label=label, icon="content_copy", variant="outlined", margin=(6, 10))
    widget.js_on_click(args={"source": source}, code=assets.text("copy.js"))
    return widget


def dialog(title: str, *parts: Any) -> pmui.Dialog:
    """A closed dialog."""
    return pmui.Dialog(
        *parts,
        title=title,
        title_variant="h6",
        show_close_button=True,
        close_on_click=True,
        width_option="sm",
        sizing_mode="stretch_width",
        margin=0,
    )
