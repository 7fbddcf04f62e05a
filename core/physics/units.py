"""The units that columns come in, and their sizes in SI."""

import math
import re
import unicodedata

GRAVITY = 9.80665  # the standard value, by which g and metres of water are defined as units
SEAWATER_DENSITY = 1025.0
STANDARD_ATMOSPHERE_HPA = 1013.25

_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
PASCALS = {"dbar": 1e4, "Pa": 1.0, "hPa": 100.0, "kPa": 1e3, "MPa": 1e6, "mbar": 100.0, "bar": 1e5}
PASCALS |= {"psi": 6894.757, "psia": 6894.757}
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
# By the SI unit of a sensor type.
SIZES = {
    "m": _LENGTHS,
    "m/s": {f"{name}/s": size for name, size in _LENGTHS.items()} | {"knots": 1852 / 3600},
    "m/s²": {f"{name}/s²": size for name, size in _LENGTHS.items()} | {"g": GRAVITY, "mg": GRAVITY / 1000},
    "m/m": {"m/m": 1.0, "deg": math.pi / 180, "rad": 1.0},
}
_SPELLINGS = [
    (r"[\s^*_()\[\]]|\.$", ""),
    (r"met(er|re)s?", "m"),
    (r"milli", "m"),
    (r"centi", "c"),
    (r"deci", "d"),
    (r"kilo", "k"),
    (r"hecto", "h"),
    (r"micro|μ", "u"),
    (r"nano", "n"),
    (r"sec(ond)?s?", "s"),
    (r"per", "/"),
    (r"f(ee|oo)t", "ft"),
    (r"^inch(es)?", "in"),
    (r"pascals?", "pa"),
    (r"bars$", "bar"),
    (r"^([dm])b$", r"\1bar"),
    (r"^(psi|bar)g$", r"\1"),
    (r"(of)?(sea)?(water|h2o)$", ""),
    (r"[.·]?s[-−]1$", "/s"),
    (r"[.·]?s[-−]2$|/s/s$", "/s2"),
    (r"^(degrees?|°)$", "deg"),
    (r"^radians?$", "rad"),
    (r"^(knot|kn|kts?)$", "knots"),
    (r"^(minutes?|mins)$", "min"),
    (r"^(hours?|hrs?)$", "h"),
    (r"^days?$", "d"),
]
_NAMES = {
    unicodedata.normalize("NFKC", name).lower(): name
    for sizes in (*SIZES.values(), PASCALS, SECONDS)
    for name in sizes
}
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")


def unit_name(spelling: str) -> str | None:
    """The name under which a unit is listed here, or None.

    >>> [unit_name(unit) for unit in ("m s-1", "Decibars", "m/s^2", "volts")]
    ['m/s', 'dbar', 'm/s²', None]
    """
    text = unicodedata.normalize("NFKC", spelling[:40]).lower()
    if text not in _NAMES:
        for pattern, replacement in _SPELLINGS:
            text = re.sub(pattern, replacement, text)
    return _NAMES.get(text)


def split_unit(heading: str) -> tuple[str, str]:
    """A column heading's name and the unit written in it.

    >>> split_unit("p (kPa)"), split_unit("heave_cm"), split_unit("u_m_s"), split_unit("eta_1")
    (('p', 'kPa'), ('heave', 'cm'), ('u', 'm/s'), ('eta_1', ''))
    """
    if match := _BRACKETED.fullmatch(heading[:200]):
        return match[1].rstrip("_"), match[2].strip()
    for mark in re.finditer(r"(?<=\w)[_\s,/]+", heading[:200]):
        suffix = re.sub(r"^([cm]?m)(_s|ps)(2?)$", r"\1/s\3", heading[mark.end() :])
        if suffix not in ("in", "min", "d", "h") and unit_name(suffix):
            return heading[: mark.start()], suffix
    return heading, ""
