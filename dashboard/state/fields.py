"""The kinds of setting beyond numbers and switches, and every kind's spelling as text."""

import re
from collections.abc import Mapping
from typing import Any

import param

from seaspec.estimation.parameter_types import Checked

AUTOMATIC = "auto"


class Choice(Checked, param.Selector):
    """One of a few keys."""

    def _tidy(self, value: Any) -> Any:
        return next((key for key in self.objects if key.lower() == str(value).lower()), value)

    def _wanted(self) -> str:
        return f"one of {', '.join(self.objects)}"


def choice(labels: Mapping[str, str], default: str | None = None, **options: Any) -> Any:
    """A Choice among the keys of `labels`; by default the first."""
    objects = {label: key for key, label in labels.items()}
    return Choice(objects=objects, default=default or next(iter(labels)), **options)


class Text(Checked, param.String):
    """A short text that matches `regex`."""

    LONGEST = 2_000

    def _validate_value(self, value: Any, allow_None: bool) -> None:
        if (
            not isinstance(value, str)
            or len(value) > self.LONGEST
            or not re.fullmatch(self.regex or "(?s).*", value)
        ):
            raise ValueError

    def _wanted(self) -> str:
        return f"text such as {self.default!r}" if self.default else "a short text"


def from_text(parameter: param.Parameter, text: str) -> Any:
    """The value that a text stands for. One that is not a number is left for the parameter to refuse."""
    if not isinstance(parameter, param.Number):
        return text
    return None if text.strip().lower() in ("", AUTOMATIC) and parameter.allow_None else number_or_text(text)


def number_or_text(text: str) -> float | str:
    """
    >>> [number_or_text(text) for text in ("0,05", " −2 ", "1,024", "surface")]
    [0.05, -2.0, '1,024', 'surface']
    """
    text = text.strip().replace("−", "-")
    try:  # 0,05 has a decimal comma, but 1,024 could be either
        return float(text if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else text.replace(",", "."))
    except ValueError:
        return text


def as_text(value: Any) -> str:
    """
    >>> [as_text(value) for value in (None, False, 2.0, 0.1, "EMEP")]
    ['auto', 'off', '2', '0.1', 'EMEP']
    """
    if isinstance(value, bool):
        return "on" if value else "off"
    return AUTOMATIC if value is None else str(value).removesuffix(".0" * isinstance(value, float))
