"""Lessons: Markdown files with TOML front matter. docs/architecture.md describes the format."""

import logging
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from seaspec import assets
from seaspec.dashboard.state.fields import from_text
from seaspec.dashboard.state.settings import DECLARED, DEFAULTS, SANDBOX, LearnSettings, checked
from seaspec.errors import InputError

log = logging.getLogger(__name__)
FOLDERS = [assets.FOLDER / "lessons"]  # the server adds a lecturer's own
KNOBS = ("knob1", "knob2")
FIGURES = ("signals", "spectrum", "gain", "lag", "spreading", "polars")
_PARTS = re.compile(
    r"\+\+\+\n(.*?)\n\+\+\+\n(.*?)^## Try this *\n(.*?)^## Answer *\n(.*)", re.S | re.M | re.I
)


@dataclass(frozen=True, eq=False)
class Lesson:
    """A text, a Sandbox scene, one or two of its settings to play with, and figures of the outcome."""

    title: str
    text: Markup
    question: Markup
    answer: Markup
    settings: dict[str, Any]
    controls: list[str]
    figures: list[str]
    methods: tuple[str, ...]

    def scene(self, chosen: LearnSettings | None) -> dict[str, Any]:
        """The Sandbox settings, with the controls where the visitor has put them."""
        turned = {
            name: from_text(DECLARED[name], getattr(chosen, knob))
            for name, knob in zip(self.controls, KNOBS, strict=False)
            if chosen and getattr(chosen, knob)
        }
        return {name: DEFAULTS[name] for name in SANDBOX} | self.settings | checked(turned)


@cache
def lessons() -> dict[str, Lesson]:
    """By key, in the order of their file names. A faulty file is named in the log and left out."""
    found = {}
    for path in sorted(
        (path for folder in FOLDERS for path in folder.glob("*.md")), key=lambda path: path.name
    ):
        try:
            found[path.stem.lstrip("0123456789-") or path.stem] = read_lesson(path)
        except InputError as error:
            log.warning("%s", error)
    return found


def lesson_of(chosen: LearnSettings) -> Lesson:
    """The chosen lesson; by default the first."""
    key = chosen.lesson or next(iter(lessons()))
    if key not in lessons():
        raise InputError(f"lesson must be one of {', '.join(lessons())}.")
    return lessons()[key]


def read_lesson(path: Path) -> Lesson:
    """One lesson file."""
    try:
        parts = _PARTS.fullmatch(path.read_text(encoding="utf-8-sig").lstrip())
        if parts is None:
            raise InputError(
                "it needs front matter between +++ lines, then its text, ## Try this and ## Answer"
            )
        front = tomllib.loads(parts[1])
        settings, controls, figures = front.get("settings", {}), front["controls"], front["figures"]
        if not (1 <= len(controls) <= len(KNOBS) and {*settings, *controls} <= {*SANDBOX}):
            raise InputError("it needs one or two controls, and these and its settings must be the Sandbox's")
        if not figures or not {*figures} <= {*FIGURES}:
            raise InputError(f"its figures must be among {', '.join(FIGURES)}")
        methods = tuple(checked({"method": name})["method"] for name in front.get("methods") or ["EMEP"])
        text, question, answer = map(_html, parts.groups()[1:])
        return Lesson(
            str(front["title"]), text, question, answer, checked(settings), controls, figures, methods
        )
    except KeyError as error:
        raise InputError(f"The lesson {path.name} was left out: its front matter has no {error}.") from None
    except Exception as error:  # the equation parser has error types of its own
        raise InputError(f"The lesson {path.name} was left out: {error or type(error).__name__}.") from None


def _html(text: str) -> Markup:
    def equation(latex: str, options: dict[str, Any]) -> str:
        return convert(latex, display="block" if options["display_mode"] else "inline")

    return Markup(
        MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=equation).render(text)
    )
