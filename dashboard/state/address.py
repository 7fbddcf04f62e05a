"""Settings to and from the address bar."""

import reprlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from seaspec.dashboard.state.fields import as_text, from_text
from seaspec.dashboard.state.settings import DECLARED, DEFAULTS, Values, checked
from seaspec.errors import InputError

VERSION = 1
VERSION_KEY, LINK_KEY, DELETE_KEY = "v", "s", "delete"
MOST_PROBLEMS = 8  # named in one address
_TRACKING = ("utm_", "fbclid", "gclid", "bokeh-")  # what mail, social sites and the server add to a link


def write_query(values: Values, base: Values = DEFAULTS, link: str | None = None) -> str:
    """The settings that differ from `base`, which is the defaults or the shared link that was opened.

    >>> write_query(DEFAULTS | {"page": "sandbox", "seed": 7}), write_query(DEFAULTS)
    ('?page=sandbox&seed=7&v=1', '')
    """
    changed = {
        name: as_text(values[name]) for name in DECLARED if values[name] != base[name] and name != "tab"
    }
    if values["tab"] != (_implied_tab({name: values[name] for name in changed}) or base["tab"]):
        changed["tab"] = values["tab"]
    pairs = ({LINK_KEY: link} if link else {}) | changed | ({VERSION_KEY: VERSION} if changed else {})
    return "?" + urlencode(pairs, safe=",:") if pairs else ""


def read_settings(texts: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The good values, and a sentence for each that was ignored."""
    values: dict[str, Any] = {}
    problems = []
    if texts.get(VERSION_KEY, str(VERSION)) != str(VERSION):
        problems.append("This address is from a newer seaspec, so parts of it may not apply.")
    for name, text in texts.items():
        if name in DECLARED:
            try:
                values |= checked({name: from_text(DECLARED[name], text)})
            except InputError as error:
                problems.append(f"{name} was ignored: {error}")
        elif name not in (VERSION_KEY, LINK_KEY, DELETE_KEY) and not name.startswith(_TRACKING):
            problems.append(f"{reprlib.repr(name)} was ignored: there is no such setting.")
    if len(problems) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [f"{len(problems) - MOST_PROBLEMS} more were ignored."]
    if tab := _implied_tab(values):
        values.setdefault("tab", tab)
    return values, problems


def _implied_tab(values: Values) -> str | None:
    """An address that names no tab of Compare opens the one that its settings belong to."""
    names = [name for name, value in values.items() if value != DEFAULTS[name]]
    if "freq" in names:
        return "spreading"
    return "difference" if "first" in names or "second" in names else None
