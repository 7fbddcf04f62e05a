"""The course as a student and a lecturer meet it. test_lesson_claims.py tests what each lesson says."""

import html
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seaspec import InputError
from seaspec.dashboard.components import lesson_figures
from seaspec.dashboard.state import lessons as lesson_files
from seaspec.dashboard.state.lessons import FOLDERS, lessons, read_lesson
from seaspec.dashboard.state.questions import QUANTITIES, Question
from seaspec.dashboard.state.settings import SANDBOX, LearnSettings
from tests.dashboard.driver import Driver

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/fixtures/lesson_v1.md"


def period_of(length, depth):
    k = 2 * np.pi / length
    return 2 * np.pi / np.sqrt(9.81 * k * np.tanh(k * depth))


def spread_of(r1):
    return np.degrees(np.sqrt(2 * (1 - r1)))


# Each question, worked by its hint with the controls moved: the lesson, its controls, and the answers.
WORKED = [
    ("surface", ["3"], [(3 / 4) ** 2]),
    ("length", ["", "512"], [2 / 512]),
    ("leakage", ["512", "20"], [2 * 2400 / 512 - 1]),
    ("depth", ["10", "8"], [100 / np.cosh(2 * np.pi / 70.9 * 10)]),
    ("direction", ["30"], [360 * 10 / 67.6 * np.cos(np.radians(120))]),
    ("three", ["180"], [abs(2 + np.exp(1j * np.radians(120))) / 3]),
    ("buoy", ["5"], [spread_of(0.98)]),
    ("partitions", ["1"], [100 * 4 / 5]),
    ("methods", ["80"], [355]),
    ("failures", ["dftm"], [48 / 9]),
    ("resolving", ["210"], [spread_of(0.987 * np.cos(np.radians(30)))]),
    ("arrays", ["2"], [period_of(2 * 20.8, 10)]),
    ("adcp", ["in20"], [2 * 0.8 * 19.5 * np.tan(np.radians(20))]),
    ("reflections", ["0.3", "10"], [9, 73.6 / 4]),
    ("setup", ["flip", "200"], [340]),
]


def words(text):
    return " ".join(html.unescape(re.sub(r"<[^>]*>|\*", "", text)).split())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """As given to --lessons."""
    monkeypatch.setattr(lesson_files, "FOLDERS", [*FOLDERS, tmp_path])
    lessons.cache_clear()
    yield tmp_path
    lessons.cache_clear()


def test_every_file_is_a_lesson_of_one_of_two_classes():
    assert list(lessons()) == [key for key, *_ in WORKED]
    assert len(list(FOLDERS[0].glob("*"))) == len(WORKED)
    parts = [lesson.part for lesson in lessons().values()]
    assert parts == sorted(parts) and len(set(parts)) == 2
    assert lesson_figures.FIGURES.keys() == lesson_files.FIGURES.keys()


@pytest.mark.parametrize("key", lessons())
def test_the_sources_are_entries_of_the_bibliography(key):
    bibliography = (ROOT / "docs/bibliography.md").read_text("utf-8")
    entries = {words(entry) for entry in re.findall(r"^- (.*?)(?=^\S|\Z)", bibliography, re.S | re.M)}
    cited = {words(item) for item in re.findall(r"<li>(.*?)</li>", lessons()[key].sources, re.S)}
    assert cited and cited <= entries


@pytest.mark.parametrize(("key", "knobs", "answers"), WORKED, ids=[key for key, *_ in WORKED])
def test_a_lesson_is_taken(key, knobs, answers):
    lesson = lessons()[key]
    page = Driver(page="learn", lesson=key, **dict(zip(("knob1", "knob2"), knobs, strict=False)))
    assert not page.notice and "Simulated" in page.text and f"You will learn {lesson.teaches}" in page.text
    assert lesson.answer not in page.html and lesson.answer in page.enter("Show the answer", True).html
    assert "Right" in page.enter("Your answer", f"{answers[0]:.3g}").text
    for question, answer in zip(lesson.questions, answers, strict=True):
        marks = [question.mark(str(answer * by), page.app.page.result.recovery) for by in (1, 0.75, 1.3)]
        assert [mark.is_right for mark in marks] == [True, False, False]


