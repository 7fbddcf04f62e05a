"""Compare: one record by several methods."""

from typing import NamedTuple

import numpy as np
import panel_material_ui as pmui
from markupsafe import Markup

from seaspec.dashboard import layout, markup, widgets
from seaspec.dashboard.bridge import file_stem
from seaspec.dashboard.markup import degrees, metres, seconds
from seaspec.dashboard.pages.base import Context, Download, Page, bundle_downloads
from seaspec.dashboard.pages.record import RecordPanel, title_of
from seaspec.dashboard.pages.summary import look_controls
from seaspec.dashboard.pages.trust import TrustPanel
from seaspec.dashboard.plots.curves import FrequencyPlot, SpreadingPlot
from seaspec.dashboard.plots.field import Field, energy_band
from seaspec.dashboard.plots.flatmap import FlatMap
from seaspec.dashboard.plots.look import Look
from seaspec.dashboard.plots.scale import Scale
from seaspec.dashboard.plots.spectrum import PolarGrid
from seaspec.dashboard.state import records
from seaspec.dashboard.state.records import Loaded
from seaspec.dashboard.state.settings import COMPARE, LOOK, RECORD, Values, checked, estimation_of, look_of
from seaspec.dashboard.state.visitor import Visitor
from seaspec.diagnostics import typical_misfit
from seaspec.estimate import Estimate
from seaspec.methods import METHODS
from seaspec.progress import Progress
from seaspec.spectrum import SpectralMatrix


class Comparison(NamedTuple):
    """What the page shows."""

    loaded: Loaded
    estimates: dict[str, Estimate]  # of the chosen methods
    pair: tuple[SpectralMatrix, SpectralMatrix]  # of the difference map


class Compare(Page[Comparison]):
    """The methods side by side, where they differ, and which to believe."""

    uses = (*RECORD, *LOOK, *COMPARE)

    def __init__(self, context: Context, record: RecordPanel) -> None:
        visitor, self._record = context.visitor, record
        self._title, self._table, self._at, self._scale = (markup.pane() for _ in range(4))
        self._grid, self._trust = PolarGrid(), TrustPanel(visitor)
        self._frequency, self._spreading, self._difference = FrequencyPlot(260), SpreadingPlot(), FlatMap(300)
        self._frequency.on_tap(lambda freq: visitor.change(freq=round(max(freq, 0), 4)))
        self.sidebar = [record.source, _method_boxes(visitor), record.settings]
        self.main = [
            record.top,
            self._title,
            look_controls(visitor),
            self._grid.view,
            self._table,
            self._trust.view,
            layout.row(self._at, widgets.field(visitor, "freq", sizing_mode="fixed", width=270)),
            layout.grid(self._frequency.view, self._spreading.view),
            layout.row(
                markup.pane(markup.heading("Where two methods differ")),
                *(widgets.compact(visitor, name) for name in ("first", "second")),
            ),
            self._difference.view,
            self._scale,
        ]

    @staticmethod
    def compute(values: Values, progress: Progress | None = None) -> Comparison:
        origin, pair = records.Origin.of(values), (values["first"], values["second"])
        chosen = [checked({"method": name})["method"] for name in values["methods"].split(",")]
        needed = tuple(name for name in METHODS if name in (*chosen, *pair))
        estimation = tuple(item for item in estimation_of(values) if item[0] != "method")
        found = records.estimates(origin, estimation, needed, progress=progress)
        shown = {name: found[name] for name in needed if name in chosen}
        return Comparison(records.load(origin), shown, (found[pair[0]][0], found[pair[1]][0]))

    def show(self, values: Values, result: Comparison) -> None:
        look, estimates = look_of(values), result.estimates
        spectrum, info = next(iter(estimates.values()))
        self._record.show(values, result.loaded, info)
        self._title.object = title_of(result.loaded)
        self._grid.show({name: each for name, (each, _) in estimates.items()}, look, {})
        notes = dict.fromkeys(note for _, each in estimates.values() for note in each.notes)
        self._table.object = _statistics(estimates, look) + markup.bullets(notes)
        self._trust.show(
            (result.loaded.origin, estimation_of(values), tuple(estimates)), look, spectrum.xaxisdir
        )
        self._show_spreadings(values["freq"], estimates, look)
        self._show_difference(*result.pair, look, f"{values['first']} minus {values['second']} (m²/Hz/°)")

    def downloads(self, result: Comparison) -> list[Download]:
        spectra = {name: spectrum for name, (spectrum, _) in result.estimates.items()}
        return bundle_downloads(file_stem(result.loaded.origin.label), spectra) + self._record.downloads()

    def _show_spreadings(self, wanted: float | None, estimates: dict[str, Estimate], look: Look) -> None:
        spectrum, info = next(iter(estimates.values()))
        nearness = spectrum.frequency_spectrum if wanted is None else -np.abs(spectrum.freqs - wanted)
        freq = float(spectrum.freqs[nearness.argmax()])
        self._at.object = markup.heading(f"Spreading at {freq:.3g} Hz", f"{seconds(1 / freq)} waves")
        self._frequency.show(spectrum, look, info.diagnostics)
        self._frequency.point_at(freq)
        spreadings = {name: Field.of(each, look).spreading(freq) for name, (each, _) in estimates.items()}
        self._spreading.show_spreadings(spreadings, look)

    def _show_difference(self, first: SpectralMatrix, second: SpectralMatrix, look: Look, label: str) -> None:
        field = Field(first.freqs, Field.of(first, look).values - Field.of(second, look).values)
        scale = Scale.over([field.values], look, signed=True, label=label)
        self._difference.show(field, energy_band([first], look), scale)
        self._scale.object = scale.legend()


def _method_boxes(visitor: Visitor) -> pmui.CheckBoxGroup:
    boxes = pmui.CheckBoxGroup(
        label="Methods", options=list(METHODS), inline=True, size="small", **widgets.WIDE
    )

    def show(text: str) -> None:
        boxes.value = [name for name in METHODS if name in text.upper().split(",")]

    def read(chosen: list[str]) -> str:
        return ",".join(name for name in METHODS if name in chosen)

    return widgets.follow(visitor, "methods", boxes, show, read, "value")


def _statistics(estimates: dict[str, Estimate], look: Look) -> Markup:
    header = ["Method", "Hs", "Tp", "Mean direction", "Peak direction", "Spread", "Misfit", "Run time"]
    rows = [
        [
            name,
            metres(info.hsig),
            seconds(info.tp),
            look.say(info.dm, spectrum.xaxisdir),
            look.say(info.dp, spectrum.xaxisdir),
            degrees(info.dspr),
            markup.quantity(typical_misfit(info.diagnostics) if info.diagnostics else np.nan, "", 2),
            markup.quantity(1000 * info.seconds, " ms", 0 if info.seconds > 0.01 else 1),
        ]
        for name, (spectrum, info) in estimates.items()
    ]
    key = (
        "All the methods share S(f), so Hs and Tp agree. Misfit sets the cross-spectra that an estimate "
        "implies against the measured ones: about 1 or less is sampling noise."
    )
    return markup.table(header, rows) + markup.remark(key)
