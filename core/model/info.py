"""What is reported about a spectrum: its statistics and, for an estimate, how it came about."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from seaspec.arrays import Array
from seaspec.model.faults import CheckedRecord

STATISTICS = ("hsig", "tp", "tm01", "tm02", "dspr", "dp", "dtp", "dpm", "dm", "dp_axis", "dtp_axis")
CONFIDENCE = 0.9  # of every interval reported


class ExcludedBand(NamedTuple):
    """Frequencies in Hz that were left out, and why."""

    fmin: float
    fmax: float
    reason: str


class Interval(NamedTuple):
    """An estimate, and where the true value lies with 90 % confidence. NaN where there is none.

    An interval that allows for a method's bias may not hold the estimate. For a direction it runs
    clockwise from `low` to `high`, through north if `low` is the greater; 0 to 360 is any direction.
    """

    value: float
    low: float
    high: float


class FittedSystem(NamedTuple):
    """One swell or wind sea that JOINT found.

    Attributes
    ----------
    hs : Interval
        Significant wave height in metres, within the band analysed.
    tp : Interval
        Peak period in seconds.
    direction : Interval
        The mean bearing that the waves come from, in degrees.
    spread : Interval
        Directional spread √(2(1 − r₁)) in degrees.
    twin : float or None
        The other bearing that fits as well, where the layout cannot tell two apart.
    """

    hs: Interval
    tp: Interval
    direction: Interval
    spread: Interval
    twin: float | None = None

    def as_dict(self) -> dict[str, Any]:
        """Plain values fit for JSON: `value`, `low` and `high` of each quantity, and `twin`."""
        return {
            name: entry._asdict() if isinstance(entry, Interval) else entry
            for name, entry in self._asdict().items()
        }

    def __str__(self) -> str:
        direction = "{:.0f}° ({:.0f} to {:.0f})".format(*self.direction)
        if self.twin is not None:
            direction += f" or {self.twin:.0f}°"
        hs = "{:.3g} m ({:.3g} to {:.3g})".format(*self.hs)
        tp = "{:.3g} s ({:.3g} to {:.3g})".format(*self.tp)
        spread = "{:.0f}° ({:.0f} to {:.0f})".format(*self.spread)
        return f"Hs {hs}, Tp {tp}, from {direction}, spread {spread}"


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """One value for each frequency analysed, whatever the output grid. NaN where it does not apply."""

    freqs: Array  # Hz
    density: Array  # S(f), m²/Hz
    dof: Array  # degrees of freedom of S(f)
    a1: Array  # Fourier moments of the estimated spreading, in axis angles
    b1: Array
    a2: Array
    b2: Array
    misfit: Array  # measured against implied cross-spectra; about 1 or less is sampling noise
    order: Array  # EMEP's number of harmonics
    prior_weight: Array  # BDM's weight on smoothness
    converged: Array  # false where a fit failed and a note says what stands in
    check_ratio: Array  # horizontal over vertical amplitude, relative to linear theory
    sensors_used: Array  # (freq, sensor): true where a sensor was within its cut-offs
    excluded: list[ExcludedBand]

    @cached_property
    def lower(self) -> Array:
        """The lower end of the 90 % confidence band of S(f)."""
        return self._band_edge(exceeded=(1 - CONFIDENCE) / 2)

    @cached_property
    def upper(self) -> Array:
        """The upper end of the 90 % confidence band of S(f)."""
        return self._band_edge(exceeded=(1 + CONFIDENCE) / 2)

    def _band_edge(self, exceeded: float) -> Array:
        """S(f)·dof over the χ² value that is exceeded with this probability."""
        from scipy.special import chdtri  # a third of a second to import, which most runs never need

        return self.density * self.dof / chdtri(self.dof, exceeded)


@dataclass(frozen=True, eq=False)
class Info:
    """Statistics of a spectrum. Bearings are where waves come from; NaN means that there is none."""

    hsig: float  # significant wave height 4√m₀, m
    tp: float  # period of the highest bin of S(f), s
    tm01: float  # mean period m₀/m₁, s
    tm02: float  # zero-crossing period √(m₀/m₂), s
    dspr: float  # directional spread, degrees
    dp: float  # highest direction after summing over frequency
    dtp: float  # highest direction at the peak frequency
    dpm: float  # mean direction at the peak frequency
    dm: float  # mean direction
    dp_axis: float  # dp and dtp as DIWASP's axis angles, in (−180, 180]
    dtp_axis: float
    params: Any = field(default=None, repr=False)  # the EstimationParameters really used; None if no estimate
    notes: list[str] = field(default_factory=list)  # every repair, cut-off and doubt
    diagnostics: Diagnostics | None = field(default=None, repr=False)
    record: CheckedRecord | None = field(default=None, repr=False)  # the samples analysed, and their faults
    seconds: float = field(default=0.0, repr=False)  # time that the method itself took
    systems: tuple[FittedSystem, ...] = ()  # what JOINT found, highest first; no other method reports any

    def as_dict(self) -> dict[str, Any]:
        """The statistics, the notes and any wave systems as plain values fit for JSON; NaN becomes None."""
        numbers = {name: getattr(self, name) for name in STATISTICS}
        plain = {name: None if math.isnan(value) else value for name, value in numbers.items()}
        plain["notes"] = list(self.notes)
        if self.systems:
            plain["systems"] = [system.as_dict() for system in self.systems]
        return plain