def test_a_mark_follows_the_settings_and_a_wrong_answer_gets_the_hint():
    page, hint = Driver(page="learn"), lessons()["surface"].questions[0].hint
    assert hint not in page.html and hint in page.click("Hint").html
    assert "Right: these settings give 0.25 m²." in page.click("Hint").enter("Your answer", "0,25 m2").text
    assert hint not in page.html
    assert "Too low" in page.enter("Height", "4").text and hint in page.html
    assert "Type just a number" in page.enter("Your answer", "<b>one</b>").text
    assert "Right" in page.enter("Your answer", "1").text
    assert "Type just a number" in page.enter("Your answer", "1/0").text
    assert "Right" in page.enter("Your answer", "16 / 16").text


@given(
    st.text("019.,-e %°m²") | st.floats().map(str),
    st.sampled_from([n for n, q in QUANTITIES.items() if not q.study]),
)
@settings(derandomize=True, deadline=None, max_examples=60)
def test_any_answer_to_any_question_gets_a_sentence(typed, name):
    one_gauge = lessons()["surface"].run(None)
    assert Question("", "", QUANTITIES[name]).mark(typed, one_gauge).remark.endswith(".")


def test_next_and_previous_keep_the_order_and_reset_the_controls():
    page = Driver(page="learn", knob1="4")
    assert page.widget("Previous").disabled and "Lesson 1 of 15" in page.text
    assert page.click("Next").visitor.query == "?page=learn&lesson=length&v=1"
    assert "Lesson 1 of 15" in page.click("Previous").text
    assert page.set(lesson="setup").widget("Next").disabled


@pytest.mark.parametrize(
    ("key", "label", "bad"), [("surface", "Height", "99"), ("reflections", "Reflection", "x")]
)
def test_a_bad_value_is_refused_and_undone(key, label, bad):
    page = Driver(page="learn", lesson=key)
    before = page.widget(label).value
    assert "must be a number" in page.enter(label, bad).notice and page.widget(label).value == before


def test_an_unknown_case_in_an_address_is_named():
    page = Driver(page="learn", lesson="adcp", knob1="in99")
    assert "in10, in20, in40" in page.notice and "ADCP" in page.text and page.values["lesson"] == "adcp"


def test_a_case_opens_in_the_sandbox():
    page = Driver(page="learn", lesson="adcp").enter("Case", "in20").click("Open this in the Sandbox")
    wanted = lessons()["adcp"].values(LearnSettings(knob1="in20"))
    assert not page.notice and page.values["page"] == "sandbox" and page.values["water"] == 20
    assert all(page.values[name] == wanted[name] for name in SANDBOX)


def test_a_lesson_in_the_released_format_joins_the_course(folder):
    shutil.copy(RELEASED, folder / "1-noise.md")
    shutil.copy(RELEASED, folder / "1-surface.md")
    page = Driver(page="learn", lesson="noise", knob1="20", knob2="hpr")
    assert not page.notice and "Lesson 16 of 16" in page.text and "More lessons" in page.text
    assert page.app.page.result.recovery.experiment.noise == 0.2
    assert next(iter(lessons().values())).title == "Noise"


def test_a_lecturers_text_stays_text(tmp_path):
    text = (FOLDERS[0] / "01-surface.md").read_text("utf-8").replace("What is the", "<b>A</b>")
    (path := tmp_path / "mine.md").write_text(text.replace("A wave", "<b>A</b>"), "utf-8", newline="\r\n")
    lesson = read_lesson(path)
    assert "&lt;b&gt;" in lesson.text and "&lt;b&gt;" in lesson.questions[0].ask


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"hs1"', '"colour"', "controls must be among"),
        ('"signals"', '"trains"', "figures must be among"),
        ('"variance"', '"node"', "quantity must be among"),
        ("hint =", "clue =", "no 'hint'"),
        ("hs1 = 2", "hs1 = -2", "must be a number"),
        ("controls =", 'study = "tides"\ncontrols =', "study must be among"),
    ],
)
def test_a_faulty_lesson_is_named_with_its_fault(tmp_path, old, new, reason):
    text = (FOLDERS[0] / "01-surface.md").read_text("utf-8")
    (path := tmp_path / "mine.md").write_text(text.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"mine.md was left out.*{reason}"):
        read_lesson(path)


def test_the_guide_names_all_that_a_lesson_can_use():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/teaching.md").read_text("utf-8")))
    assert {*lessons(), *lesson_files.FIGURES, *lesson_files.OPTIONS, *QUANTITIES} <= named
