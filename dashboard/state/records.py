"""The record that Analyse and Compare work on, and its estimates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.assessment.assess import assess, check_setup
from seaspec.assessment.verdict import Assessment
from seaspec.dashboard import memory
from seaspec.dashboard.cache import shared
from seaspec.dashboard.state.experiment import Experiment, simulate
from seaspec.dashboard.state.files import Files, room_to_read
from seaspec.dashboard.state.refresher import Result
from seaspec.dashboard.state.settings import EXAMPLES, SCENES, UPLOAD, Settings
from seaspec.errors import InputError
from seaspec.estimation.dirspec import Estimate, compare
from seaspec.estimation.gains import shares
from seaspec.estimation.parameters import EstimationParameters
from seaspec.estimation.preparation import analyse
from seaspec.io.records import read_instrument
from seaspec.model.instrument import InstrumentData
from seaspec.model.partitioning import FoundSystem, wave_systems
from seaspec.progress import Progress
from seaspec.series import record_at, survey
from seaspec.series.browse import first_record
from seaspec.series.cuts import Cut
from seaspec.series.deployment import Deployment
from seaspec.series.run import running_series
from seaspec.series.windows import windowing

if TYPE_CHECKING:
    import xarray as xr

Estimation = tuple[tuple[str, Any], ...]
MOST_RECORDS = 2_000  # of a series in the dashboard
MOST_SERIES_CELLS = 60_000_000  # times × frequencies × directions
SHORTEST_WINDOW = 30  # s
TOO_LONG = (
    f"This series is too large for the dashboard, which stops at {MOST_RECORDS:,} records or "
    f"{MOST_SERIES_CELLS:,} values. Use a longer window or fewer directions, or run seaspec estimate."
)
NOT_IN_ADDRESS = (
    "An upload is never in the address. Upload the file again, or use Share for a link that holds it."
)


@dataclass(frozen=True)
class Origin:
    """Where a record comes from: a simulation, uploaded files, or a notebook."""

    label: str
    experiment: Experiment | None = None
    files: Files | None = None
    depth: float | None = None
    window: str | None = None
    record: str = ""  # which one of a series; for a notebook's record, what tells it from others
    given: InstrumentData | None = field(default=None, compare=False)

    @classmethod
    def of(cls, settings: Settings) -> "Origin":
        """From the settings."""
        chosen = settings.record
        if chosen.given:
            return chosen.given
        if chosen.example in EXAMPLES:
            return cls(EXAMPLES[chosen.example], _example(chosen.example))
        if chosen.example != UPLOAD:
            return cls("The Sandbox's sea", Experiment.of(settings.scene))
        if not (files := chosen.record_files):
            raise InputError(NOT_IN_ADDRESS)
        return cls(files.label, None, files, chosen.depth, chosen.window.strip() or None, chosen.record)

    @property
    def key(self) -> tuple[Any, ...]:
        """Stands for it in the cache, without keeping the upload alive."""
        return self.experiment, self.files and self.files.key, self.depth, self.window, self.record

    @property
    def whole(self) -> "Origin":
        """The series that this record is one of."""
        return replace(self, record="")

    @property
    def reading(self) -> dict[str, Any]:
        """The arguments with which the files are read."""
        assert self.files
        return {"setup": self.files.setup or None, "depth": self.depth}


@cache
def _example(key: str) -> Experiment:
    return Experiment.of(Settings(**SCENES["example"][key]["settings"]).scene)


@dataclass(frozen=True, eq=False)
class Loaded:
    """A record, and whether there are more like it."""

    origin: Origin
    instrument: InstrumentData
    is_series: bool = False
    window: str | None = None  # as given, or as chosen for a long record


@dataclass(frozen=True, eq=False)
class RecordResult(Result):
    """What the pages that work on a record have in common."""

    loaded: Loaded
    used: EstimationParameters  # with what was chosen from the data filled in
    detail: str  # ends the title


def load(origin: Origin) -> Loaded:
    """Simulate or read the record."""
    if origin.given:
        return Loaded(origin, origin.given)
    if origin.experiment:
        return Loaded(origin, simulate(origin.experiment)[1])
    is_series, window = _survey(origin.whole)
    return Loaded(origin, _read(origin if is_series else origin.whole), is_series, window)


@shared
def _survey(origin: Origin) -> tuple[bool, str | None]:
    assert origin.files
    if (size := windowing(origin.window)) and size.length < SHORTEST_WINDOW:
        raise InputError(f"The window must be at least {SHORTEST_WINDOW} s here. Give one such as 30min.")
    if origin.window:
        return True, origin.window
    with room_to_read(origin.files.uploads):
        return survey(list(origin.files.uploads), **origin.reading)


@shared
def _read(origin: Origin) -> InstrumentData:
    assert origin.files
    uploads = list(origin.files.uploads)
    is_series, window = _survey(origin.whole)
    with room_to_read(uploads):
        if not is_series:
            return read_instrument(uploads[0], **origin.reading)
        if not origin.record:
            return first_record(uploads, window=window, **origin.reading)
        return record_at(uploads, _place(origin.record), window=window, **origin.reading)


def _place(record: str) -> Any:
    try:
        return (
            max(int(record), 1) - 1 if record.isdecimal() else np.datetime64(record.removesuffix("Z"), "ms")
        )
    except ValueError:
        raise InputError(f"record must be a number or a time in UTC, but it is {record[:40]!r}.") from None


def estimation_of(settings: Settings, *, with_method: bool = True) -> Estimation:
    """The estimation settings that are not at their defaults, in a form that can be a key."""
    changed = settings.estimation.as_dict(changed=True)
    return tuple(item for item in changed.items() if with_method or item[0] != "method")


def _params(estimation: Estimation) -> EstimationParameters:
    return EstimationParameters(**dict(estimation))


@shared
def estimates(
    origin: Origin, estimation: Estimation, methods: tuple[str, ...], *, progress: Progress | None = None
) -> dict[str, Estimate]:
    """The record's spectrum by each method."""
    return compare(load(origin).instrument, _params(estimation), methods=methods, progress=progress)


