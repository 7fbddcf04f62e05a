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

    Attributes
    ----------
    value : float
        The estimate. An interval that allows for a method's bias may not hold it.
    low, high : float
        The ends. For a direction the interval runs clockwise from `low` to `high`, through north if `low` is
        the greater; 0 to 360 is any direction.

    Examples
    --------
    Whether an interval through north holds a bearing:

    >>> direction = Interval(2.0, 355.0, 9.0)
    >>> (358 - direction.low) % 360 <= (direction.high - direction.low) % 360
    True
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

    Examples
    --------
    Two seas of one period that cross:

    >>> from seaspec import EstimationParameters, InstrumentData, WaveSystem, dirspec, makesea
    >>> buoy = InstrumentData(None, [[0] * 3, [0] * 3, [50] * 3], ["elev", "dspx", "dspy"], depth=50, fs=2)
    >>> sea = [WaveSystem(2, 10, 300, s=40), WaveSystem(1.5, 10, 200, s=40)]
    >>> _, record = makesea(sea, instrument=buoy, ndat=4096, noise=0.01, seed=1)
    >>> _, info = dirspec(record, EstimationParameters("JOINT"))
    >>> higher, lower = info.systems
    >>> abs(higher.direction.value - 300) < 10, abs(lower.direction.value - 200) < 10
    (True, True)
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
    """How far an estimate can be trusted, at each frequency analysed, whatever the output grid.

    Arrays hold one value a frequency, and NaN where it does not apply.

    Attributes
    ----------
    freqs : ndarray
        The frequencies in Hz.
    density : ndarray
        S(f) in m²/Hz. `lower` and `upper` give its 90 % confidence band.
    dof : ndarray
        The degrees of freedom of S(f).
    a1, b1, a2, b2 : ndarray
        Fourier moments of the estimated spreading, in axis angles.
    misfit : ndarray
        Measured against implied cross-spectra. About 1 or less is sampling noise.
    order : ndarray
        EMEP's number of harmonics.
    prior_weight : ndarray
        BDM's weight on smoothness.
    converged : ndarray of bool
        False where a fit failed; a note says what stands in.
    check_ratio : ndarray
        Horizontal over vertical amplitude, relative to linear theory.
    sensors_used : ndarray of bool
        By frequency and sensor: true where a sensor was within its cut-offs.
    excluded : list of ExcludedBand
        The frequencies left out, each with `fmin`, `fmax` and `reason`.

    Examples
    --------
    >>> from seaspec import InstrumentData, WaveSystem, dirspec, makesea
    >>> buoy = InstrumentData(None, [[0] * 3, [0] * 3, [50] * 3], ["elev", "dspx", "dspy"], depth=50, fs=2)
    >>> _, record = makesea(WaveSystem(2, 10, 270), instrument=buoy, ndat=4096, seed=1)
    >>> found = dirspec(record)[1].diagnostics
    >>> peak = found.density.argmax()
    >>> bool(found.lower[peak] < found.density[peak] < found.upper[peak]), round(found.dof[peak])
    (True, 29)
    """

    freqs: Array
    density: Array
    dof: Array
    a1: Array
    b1: Array
    a2: Array
    b2: Array
    misfit: Array
    order: Array
    prior_weight: Array
    converged: Array
    check_ratio: Array
    sensors_used: Array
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
    """The statistics of a spectrum and, for an estimate, how it came about.

    Bearings are where waves come from, in degrees clockwise from north. NaN means that there is none.

    Attributes
    ----------
    hsig : float
        Significant wave height 4√m₀ in metres.
    tp : float
        The period of the highest bin of S(f), in seconds.
    tm01 : float
        Mean period m₀/m₁ in seconds.
    tm02 : float
        Zero-crossing period √(m₀/m₂) in seconds.
    dspr : float
        Directional spread √(2(1 − r₁)) in degrees.
    dp : float
        The bearing with most energy, after summing over frequency.
    dtp : float
        The bearing with most energy at the peak frequency.
    dpm : float
        The mean bearing at the peak frequency.
    dm : float
        The mean bearing.
    dp_axis, dtp_axis : float
        `dp` and `dtp` as DIWASP's axis angles, in (−180, 180].
    params : EstimationParameters or None
        The settings really used. None if the spectrum is no estimate.
    notes : list of str
        Every repair, cut-off and doubt.
    diagnostics : Diagnostics or None
        How far the estimate can be trusted at each frequency.
    record : CheckedRecord or None
        The samples analysed, and their faults.
    seconds : float
        The time that the method itself took.
    systems : tuple of FittedSystem
        The wave systems that JOINT found, highest first. No other method reports any.

    Examples
    --------
    >>> from seaspec import InstrumentData, WaveSystem, dirspec, makesea
    >>> buoy = InstrumentData(None, [[0] * 3, [0] * 3, [50] * 3], ["elev", "dspx", "dspy"], depth=50, fs=2)
    >>> _, record = makesea(WaveSystem(2, 10, 270), instrument=buoy, ndat=4096, seed=1)
    >>> _, info = dirspec(record)
    >>> round(info.hsig), round(info.tp), round(info.dm, -1), info.params.nfft
    (2, 10, 270.0, 512)
    """

    hsig: float
    tp: float
    tm01: float
    tm02: float
    dspr: float
    dp: float
    dtp: float
    dpm: float
    dm: float
    dp_axis: float
    dtp_axis: float
    params: Any = field(default=None, repr=False)
    notes: list[str] = field(default_factory=list)
    diagnostics: Diagnostics | None = field(default=None, repr=False)
    record: CheckedRecord | None = field(default=None, repr=False)
    seconds: float = field(default=0.0, repr=False)
    systems: tuple[FittedSystem, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The statistics, the notes and any wave systems as plain values fit for JSON; NaN becomes None."""
        numbers = {name: getattr(self, name) for name in STATISTICS}
        plain = {name: None if math.isnan(value) else value for name, value in numbers.items()}
        plain["notes"] = list(self.notes)
        if self.systems:
            plain["systems"] = [system.as_dict() for system in self.systems]
        return plain
