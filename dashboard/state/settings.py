"""Everything that a visitor can choose, declared once for the widgets, the address bar and shared links.

The names and defaults are a stored format: an address leaves out whatever has its default.
"""

import tomllib
from collections.abc import Mapping
from typing import Any

import param

from seaspec import assets
from seaspec.dashboard.plots.look import COLOURS, DIRECTIONS, KINDS, RADII, Look
from seaspec.dashboard.state.fields import MethodList, choice, optional, text
from seaspec.dashboard.state.scene import Scene, SystemSettings, system_names
from seaspec.estimation.methods import METHODS, default_methods
from seaspec.estimation.parameter_types import Integer
from seaspec.estimation.parameters import EstimationParameters
from seaspec.limits import MAX_SENSORS

Values = Mapping[str, Any]  # settings by their names in an address
SCENES = tomllib.loads(assets.text("scenes.toml"))
EXAMPLES = {key: scene["label"] for key, scene in SCENES["example"].items()}
PAGES = {name: name.capitalize() for name in ("analyse", "compare", "sandbox", "learn", "spectra")}
TABS = {
    "side": "Side by side",
    "spreading": "Spreading",
    "difference": "Difference",
    "fit": "Fit",
    "verdict": "Verdict",
    "score": "Score",
}
UPLOAD = "upload"
METHOD_LABELS = {"JOINT": "JOINT (ours, unpublished)"}  # where a method is offered
DATA = ("record_files", "spectra_files", "given")  # never in an address


class DisplaySettings(param.Parameterized):
    """Which page is open, and how it is drawn."""

    page = choice(PAGES, label="Pages")
    theme = choice({"default": "Light", "dark": "Dark"})
    directions = choice(DIRECTIONS, label="Directions", doc="Every plot and number follows this.")
    plot = choice(KINDS, label="Plot", doc="How the spectrum is drawn.")
    radius = choice(RADII, label="Radius", doc="What the distance from the centre means.")
    colour = choice(COLOURS, label="Colour", doc="Logarithmic shows weak waves beside strong ones.")


class RecordSettings(param.Parameterized):
    """The record that Analyse and Compare work on."""

    example = choice(
        EXAMPLES | {"sandbox": "The Sandbox's sea", UPLOAD: "Your upload"},
        label="Record",
        doc="The examples are simulated.",
    )
    depth = optional("Water depth (m)", "Replaces the depth in the file or its setup.", (0.01, 12_000))
    declination = optional("Declination (° east)", "If the buoy's bearings are magnetic.", (-180, 180))
    window = text(label="Window", doc="Cut the upload into records this long, such as 30min.")
    record = text(label="Record of the series", doc="Its start in UTC or, with no dates, its number.")
    record_files: Any = param.Parameter(doc="The uploaded Files.")
    given: Any = param.Parameter(doc="In a notebook, the Origin of the record that is explored.")


class CompareSettings(param.Parameterized):
    """What Compare shows."""

    methods: Any = MethodList(default=default_methods(), objects=list(METHODS), label="Methods")
    tab = choice(TABS, label="Views")
    freq = optional("Frequency (Hz)", "Or click on S(f). Automatic is the peak.", (0, 1e5))
    first = choice(list(METHODS), "EMEP", label="This method")
    second = choice(list(METHODS), "EMLM", label="Minus this one")
    sensor: Any = Integer(1, bounds=(1, MAX_SENSORS), label="Sensor")
    against: Any = Integer(2, bounds=(1, MAX_SENSORS), label="Against")


class LearnSettings(param.Parameterized):
    """The open lesson, and its controls as text: empty until they are moved."""

    lesson = text(label="Lesson")
    knob1 = text()
    knob2 = text()


class SpectraSettings(param.Parameterized):
    """What Spectra shows."""

    spectra = choice(
        {"typed": "Typed partitions", "storm": "A simulated storm", UPLOAD: "Your upload"},
        label="Show",
        doc="Partitions are rebuilt as JONSWAP × Donelan.",
    )
    partitions = text(
        "2.0, 13, 280\n1.5, 6.5, 190",
        label="Partitions",
        doc="One a line: Hs (m), Tp (s), coming from (°), and optionally spread (°). Up to six. "
        "It redraws as you type.",
    )
    time: Any = Integer(1, bounds=(1, 10**7), label="Time")
    site: Any = Integer(1, bounds=(1, 10**7), label="Site")
    lat = optional("Latitude (°N)", "The nearest grid point is read.", (-90, 90))
    lon = optional("Longitude (°E)", "From −180 to 180, or 0 to 360.", (-180, 360))
    spectra_files: Any = param.Parameter(doc="The uploaded Files.")


class Settings(param.Parameterized):
    """All of a visitor's settings, in groups.

    Parameters
    ----------
    **values
        Settings by their names in an address.

    Examples
    --------
    >>> settings = Settings(method="bdm", from2=45)
    >>> settings.estimation.method, settings.scene.waves[1].direction
    ('BDM', 45.0)
    """

    changed = param.Event(doc="Fires once for each change, of one setting or of several together.")

    def __init__(self, **values: Any) -> None:
        super().__init__()
        self.display = DisplaySettings()
        self.record = RecordSettings()
        self.compare = CompareSettings()
        self.scene = Scene()
        self.learn = LearnSettings()
        self.spectra = SpectraSettings()
        self.estimation = EstimationParameters()
        groups = (
            self.display,
            self.record,
            self.compare,
            self.scene,
            self.learn,
            self.spectra,
            self.estimation,
        )
        self.places: dict[str, tuple[Any, str]] = {
            name: (group, name) for group in groups for name in group.param if name != "name"
        }
        for number, system in enumerate(self.scene.waves, 1):
            self.places |= {name: (system, own) for name, own in system_names(number).items()}
        self._updating = False
        self._assign(values)

    def __getitem__(self, name: str) -> Any:
        return getattr(*self.places[name])

    def watch(self) -> "Settings":
        """Start firing `changed`. The copies that jobs work on have no need to."""
        for group in {id(group): group for group, _ in self.places.values()}.values():
            group.param.watch(self._announce, list(group.param))
        return self

    def update(self, **changes: Any) -> None:
        """Change several settings: all of them or, with an InputError, none."""
        changes = checked(changes)
        self._updating = True
        try:
            self._assign(changes)
        finally:
            self._updating = False
        self._announce()

    def as_dict(self) -> dict[str, Any]:
        """Every setting by its name in an address."""
        return {name: getattr(*place) for name, place in self.places.items()}

    @property
    def look(self) -> Look:
        """How to draw."""
        display = self.display
        return Look(display.directions, display.radius, display.colour, display.theme == "dark")

    def _assign(self, values: Values) -> None:
        for name, value in values.items():
            if value != getattr(*self.places[name]):
                setattr(*self.places[name], value)

    def _announce(self, *_: Any) -> None:
        if not self._updating:
            self.param.trigger("changed")


DEFAULTS = Settings().as_dict()
DECLARED = {name: group.param[own] for name, (group, own) in Settings().places.items() if name not in DATA}
SANDBOX = tuple(
    name for name, declared in DECLARED.items() if isinstance(declared.owner, Scene | SystemSettings)
)


def checked(changes: Values) -> dict[str, Any]:
    """The changes, tidied; or an InputError that names the first bad one."""
    scratch = Settings(**changes)
    return {name: getattr(*scratch.places[name]) for name in changes}