@shared
def systems(origin: Origin, estimation: Estimation, method: str) -> list[FoundSystem]:
    """The swells and wind seas in one estimate."""
    return wave_systems(estimates(origin, estimation, (method,))[method][0])


@shared
def findings(origin: Origin, start: float | None, end: float | None) -> list[str]:
    """Where the data contradict the setup."""
    return check_setup(load(origin).instrument, EstimationParameters(start=start, end=end))


class PairFit(NamedTuple):
    """The cross-spectra of one pair of sensors, scaled as the methods see them; NaN where either is cut off."""

    freqs: Array  # Hz
    measured: Array
    implied: dict[str, Array]  # by each method's spectrum


@shared
def pair_fit(
    origin: Origin, estimation: Estimation, methods: tuple[str, ...], first: int, second: int
) -> PairFit:
    """What two sensors measured, and what each estimate says that they should have."""
    analysis = analyse(load(origin).instrument, _params(estimation), None)
    problem = analysis.problem
    felt = np.where(analysis.felt[:, first] & analysis.felt[:, second], 1, np.nan)
    kernel = problem.transfer[:, first] * problem.transfer[:, second].conj()
    implied = {
        name: felt * (kernel * shares(spectrum.S + 1e-300)).sum(axis=1)
        for name, (spectrum, _) in estimates(origin, estimation, methods).items()
    }
    return PairFit(problem.freqs, felt * problem.signal[:, first, second], implied)


@shared
def assessment(
    origin: Origin, estimation: Estimation, methods: tuple[str, ...], *, progress: Progress | None = None
) -> Assessment:
    """Which method to believe, and how sure it is."""
    return assess(load(origin).instrument, _params(estimation), methods=methods, progress=progress)


@shared
def series(origin: Origin, estimation: Estimation, *, progress: Progress | None = None) -> "xr.Dataset":
    """Every record's spectrum."""
    assert origin.files
    size = windowing(_survey(origin)[1])
    deployment = _BoundedDeployment(origin.files.uploads, origin.files.setup, size, {"depth": origin.depth})
    with (
        room_to_read(origin.files.uploads),
        running_series(deployment, _params(estimation), "synchronous", None, progress) as spectra,
    ):
        if spectra.efth.size > MOST_SERIES_CELLS:
            raise InputError(TOO_LONG)
        with memory.reserve(2 * spectra.efth.nbytes):
            return spectra.load(scheduler="synchronous")


class _BoundedDeployment(Deployment):
    def records(self, longest: float = math.inf) -> Iterator[Cut]:
        for count, cut in enumerate(super().records(longest), 1):
            if count > MOST_RECORDS:
                raise InputError(TOO_LONG)
            yield cut
