"""A spectrum's numbers and its three plots, as Analyse and Spectra both show them."""

from collections.abc import Sequence

from markupsafe import Markup

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.markup import degrees, metres, seconds
from seaspec.dashboard.plots.curves import DirectionPlot, FrequencyPlot
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.spectrum import SpectrumPlot
from seaspec.dashboard.state.settings import Values, look_of
from seaspec.dashboard.state.visitor import Visitor
from seaspec.info import Info
from seaspec.spectrum import SpectralMatrix
from seaspec.systems import KIND_NOTE, FoundSystem


def look_controls(visitor: Visitor, *, plot: bool = False) -> object:
    """The row of choices above the plots."""
    names = {"plot": 130} if plot else {}
    names |= {"directions": 195, "radius": 150, "colour": 135}
    return layout.row(*(widgets.compact(visitor, name, width) for name, width in names.items()))


class Summary:
    """Headline numbers first, then the notes, then the detail."""

    def __init__(self, visitor: Visitor) -> None:
        self._head, self._tables = markup.pane(), markup.pane()
        self._spectrum, self._frequency, self._direction = (
            SpectrumPlot(),
            FrequencyPlot(215),
            DirectionPlot(215),
        )
        self._spectrum.view.param.update(max_width=430, styles={"justify-self": "center"})
        plots = layout.grid(self._spectrum.view, layout.stack(self._frequency.view, self._direction.view))
        self.parts = [self._head, look_controls(visitor, plot=True), plots, self._tables]

    def show(
        self,
        values: Values,
        title: Markup,
        spectrum: SpectralMatrix,
        info: Info,
        systems: Sequence[FoundSystem],
        notes: Markup,
    ) -> None:
        """`title` goes above the numbers and `notes` below them."""
        look, xaxisdir = look_of(values), spectrum.xaxisdir
        self._head.object = title + _headline(info, look, xaxisdir) + notes
        self._spectrum.view.max_width = 400 if values["plot"] == "polar" else None
        self._spectrum.show(spectrum, values["plot"], look, systems)
        self._frequency.show(spectrum, look, info.diagnostics)
        self._direction.show(spectrum, look)
        self._tables.object = _systems(systems, look, xaxisdir) + _statistics(info, look, xaxisdir)


def _headline(info: Info, look: Look, xaxisdir: float) -> Markup:
    return markup.tiles(
        [
            ("Wave height Hs", metres(info.hsig)),
            ("Peak period Tp", seconds(info.tp)),
            ("Mean direction", look.say(info.dm, xaxisdir, point=True)),
            ("Peak direction", look.say(info.dp, xaxisdir, point=True)),
            ("Spread", degrees(info.dspr)),
        ]
    )


def _systems(systems: Sequence[FoundSystem], look: Look, xaxisdir: float) -> Markup:
    rows = [
        [
            f"{n}. {each.kind.capitalize()}",
            metres(each.hsig),
            seconds(each.tp),
            look.say(each.direction, xaxisdir, point=True),
            degrees(each.spread),
            f"{each.share:.0%}",
        ]
        for n, each in enumerate(systems, 1)
    ]
    header = ["Numbered on the plot", "Hs", "Tp", "Mean direction", "Spread", "Share of energy"]
    return (markup.heading("Wave systems", KIND_NOTE, 3) + markup.table(header, rows)) * bool(rows)


def _statistics(info: Info, look: Look, xaxisdir: float) -> Markup:
    statistics = {
        "Mean period Tm01": seconds(info.tm01),
        "Zero-crossing period Tm02": seconds(info.tm02),
        "Mean direction at Tp": look.say(info.dpm, xaxisdir),
        "Peak direction at Tp": look.say(info.dtp, xaxisdir),
    }
    return markup.heading("More statistics", level=3) + markup.table(
        list(statistics), [list(statistics.values())]
    )
