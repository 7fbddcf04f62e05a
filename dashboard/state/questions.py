"""The numbers that a lesson can ask for, and whether a student's answer is near enough."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.dashboard.state.experiment import Recovery
from seaspec.dashboard.state.fields import number_or_text
from seaspec.dashboard.state.studies import Partitioned, Published
from seaspec.estimation.transfer import transfer_functions
from seaspec.model.instrument import beams
from seaspec.physics.conventions import turn
from seaspec.physics.dispersion import GRAVITY, wavenumber

BEARING = "° (from)"  # a unit in which 359 is close to 1
PHASE = "° of phase"  # and another


class Quantity(NamedTuple):
    """An answer is right within `share` of the value, or within `margin` of it in its own unit."""

    unit: str
    value: Callable[[Any], float]
    share: float = 0.05
    margin: float = 0.0
    study: str = ""  # the one that it needs


class Mark(NamedTuple):
    """What the page says to an answer."""

    is_right: bool
    remark: str


class Question(NamedTuple):
    """One of a lesson's questions. `ask` and `hint` are HTML."""

    ask: str
    hint: str
    quantity: Quantity

    def mark(self, typed: str, found: Recovery) -> Mark:
        """Check an answer against the settings that gave `found`."""
        unit, value_of, share, margin, _ = self.quantity
        symbol = unit.split(" ")[0]
        answer = _number(typed.strip().removesuffix(symbol).removesuffix(symbol.replace("²", "2")))
        if not math.isfinite(answer):
            return Mark(False, "Type just a number, such as 2.5.")
        value = float(value_of(found))
        if not math.isfinite(value):
            return Mark(False, "These settings give no such number. Change them, and try again.")
        error = turn(value, answer) if unit in (BEARING, PHASE) else answer - value
        if abs(error) <= max(share * abs(value), margin):
            return Mark(True, f"Right: these settings give {_written(value, margin)}{_spaced(symbol)}.")
        return Mark(False, f"Too {'high' if error > 0 else 'low'} for these settings.")


def _number(typed: str) -> float:
    """A number or a fraction, such as 2/256. Anything else is NaN."""
    above, slash, below = typed.partition("/")
    top, bottom = number_or_text(above), number_or_text(below) if slash else 1.0
    return math.nan if isinstance(top, str) or isinstance(bottom, str) or not bottom else top / bottom


def _written(value: float, margin: float) -> str:
    """Three figures, but none far finer than the margin."""
    if margin:
        value = round(value, 1 - math.floor(math.log10(margin))) + 0.0
    return f"{float(f'{value:.3g}'):g}"


def _spaced(symbol: str) -> str:
    return symbol if symbol in ("", "°") else f" {symbol}"


def wavelength(found: Recovery) -> float:
    """That of the true peak period, in metres."""
    return float(2 * np.pi / wavenumber(2 * np.pi / found.true.tp, found.experiment.depth))


def spacings(found: Recovery) -> Array:
    """Horizontal distances between sensors that stand apart, or an ADCP's cells; NaN if there are none."""
    cells = beams(found.record)
    x, y = found.record.layout[:2, cells] if cells.any() else found.record.layout[:2]
    distances = np.hypot(x - x[:, None], y - y[:, None])
    return distances[distances > 0] if distances.any() else np.array([np.nan])


def harmonic(spreading: Array, dirs: Array, order: int) -> float:
    """rₙ, the length of the mean of exp(inθ)."""
    return float(abs(np.average(np.exp(1j * order * np.radians(dirs)), weights=spreading)))


def segment_length(found: Recovery) -> int:
    """In samples, as given or as chosen."""
    return int(found.first[0].attrs["nfft"])


def _transfer(found: Recovery) -> Array:
    """H[sensor, dir] at the true peak."""
    return transfer_functions(found.record, np.array([1 / found.true.tp]), found.dirs)[0]


def _lag(found: Recovery) -> float:
    first, *others = _transfer(found)
    return np.angle(others[0] * first.conj() @ found.true_spreading, deg=True) if others else math.nan


def _aliasing_period(found: Recovery) -> float:
    k = np.pi / spacings(found).min()
    return 2 * np.pi / np.sqrt(GRAVITY * k * np.tanh(k * found.experiment.depth))


def _published_spread(found: Published) -> float:
    moments = found.moments
    r1 = np.hypot(moments.a1, moments.b1)[0, moments.density.argmax()]
    return np.degrees(np.sqrt(2 * max(1 - r1, 0)))


def _first_share(found: Partitioned) -> float:
    return 100 * found.partitions[0].share


# By the names that a lesson's front matter gives them. A margin allows for reading a figure.
QUANTITIES = {
    "variance": Quantity("m²", lambda found: (found.true.hsig / 4) ** 2),
    "hs": Quantity("m", lambda found: found.true.hsig),
    "mean_direction": Quantity(BEARING, lambda found: found.true.dm, 0, 5),
    "spread": Quantity("°", lambda found: found.true.dspr, 0, 2),
    "wavelength": Quantity("m", wavelength),
    "resolution": Quantity("Hz", lambda found: found.record.fs / segment_length(found)),
    "segments": Quantity("", lambda found: 2 * len(found.record.data) // segment_length(found) - 1, 0.03, 1),
    "gain": Quantity("%", lambda found: 100 * np.abs(_transfer(found)[-1]).max(), 0, 3),
    "lag": Quantity(PHASE, _lag, 0.05, 6),
    "r1": Quantity("", lambda found: harmonic(found.true_spreading, found.dirs, 1), 0, 0.05),
    "estimated_direction": Quantity(BEARING, lambda found: found.first[1].dm, 0, 5),
    "spread_ratio": Quantity("times", lambda found: found.first[1].dspr / found.true.dspr, 0.08),
    "aperture": Quantity("m", lambda found: spacings(found).max()),
    "aliasing_period": Quantity("s", _aliasing_period),
    "reflected_energy": Quantity("%", lambda found: 100 * found.kr**2, 0.05, 1, "wall"),
    "node": Quantity("m", lambda found: wavelength(found) / 4, 0.1, study="wall"),
    "published_spread": Quantity("°", _published_spread, 0, 1.5, "published"),
    "first_share": Quantity("%", _first_share, 0, 2, "partitions"),
}
