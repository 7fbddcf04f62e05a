"""Everything that a visitor can choose, declared once for the widgets, the address bar and shared links.

The names and defaults are a stored format: a link leaves out whatever has its default.
"""

import tomllib
from collections.abc import Mapping
from typing import Any

import param

from seaspec import assets
from seaspec.dashboard.plots.look import COLOURS, DIRECTIONS, KINDS, RADII, Look
from seaspec.dashboard.state.fields import Text, choice, from_text
from seaspec.errors import InputError
from seaspec.estimation.methods import METHODS
from seaspec.estimation.parameter_types import Integer, Number
from seaspec.estimation.parameters import SETTINGS, EstimationParameters
from seaspec.synthesis.instruments import INSTRUMENTS
from seaspec.synthesis.shapes import SHAPES, SPREADINGS

Values = Mapping[str, Any]  # a value for every setting
SCENES = tomllib.loads(assets.text("scenes.toml"))
PAGES = {name: name.capitalize() for name in ("analyse", "compare", "sandbox", "learn", "spectra")}
UPLOAD, CUSTOM = "upload", "custom"
EXAMPLES = {key: scene["label"] for key, scene in SCENES["example"].items()}
MOST_SYSTEMS = 6


def _same(keys: Any) -> dict[str, str]:
    return {key: key for key in keys}


def _auto(label: str, doc: str, low: float, high: float) -> Any:
    return Number(None, bounds=(low, high), label=label, doc=doc)


def _system(hs: float, tp: float, bearing: float, s: float) -> dict[str, Any]:
    return {
        "hs": Number(
            hs,
            bounds=(0.01, 15),
            softbounds=(0.1, 8),
            step=0.1,
            label="Height Hs (m)",
            doc="The significant wave height of this system alone.",
        ),
        "tp": Number(
            tp,
            bounds=(0.5, 30),
            softbounds=(2, 20),
            step=0.5,
            label="Period Tp (s)",
            doc="The period at which this system has most energy.",
        ),
        "from": Number(
            bearing,
            bounds=(0, 360),
            softbounds=(0, 360),
            step=5,
            label="Coming from (°)",
            doc="The compass bearing that these waves come from.",
        ),
        "s": Number(
            s,
            bounds=(0, 1000),
            softbounds=(1, 100),
            step=1,
            label="Narrowness s",
            doc="About 10 for a wind sea, 75 for a swell. Donelan spreading sets its own.",
        ),
        "shape": choice(
            _same(SHAPES), "JONSWAP", label="Shape", doc="How energy is shared among frequencies."
        ),
        "gamma": Number(
            3.3,
            bounds=(1, 20),
            softbounds=(1, 10),
            step=0.1,
            label="Peakedness γ",
            doc="How sharp the peak is. Pierson-Moskowitz has none.",
        ),
        "spreading": choice(
            _same(SPREADINGS), "Mitsuyasu", label="Spreading", doc="How energy is shared among directions."
        ),
    }


_STARTS = [
    (1.5, 9, 300, 30),
    (1.3, 8.5, 210, 30),
    (1, 14, 120, 75),
    (1, 5, 30, 10),
    (1, 11, 165, 40),
    (1, 7, 75, 15),
]
SYSTEM_KEYS = tuple(_system(*_STARTS[0]))

