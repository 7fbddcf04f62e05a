"""The figures that a lesson can name: plots and tables, each under a line that says what it shows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from markupsafe import Markup

from seaspec import assets
from seaspec.dashboard.components import figures, lesson_plots
from seaspec.dashboard.components.charts import ChartView, PolarView
from seaspec.dashboard.components.figures import SimulationResult
from seaspec.dashboard.components.layout import Group, View
from seaspec.dashboard.components.prose import ProseView, bullets, paragraph, table
from seaspec.dashboard.components.score import score_table
from seaspec.dashboard.plots.style import drawn
from seaspec.dashboard.quantities import degrees, metres, seconds
from seaspec.dashboard.state.questions import spacings
from seaspec.dashboard.state.studies import Partitioned, Published, Wall, WrongSetup
from seaspec.model.buoy_moments import harmonics
from seaspec.physics import grids
from seaspec.physics.conventions import turn

ROOM = 520  # pixels of height that a lesson's figures share, on a screen of 768
DISCS_IN_A_ROW = 3  # as in lesson.css
CRAMPED = (235, 112)  # pixels for a chart and for a disc, where the discs take two rows
LONGEST_LEGEND, LEGEND_COLUMNS = 5, 3  # more names than five do not fit across a phone
TABLE_HEIGHT = 120  # pixels
SHOWN_BANDS = 10  # of a published spectrum


class Figure(NamedTuple):
    """How to caption and draw one."""

    caption: str | Callable[[Any], str]  # of the Recovery, if it is a function
    kind: str  # "chart", "discs" or "text"
    content: Callable[[SimulationResult], Any]


def figure_views(names: list[str], discs: int) -> list[View]:
    """The named figures, at sizes that fill the room between them. A polar figure has so many `discs`."""
    chosen = [FIGURES[name] for name in names]
    texts = sum(figure.kind == "text" for figure in chosen)
    height = max(round((ROOM - TABLE_HEIGHT * texts) / max(len(chosen) - texts, 1)), 240)
    disc = height - 75  # the rest is for its caption and the key
    if discs > DISCS_IN_A_ROW and "polars" in names:
        height, disc = CRAMPED
    return [Group(_caption(figure), _view(figure, height, disc)) for figure in chosen]


def _caption(figure: Figure) -> View:
    def write(result: SimulationResult) -> Markup:
        return paragraph(figure.caption(result.recovery) if callable(figure.caption) else figure.caption)

    return ProseView(write)


def _view(figure: Figure, height: int, disc: int) -> View:
    def plot(result: SimulationResult) -> hv.Overlay:
        overlay = figure.content(result)
        wrapped = {"legend_cols": LEGEND_COLUMNS} if len(overlay) > LONGEST_LEGEND else {}
        return drawn(overlay, height=height, **wrapped)

    if figure.kind == "chart":
        return ChartView(plot)
    if figure.kind == "text":
        return ProseView(figure.content)
    discs = PolarView(figure.content, disc)
    discs.layout.stylesheets = [*discs.layout.stylesheets, assets.text("styles/lesson.css")]
    return discs


def _polars(result: SimulationResult) -> dict[str, Any]:
    """Small discs have room for only the first line of their captions."""
    picture = figures.polars(result)
    if len(picture["captions"]) >= DISCS_IN_A_ROW:
        picture["captions"] = [caption[:2] for caption in picture["captions"]]
    return picture


def _scores(result: SimulationResult) -> Markup:
    return score_table(result.recovery.truth, result.recovery.estimates, result.look)


def _findings(result: SimulationResult) -> Markup:
    assert isinstance(result.recovery, WrongSetup)
    return bullets(result.recovery.findings, "warnings") or bullets(["Nothing in the data contradicts it."])


def _moments(result: SimulationResult) -> Markup:
    """The bands with most energy, a column each, as NDBC lays them out."""
    assert isinstance(result.recovery, Published)
    moments = result.recovery.moments
    density = moments.density[0]
    start = int(np.convolve(density, np.ones(SHOWN_BANDS), "valid").argmax())
    shown = slice(start, start + SHOWN_BANDS)
    first, second = (each[0, shown] for each in harmonics(moments))
    mean = np.angle(first, deg=True)
    principal = mean + turn(2 * mean, np.angle(second, deg=True)) / 2  # of two opposites, the nearer to α₁
    rows = [
        ["S (m²/Hz)", *(f"{value:.2f}" for value in density[shown])],
        ["α₁ (°)", *(f"{round(angle) % 360}" for angle in mean)],
        ["r₁", *(f"{value:.2f}" for value in np.abs(first))],
        ["α₂ (°)", *(f"{round(angle) % 360}" for angle in principal)],
        ["r₂", *(f"{value:.2f}" for value in np.abs(second))],
    ]
    return table(["f (Hz)", *(f"{freq:.2f}" for freq in moments.freqs[shown])], rows, cards=False)


def _partitions(result: SimulationResult) -> Markup:
    found = result.recovery
    assert isinstance(found, Partitioned)
    rows = [
        [
            str(number),
            metres(each.hsig),
            seconds(each.tp),
            result.look.say(each.direction, found.truth.xaxisdir),
            degrees(each.spread) if found.has_spreads else "not reported",
        ]
        for number, each in enumerate(found.partitions, 1)
    ]
    return table(["Partition", "Hs", "Tp", "Direction", "Spread"], rows, cards=False)


def directional_kr(found: Wall) -> float:
    """Kr from the first method's spectrum: the energy that leaves the wall against that which nears it."""
    spectrum = found.first[0]
    energy = grids.freq_widths(spectrum.freqs) @ spectrum.S
    eastward = np.cos(np.radians(spectrum.dirs)) > 0
    weaker, stronger = sorted([energy[eastward].sum(), energy[~eastward].sum()])
    return float(np.sqrt(weaker / stronger))


