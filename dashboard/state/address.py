"""Settings to and from the address bar."""

import reprlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from seaspec.dashboard.state.fields import as_text, from_text
from seaspec.dashboard.state.settings import DEFAULTS, NAMES, Settings, Values, checked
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
    changed = {name: as_text(values[name]) for name in NAMES if values[name] != base[name]}
    pairs = ({LINK_KEY: link} if link else {}) | changed | ({VERSION_KEY: VERSION} if changed else {})
    return "?" + urlencode(pairs, safe=",:") if pairs else ""


def read_settings(texts: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The good values, and a sentence for each that was ignored."""
    values, problems = dict[str, Any](), []
    if texts.get(VERSION_KEY, str(VERSION)) != str(VERSION):
        problems.append("This address is from a newer seaspec, so parts of it may not apply.")
    for name, text in texts.items():
        if name in NAMES:
            try:
                values |= checked({name: from_text(Settings.param[name], text)})
            except InputError as error:
                problems.append(f"{name} was ignored: {error}")
        elif name not in (VERSION_KEY, LINK_KEY, DELETE_KEY) and not name.startswith(_TRACKING):
            problems.append(f"{reprlib.repr(name)} was ignored: there is no such setting.")
    if len(problems) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [f"{len(problems) - MOST_PROBLEMS} more were ignored."]
    return values, problems