_LOOK = {
    "theme": choice({"default": "Light", "dark": "Dark"}),
    "directions": choice(DIRECTIONS, label="Directions", doc="Every plot and number follows this."),
    "plot": choice(KINDS, label="Plot", doc="How the spectrum is drawn."),
    "radius": choice(RADII, label="Radius", doc="What the distance from the centre means."),
    "colour": choice(COLOURS, label="Colour", doc="Logarithmic shows weak waves beside strong ones."),
}
_RECORD = {
    "example": choice(
        EXAMPLES | {"sandbox": "The Sandbox's sea", UPLOAD: "Your upload"},
        label="Record",
        doc="The examples are simulated.",
    ),
    "depth": _auto("Water depth (m)", "Replaces the depth in the file or its setup.", 0.01, 12_000),
    "window": Text("", label="Window", doc="Cut the upload into records this long, such as 30min."),
    "record": Text("", label="Record of the series", doc="Its start in UTC or, with no dates, its number."),
}
_COMPARE = {
    "methods": Text(",".join(METHODS), regex=r"[A-Za-z0-9_]+(,[A-Za-z0-9_]+){0,9}", label="Methods"),
    "freq": _auto("Frequency (Hz)", "Or click on S(f). Automatic is the peak.", 0, 1e5),
    "first": choice(_same(METHODS), "EMEP", label="This method"),
    "second": choice(_same(METHODS), "EMLM", label="Minus this one"),
}
_SANDBOX = {
    "systems": Integer(2, bounds=(1, MOST_SYSTEMS), label="Wave systems"),
    **{f"{key}{n}": field for n, start in enumerate(_STARTS, 1) for key, field in _system(*start).items()},
    "instrument": choice(
        INSTRUMENTS | {CUSTOM: "Your own layout"}, label="Instrument", doc="Edit its sensors below the plots."
    ),
    "sensors": Text("elev,0,0,surface", label="Sensors", doc="type,x,y,z for each, with ; between."),
    "size": Number(
        1,
        bounds=(0.01, 50),
        softbounds=(0.1, 12),
        step=0.1,
        label="Array size (×)",
        doc="Stretches the distances between the sensors.",
    ),
    "water": Number(
        12,
        bounds=(0.1, 12_000),
        softbounds=(2, 60),
        step=1,
        label="Water depth (m)",
        doc="From the bed to the mean surface.",
    ),
    "fs": Number(
        2,
        bounds=(0.2, 100),
        softbounds=(0.5, 8),
        step=0.5,
        label="Sample rate (Hz)",
        doc="Only waves under half this frequency can be seen.",
    ),
    "minutes": Number(
        30,
        bounds=(0.5, 240),
        softbounds=(2, 120),
        step=1,
        label="Duration (min)",
        doc="A longer record gives a steadier estimate.",
    ),
    "noise": Number(
        1,
        bounds=(0, 100),
        softbounds=(0, 30),
        step=0.5,
        label="Noise (%)",
        doc="White noise, as a share of each channel's variance.",
    ),
    "seed": Integer(1, bounds=(0, 2**32), label="Seed", doc="The same seed gives the same waves."),
    "segment": Integer(
        None,
        bounds=EstimationParameters.param.nfft.bounds,
        label=EstimationParameters.param.nfft.label,
        doc=EstimationParameters.param.nfft.doc,
    ),
    "probe": _auto("Frequency (Hz)", "Or click on S(f). Automatic is the peak.", 0, 50),
}
_LEARN = {"lesson": Text("", label="Lesson"), "knob1": Text(""), "knob2": Text("")}
_SPECTRA = {
    "spectra": choice(
        {"typed": "Typed partitions", "storm": "A simulated storm", UPLOAD: "Your upload"},
        label="Show",
        doc="Partitions are rebuilt as JONSWAP × Donelan.",
    ),
    "partitions": Text(
        "2.0, 13, 280\n1.5, 6.5, 190",
        label="Partitions",
        doc="One a line: Hs (m), Tp (s), coming from (°), and optionally spread (°). Up to six.",
    ),
    "time": Integer(1, bounds=(1, 10**7), label="Time"),
    "site": Integer(1, bounds=(1, 10**7), label="Site"),
    "lat": _auto("Latitude (°N)", "The nearest grid point is read.", -90, 90),
    "lon": _auto("Longitude (°E)", "From −180 to 180, or 0 to 360.", -180, 360),
}
# The uploads are Files. They are never in an address.
_UPLOADS = {"record_files": param.Parameter(None), "spectra_files": param.Parameter(None)}

_DECLARED = {"page": choice(PAGES)} | _LOOK | _RECORD | _COMPARE | _SANDBOX | _LEARN | _SPECTRA
Settings: Any = param.parameterized_class("Settings", _DECLARED | _UPLOADS, EstimationParameters)

NAMES = (*_DECLARED, *SETTINGS)  # of all that can be written as text
LOOK, SANDBOX, LEARN = tuple(_LOOK), tuple(_SANDBOX), tuple(_LEARN)
RECORD = (*_RECORD, "record_files", *SANDBOX, *SETTINGS)
COMPARE, SPECTRA = tuple(_COMPARE), (*_SPECTRA, "spectra_files")


DEFAULTS = {name: getattr(Settings(), name) for name in (*NAMES, *_UPLOADS)}


def checked(changes: Values) -> dict[str, Any]:
    """The changes, tidied; or an InputError that names the first bad one."""
    scratch = Settings(**changes)
    return {name: getattr(scratch, name) for name in changes}


def typed(name: str, text: str) -> Any:
    """The value that was typed into a control; or an InputError that names the control by its label."""
    try:
        return checked({name: from_text(Settings.param[name], text)})[name]
    except InputError as error:
        raise InputError(str(error).replace(name, Settings.param[name].label, 1)) from None


def look_of(values: Values) -> Look:
    """How to draw."""
    return Look(values["directions"], values["radius"], values["colour"], values["theme"] == "dark")


def estimation_of(values: Values) -> tuple[tuple[str, Any], ...]:
    """The estimation settings that are not at their defaults, in a form that can be a key."""
    return tuple((name, values[name]) for name, default in SETTINGS.items() if values[name] != default)