def _trains_caption(found: Wall) -> str:
    return (
        f"The two trains, separated by least squares: Kr = {found.separated.kr:.2f}. "
        f"{next(iter(found.estimates))} makes it {directional_kr(found):.2f}."
    )


def _section_caption(found: Any) -> str:
    closest = spacings(found).min()
    kind = "cells" if "beam" in found.record.datatypes else "two"
    apart = f" The closest {kind} are {closest:.1f} m apart." if np.isfinite(closest) else ""
    return f"From the side, not to scale.{apart}"


# By the names that a lesson's front matter gives them.
FIGURES = {
    "signals": Figure("The first waves of the record.", "chart", figures.signals),
    "spectrum": Figure("The frequency spectrum.", "chart", figures.spectrum),
    "segments": Figure("Single segments scatter widely about their average.", "chart", lesson_plots.segments),
    "leakage": Figure("The spectrum, on a logarithmic scale.", "chart", lesson_plots.leakage),
    "gain": Figure("What each sensor feels of the surface's motion.", "chart", lesson_plots.gain),
    "lag": Figure("The phases of the cross-spectra. Places are (east, north).", "chart", lesson_plots.lag),
    "harmonics": Figure("The Fourier moments of that spreading.", "chart", lesson_plots.harmonics),
    "spreading": Figure(
        lambda found: f"The spreading at {found.probe:.3g} Hz, from error-free cross-spectra.",
        "chart",
        figures.spreading,
    ),
    "recovered": Figure(
        lambda found: f"The spreading at {found.probe:.3g} Hz, from the record.",
        "chart",
        lesson_plots.recovered,
    ),
    "polars": Figure("Directional spectra. Misplaced energy lies in the wrong direction.", "discs", _polars),
    "scores": Figure("Over all frequencies.", "text", _scores),
    "section": Figure(_section_caption, "chart", lesson_plots.section),
    "findings": Figure("What seaspec's check of the setup says.", "text", _findings),
    "envelope": Figure("The wave height in front of the wall.", "chart", lesson_plots.envelope),
    "trains": Figure(_trains_caption, "chart", lesson_plots.trains),
    "moments": Figure("What is published. Directions are those that waves come from.", "text", _moments),
    "partitions": Figure("What the model reports.", "text", _partitions),
}
