"""The incident and reflected waves along a line of gauges."""

from dataclasses import dataclass

from markupsafe import Markup

from seaspec.dashboard.components.charts import ChartView
from seaspec.dashboard.components.layout import Group
from seaspec.dashboard.components.prose import ProseView, bullets, heading, tiles
from seaspec.dashboard.components.summary import SeaState
from seaspec.dashboard.plots.curves import coefficient_plot, trains_plot
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.quantities import metres
from seaspec.model.reflection import Reflection


@dataclass(frozen=True, eq=False)
class Trains:
    """What was separated, beside the directional estimate of the same record."""

    found: Reflection
    sea: SeaState

    @property
    def look(self) -> Look:
        """How to draw it."""
        return self.sea.look


def reflection_view() -> Group:
    """The headline numbers of Trains, the notes, both spectra and Kr by frequency."""
    plots = Group(
        ChartView(lambda shown: trains_plot(shown.found, shown.look)),
        ChartView(lambda shown: coefficient_plot(shown.found, shown.look)),
        kind="columns",
    )
    return Group(ProseView(_headline), plots, kind="reflection")


def _headline(shown: Trains) -> Markup:
    found = shown.found
    numbers = {
        "Reflection coefficient Kr": f"{found.kr:.3f}",
        "Incident Hs": metres(found.hsig_incident),
        "Reflected Hs": metres(found.hsig_reflected),
        "Incident waves": shown.sea.say(found.incident_from, point=False),
        "Usable band": "{:.3g} to {:.3g} Hz".format(*found.band),
    }
    title = heading("Reflection", "Two trains along the line of gauges, as in a flume or before a wall.")
    return title + tiles(numbers) + bullets(note for note in found.notes if note not in shown.sea.notes)
