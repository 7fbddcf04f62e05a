"""Lessons: Markdown files with TOML front matter. docs/teaching.md describes the format."""

import logging
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import param
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from seaspec import assets
from seaspec.dashboard.state import experiment
from seaspec.dashboard.state.fields import choice, from_text
from seaspec.dashboard.state.questions import QUANTITIES, Question
from seaspec.dashboard.state.settings import DECLARED, DEFAULTS, SANDBOX, LearnSettings, Settings, checked
from seaspec.dashboard.state.studies import STUDIES, StudySettings
from seaspec.errors import InputError
from seaspec.progress import Progress

log = logging.getLogger(__name__)
FOLDERS = [assets.FOLDER / "lessons"]  # the server adds a lecturer's own
KNOBS = ("knob1", "knob2")
NO_CLASS = "More lessons"
CASE = "case"  # the control that chooses among a lesson's cases
OPTIONS = tuple(name for name in StudySettings.param if name != "name")
# Each figure, and the study that it needs.
FIGURES = {
    "signals": "",
    "spectrum": "",
    "segments": "",
    "leakage": "",
    "gain": "",
    "lag": "",
    "harmonics": "",
    "spreading": "",
    "recovered": "",
    "polars": "",
    "scores": "",
    "section": "",
    "findings": "mistake",
    "envelope": "wall",
    "trains": "wall",
    "moments": "published",
    "partitions": "partitions",
}
_KEYS = {"title", "class", "teaches", "settings", "controls", "figures", "methods", "study", CASE, "question"}
_PARTS = re.compile(
    r"\+\+\+\n(.*?)\n\+\+\+\n(.*?)^## Try this *\n(.*?)^## Answer *\n(.*?)(?:^## Sources *\n(.*))?",
    re.S | re.M | re.I,
)


class Case(NamedTuple):
    """A variant of a lesson, with the settings that it changes."""

    label: str
    settings: dict[str, Any]
    methods: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Lesson:
    """A text, a Sandbox scene, one or two settings to play with, figures of the outcome, and questions."""

    title: str
    part: str  # the class that it belongs to
    teaches: str
    text: Markup
    task: Markup
    answer: Markup
    sources: Markup
    settings: dict[str, Any]
    controls: list[str]
    figures: list[str]
    study: str
    cases: dict[str, Case]  # at least one
    questions: list[Question]

    def declared(self, control: str) -> param.Parameter:
        """The parameter behind a control."""
        if control == CASE:
            return choice({key: case.label for key, case in self.cases.items()}, label="Case")
        return StudySettings.param[control] if control in OPTIONS else DECLARED[control]

    def values(self, chosen: LearnSettings | None) -> dict[str, Any]:
        """Every setting, with the controls where the visitor has put them."""
        turned = {
            name: from_text(self.declared(name), getattr(chosen, knob))
            for name, knob in zip(self.controls, KNOBS, strict=False)
            if chosen and getattr(chosen, knob)
        }
        case = turned.pop(CASE, next(iter(self.cases)))
        _require("case", [case], self.cases)
        usual = {name: DEFAULTS[name] for name in SANDBOX} | StudySettings.param.values()
        return usual | self.settings | self.cases[case].settings | _checked(turned) | {CASE: case}

    def run(self, chosen: LearnSettings | None, progress: Progress | None = None) -> experiment.Recovery:
        """Simulate the lesson's sea, and make its study of it."""
        values = self.values(chosen)
        scene = Settings(**{name: values[name] for name in SANDBOX}).scene
        found = experiment.run(scene, self.cases[values[CASE]].methods, progress)
        return STUDIES[self.study](found, StudySettings(**{name: values[name] for name in OPTIONS}))


@cache
def lessons() -> dict[str, Lesson]:
    """By key, in the order of their file names. A faulty file is named in the log and left out.

    Lessons of no class come last. A lecturer's lesson takes the place of a built-in one of the same key.
    """
    found = {}
    places: dict[str, tuple[bool, str]] = {}
    for path in (path for folder in FOLDERS for path in sorted(folder.glob("*.md"))):
        key = path.stem.lstrip("0123456789-") or path.stem
        try:
            found[key] = read_lesson(path)
            places.setdefault(key, (found[key].part == NO_CLASS, path.name))
        except InputError as error:
            log.warning("%s", error)
    return {key: found[key] for key in sorted(found, key=places.__getitem__)}


def lesson_of(chosen: LearnSettings) -> Lesson:
    """The chosen lesson; by default the first."""
    key = chosen.lesson or next(iter(lessons()))
    _require("lesson", [key], lessons())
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
        if unknown := sorted(front.keys() - _KEYS):
            log.warning("The lesson %s has front matter that means nothing: %s.", path.name, unknown)
        return _lesson(front, [_html(part or "") for part in parts.groups()[1:]])
    except KeyError as error:
        raise InputError(f"The lesson {path.name} was left out: its front matter has no {error}.") from None
    except Exception as error:  # the equation parser has error types of its own
        reason = str(error).rstrip(".") or type(error).__name__
        raise InputError(f"The lesson {path.name} was left out: {reason}.") from None


def _lesson(front: dict[str, Any], sections: list[Markup]) -> Lesson:
    controls, figures, study = front["controls"], front["figures"], front.get("study", "plain")
    if not 1 <= len(controls) <= len(KNOBS) or not figures:
        raise InputError("it needs one or two controls, and at least one figure")
    _require("study", [study], STUDIES)
    _require("controls", controls, [*SANDBOX, *OPTIONS, CASE])
    _require("figures", figures, [name for name, needed in FIGURES.items() if needed in ("", study)])
    cases = front.get(CASE) or {"usual": {"label": "As described"}}
    text, task, answer, sources = sections
    return Lesson(
        title=str(front["title"]),
        part=str(front.get("class", NO_CLASS)),
        teaches=str(front.get("teaches", "")),
        text=text,
        task=task,
        answer=answer,
        sources=sources,
        settings=_checked(front.get("settings", {})),
        controls=controls,
        figures=figures,
        study=study,
        cases={key: _case(case, front.get("methods") or ["EMEP"]) for key, case in cases.items()},
        questions=[_question(question, study) for question in front.get("question", [])],
    )


def _case(front: dict[str, Any], usual_methods: list[str]) -> Case:
    methods = tuple(checked({"method": name})["method"] for name in front.get("methods") or usual_methods)
    return Case(str(front["label"]), _checked(front.get("settings", {})), methods)


def _question(front: dict[str, Any], study: str) -> Question:
    offered = [name for name, quantity in QUANTITIES.items() if quantity.study in ("", study)]
    _require("quantity", [front["quantity"]], offered)
    return Question(_html(front["ask"]), _html(front["hint"]), QUANTITIES[front["quantity"]])


def _checked(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The Sandbox's settings and a study's, tidied."""
    _require("settings", settings, [*SANDBOX, *OPTIONS])
    options = StudySettings(**{name: value for name, value in settings.items() if name in OPTIONS})
    of_sandbox = checked({name: value for name, value in settings.items() if name not in OPTIONS})
    return of_sandbox | {name: getattr(options, name) for name in settings if name in OPTIONS}


def _require(what: str, names: Collection[str], offered: Collection[str]) -> None:
    if any(name not in offered for name in names):
        raise InputError(f"{what} must be among {', '.join(offered)}.")


def _html(text: str) -> Markup:
    def equation(latex: str, options: dict[str, Any]) -> str:
        return convert(latex, display="block" if options["display_mode"] else "inline")

    return Markup(
        MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=equation).render(text)
    )
