"""Each method against the truth of a simulated record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from seaspec.dashboard.components.charts import PolarView
from seaspec.dashboard.components.layout import Group, Slot, View, box
from seaspec.dashboard.components.prose import Prose, ProseView, bullets, heading, paragraph, table
from seaspec.dashboard.plots.look import TRUTH, Look
from seaspec.dashboard.plots.polar import polar_picture
from seaspec.dashboard.quantities import NONE, degrees, metres, seconds
from seaspec.dashboard.state.experiment import simulate
from seaspec.dashboard.state.records import Origin
from seaspec.dashboard.state.truth import Truth
from seaspec.estimation.dirspec import Estimate
from seaspec.model.info import Info
from seaspec.model.spectrum import SpectralMatrix, infospec
from seaspec.model.spreading import misplaced_energy

NO_TRUTH = (
    "The true sea behind this record is not known here, so the methods cannot be scored. The Verdict tab "
    "tests them on simulated seas like it."
)
KEY = "Misplaced is the share of the energy put in the wrong direction: 0 % is perfect."


@dataclass(frozen=True, eq=False)
class _Scored:
    truth: Truth
    estimates: Mapping[str, Estimate]
    look: Look


class ScoreView(View):
    """Compare's tab for a simulated example, or for the lecturer's side of an exercise."""

    def __init__(self) -> None:
        super().__init__()
        self._slot = Slot(lambda kind: _scores() if kind == "known" else Prose(paragraph(NO_TRUTH, "")))
        self.layout = box(self._slot)

    def draw(self, result: Any) -> None:
        if truth := _truth_of(result.loaded.origin):
            self._slot.display("known", _Scored(truth, result.estimates, result.look))
        else:
            self._slot.display("unknown")


def score_table(truth: SpectralMatrix, estimates: Mapping[str, Estimate], look: Look) -> Markup:
    """The statistics of the truth and of each estimate, and the energy that each misplaces."""

    def row(name: str, spectrum: SpectralMatrix, info: Info, misplaced: str) -> list[str]:
        direction = look.say(info.dm, spectrum.xaxisdir)
        return [name, metres(info.hsig), seconds(info.tp), direction, degrees(info.dspr), misplaced]

    rows = [row(TRUTH, truth, infospec(truth), NONE)]
    for name, (spectrum, info) in estimates.items():
        rows.append(row(name, spectrum, info, f"{misplaced_energy(truth, spectrum):.1%}"))
    return table(["Method", "Hs", "Tp", "Mean direction", "Spread", "Misplaced"], rows)


def _truth_of(origin: Origin) -> Truth | None:
    if origin.experiment:
        return Truth(origin.experiment.systems, simulate(origin.experiment)[0])
    if origin.files and origin.files.truth:
        return Truth.from_text(origin.files.truth)
    return None


def _scores() -> View:
    return Group(ProseView(_tables), PolarView(_polars, 240), ProseView(_notes))


def _polars(scored: _Scored) -> dict[str, Any]:
    spectra = {name: spectrum for name, (spectrum, _) in scored.estimates.items()}
    return polar_picture({TRUTH: scored.truth.spectrum} | spectra, scored.look)


def _tables(scored: _Scored) -> Markup:
    truth = scored.truth
    systems = [
        [
            str(number),
            metres(system.hs),
            seconds(system.tp),
            scored.look.say(system.direction, truth.spectrum.xaxisdir),
            system.shape + ("" if system.shape == "Pierson-Moskowitz" else f", γ = {system.gamma:g}"),
            system.spreading + ("" if system.spreading in ("Donelan", "Ewans") else f", s = {system.s:g}"),
        ]
        for number, system in enumerate(truth.systems, 1)
    ]
    return (
        heading("The sea that was simulated")
        + table(["System", "Hs", "Tp", "Direction", "Shape", "Spreading"], systems)
        + heading("Each method's score", KEY)
        + score_table(truth.spectrum, scored.estimates, scored.look)
    )


def _notes(scored: _Scored) -> Markup:
    return bullets(note for _, info in scored.estimates.values() for note in info.notes)
