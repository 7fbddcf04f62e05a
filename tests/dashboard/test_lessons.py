"""Each lesson's claims, against what its own figures are computed from."""

import numpy as np
import panel as pn
import pytest
from scipy.signal import find_peaks

from seaspec import InputError, wavenumber
from seaspec.dashboard.components import figures
from seaspec.dashboard.pages.learn import Learn
from seaspec.dashboard.state.lessons import FOLDERS, lessons, read_lesson
from seaspec.dashboard.state.settings import Settings
from seaspec.physics.conventions import coming_from, turn
from tests.dashboard.driver import Driver


def outcome(lesson, knob1="", knob2=""):
    return Learn.compute(Settings(lesson=lesson, knob1=str(knob1), knob2=str(knob2))).recovery


def curves(figure, result):
    return [curve.array().T for curve in figure(figures.SimulationResult(Settings(), result))]


def peaks(spreading):
    """Indices of the peaks that stand out by a tenth of the highest."""
    start = spreading.argmin()
    return (find_peaks(np.roll(spreading, -start), prominence=spreading.max() / 10)[0] + start) % len(
        spreading
    )


def test_1_the_peak_goes_as_the_height_squared():
    low, high = (outcome("surface", hs).first[0] for hs in (2, 4))
    assert high.frequency_spectrum.max() / low.frequency_spectrum.max() == pytest.approx(4, rel=0.01)
    assert high.freqs[high.frequency_spectrum.argmax()] == pytest.approx(0.125, abs=0.005)


def test_2_a_gauge_on_the_bed_misses_short_waves():
    freqs, gain = curves(figures.gain, outcome("depth", knob2=5))[1]
    assert np.interp([1 / 5, 1 / 12], freqs, gain) == pytest.approx([0.08, 0.74], abs=0.006)


def test_3_the_lags_trade_places():
    west, south = (
        [
            np.median(lag[np.abs(freqs - 1 / 7) < 0.012])
            for freqs, lag in curves(figures.lag, outcome("direction", way))
        ]
        for way in (270, 180)
    )
    assert west == pytest.approx([50, 0], abs=6) and south == pytest.approx([0, 50], abs=6)


def test_4_dftm_merges_two_seas_and_imlm_splits_one():
    def wrong(*knobs):
        result = outcome("methods", *knobs)
        true = len(peaks(result.true_spreading))
        return true, [name for name, curve in result.exact.items() if len(peaks(curve)) != true]

    assert [wrong(), wrong(245), wrong(245, "array")] == [(2, ["DFTM"]), (1, ["IMLM"]), (1, [])]


def test_5_a_large_array_aliases_and_a_line_mirrors():
    usual, large, line = outcome("arrays"), outcome("arrays", 6), outcome("arrays", 1, "line")
    assert 2 * np.pi / wavenumber(2 * np.pi / 6, 10) == pytest.approx(48, abs=0.5)
    assert np.hypot(*(usual.record.layout[:2, 0] - usual.record.layout[:2, 1])) == pytest.approx(10, abs=0.5)
    assert (
        max(usual.misplaced.values()) < 0.25 and large.misplaced["EMLM"] > 0.5 > 0.1 > large.misplaced["EMEP"]
    )
    assert large.misplaced["EMEP"] > 2 * usual.misplaced["EMEP"]
    assert any("alias" in note for note in large.first[1].notes)
    bearings = np.sort(coming_from(line.dirs[peaks(line.exact["EMEP"])], 90))
    assert np.abs(turn(bearings, np.array([220, 320]))).max() < 10


def test_6_length_narrows_the_band_and_resolution_spends_it():
    def width(minutes, segment):
        found = outcome("length", minutes, segment).first[1].diagnostics
        return np.log(found.upper / found.lower)[found.density.argmax()]

    assert width(40, 256) / width(10, 256) == pytest.approx(0.5, abs=0.05)
    assert width(40, 1024) == pytest.approx(width(10, 256), rel=0.05)


@pytest.mark.parametrize("key", lessons())
def test_a_lesson_hides_its_answer_and_opens_in_the_sandbox(key):
    page, lesson = Driver(page="learn"), lessons()[key]
    page.frame.select(pn.widgets.RadioButtonGroup)[0].value = key
    assert "<math" in page.html and lesson.answer not in page.html
    assert lesson.answer in page.enter("Show the answer", True).html
    values = page.click("Open this in the Sandbox").values
    assert not page.notice and values == values | lesson.settings | {"page": "sandbox"}


def test_a_lecturers_own_lesson_needs_no_code(tmp_path):
    text = (FOLDERS[0] / "1-surface.md").read_text(encoding="utf-8")
    (path := tmp_path / "7-mine.md").write_text(
        text.replace("A wave", "<b>A</b> wave"), "utf-8", newline="\r\n"
    )
    assert "&lt;b&gt;" in read_lesson(path).text
    path.write_text(text.replace('"hs1"', '"colour"'), "utf-8")
    with pytest.raises(InputError, match=r"7-mine.*controls"):
        read_lesson(path)
