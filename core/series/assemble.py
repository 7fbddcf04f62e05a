"""Gather the stored records into one dataset on a common grid. The spectra stay on disk until asked for."""

import dataclasses
import math
import statistics
from collections import Counter
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.model.cf import describe, storable
from seaspec.model.info import STATISTICS
from seaspec.model.spectrum import SpectralMatrix, infospec, interpspec
from seaspec.model.xarray_form import BLOCK_CELLS
from seaspec.physics import grids
from seaspec.physics.conventions import axis_angle, coming_from
from seaspec.qc.flags import Flag, flag_names
from seaspec.series.outcomes import CHOSEN, Outcome
from seaspec.series.rows import Layout, Row
from seaspec.series.store import Stored

STRAY = 0.01  # of the usual length: a record with less is missing
SHORT = 0.9  # of the usual length: a shorter record is flagged
TOO_SHORT, LONG_ENOUGH = 0.5, 600.0  # under this share of it, and under this many seconds, it has no spectrum
TIME_ENCODING = {"units": "milliseconds since 1970-01-01", "dtype": "int64", "calendar": "standard"}


class Grid(NamedTuple):
    """The grid that most records have, widened to every record's band."""

    freqs: Array
    freq_step: float
    bearings: Array
    xaxisdir: float

    def fits(self, outcome: Outcome) -> bool:
        """Whether a record's bins are among these."""
        return (outcome.freq_step, outcome.xaxisdir) == (self.freq_step, self.xaxisdir)


def assemble(layout: Layout, stored: list[Stored], attrs: dict[str, Any]) -> xr.Dataset:
    """`efth(time, freq, dir)` with each time's statistics, flags and notes."""
    found = [None if row.record is None else stored[row.record] for row in layout.rows]
    outcomes = [
        _judged(row, each, layout.usual_seconds) for row, each in zip(layout.rows, found, strict=True)
    ]
    spectra = [each if outcome.numbers else None for each, outcome in zip(found, outcomes, strict=True)]
    if not any(spectra):
        failed = [outcome for outcome in outcomes if outcome.flags & Flag.FAILED] or outcomes
        raise InputError(f"No record could be estimated. {' '.join(failed[0].notes if failed else [])}")
    grid = _common_grid([each for each in spectra if each])
    outcomes = [_restated(outcome, each, grid) for outcome, each in zip(outcomes, spectra, strict=True)]
    variables = {"efth": (("time", "freq", "dir"), _lazy_density(spectra, grid))} | _per_time(
        layout, outcomes
    )
    attrs = attrs | {"xaxisdir": grid.xaxisdir, "notes": layout.notes, "summary": _summary(layout, outcomes)}
    dataset = xr.Dataset(variables, {"freq": grid.freqs, "dir": grid.bearings}, storable(attrs))
    _add_times(dataset, layout.rows)
    return describe(dataset)


def _judged(row: Row, stored: Stored | None, usual: float) -> Outcome:
    """A record's outcome, with what shows only beside the others."""
    if row.slot.error:
        return Outcome(Flag.FAILED, [row.slot.error])
    if stored is None or not row.slot.seconds:
        return Outcome(Flag.MISSING, ["There are no samples at this time."])
    outcome, seconds = stored.outcome, row.slot.seconds
    if seconds < STRAY * usual and not outcome.numbers:
        return Outcome(Flag.MISSING, [f"There are no samples at this time, but for {seconds:.2g} s."])
    if seconds >= SHORT * usual:
        return outcome
    note = f"The record is short: {seconds:.0f} s, where most have {usual:.0f} s."
    if outcome.numbers and seconds < min(TOO_SHORT * usual, LONG_ENOUGH):
        return Outcome(Flag.SHORT, [f"{note} That is too little for a spectrum to set beside theirs."])
    return dataclasses.replace(outcome, flags=outcome.flags | Flag.SHORT, notes=[note, *outcome.notes])


def _common_grid(spectra: list[Stored]) -> Grid:
    outcomes, dirs = [each.outcome for each in spectra], spectra[0].shape[1]
    step = min(statistics.multimode(outcome.freq_step for outcome in outcomes))
    xaxisdir = statistics.mode(outcome.xaxisdir for outcome in outcomes)
    low = min(outcome.numbers["first_freq"] - outcome.freq_step / 2 for outcome in outcomes)
    high = max(outcome.numbers["last_freq"] + outcome.freq_step / 2 for outcome in outcomes)
    first, last = max(math.floor(low / step + 0.501), 0), math.ceil(high / step - 0.501)
    grids.check_grid_size(last - first + 1, dirs)
    bearings = np.sort(coming_from(np.arange(dirs) * (360 / dirs), xaxisdir).round(9) % 360)
    return Grid(np.arange(first, last + 1) * step, step, bearings, xaxisdir)


def _regridded(stored: Stored, grid: Grid) -> SpectralMatrix:
    outcome, (freqs, dirs) = stored.outcome, stored.shape
    own_freqs = np.linspace(outcome.numbers["first_freq"], outcome.numbers["last_freq"], freqs)
    spectrum = SpectralMatrix(own_freqs, np.arange(dirs) * (360 / dirs), stored.density(), outcome.xaxisdir)
    return interpspec(spectrum, grid.freqs, axis_angle(grid.bearings, outcome.xaxisdir))


def _restated(outcome: Outcome, stored: Stored | None, grid: Grid) -> Outcome:
    """The statistics are always those of the spectrum in the dataset."""
    if stored is None or grid.fits(outcome):
        return outcome
    info = infospec(_regridded(stored, grid))
    numbers = outcome.numbers | {name: getattr(info, name) for name in STATISTICS}
    return dataclasses.replace(
        outcome, numbers=numbers, notes=[*outcome.notes, "It was moved to the series' grid."]
    )


def _lazy_density(spectra: list[Stored | None], grid: Grid) -> Any:
    import dask.array as da

    shape = (len(spectra), len(grid.freqs), len(grid.bearings))
    chunks = da.core.normalize_chunks((max(1, BLOCK_CELLS // (shape[1] * shape[2])), -1, -1), shape)
    name = f"efth-{id(spectra)}-{next(filter(None, spectra)).path.stem}"
    block = partial(_density_block, spectra, grid)
    return da.map_blocks(
        lambda block_info: block(block_info), chunks=chunks, meta=np.empty((0, 0, 0), "f4"), name=name
    )


def _density_block(spectra: list[Stored | None], grid: Grid, block_info: Any) -> Array:
    chosen = spectra[slice(*block_info[None]["array-location"][0])]
    block = np.zeros((len(chosen), len(grid.freqs), len(grid.bearings)), np.float32)
    columns = (
        np.rint(axis_angle(grid.bearings, grid.xaxisdir) / 360 * block.shape[2]).astype(int) % block.shape[2]
    )
    for density, stored in zip(block, chosen, strict=True):
        if stored is None:
            density[:] = np.nan
        elif grid.fits(stored.outcome):
            first = round((stored.outcome.numbers["first_freq"] - grid.freqs[0]) / grid.freq_step)
            density[first : first + stored.shape[0]] = stored.density()[:, columns]
        else:
            density[:] = _regridded(stored, grid).S
    return block


def _per_time(layout: Layout, outcomes: list[Outcome]) -> dict[str, Any]:
    numbers = [*STATISTICS, "dpt", "good_fraction", *CHOSEN]
    meanings = {"flag_masks": np.array(list(Flag), "i2"), "flag_meanings": " ".join(flag_names(-1))}
    return {
        name: ("time", [outcome.numbers.get(name, np.nan) for outcome in outcomes]) for name in numbers
    } | {
        "quality_flag": ("time", np.array([outcome.flags for outcome in outcomes], "i2"), meanings),
        "source": ("time", np.array([_storable_text(row.slot.source) for row in layout.rows], object)),
        "notes": (
            "time",
            np.array([_storable_text("\n".join(outcome.notes)) for outcome in outcomes], object),
        ),
    }


def _storable_text(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\0", "")


def _add_times(dataset: xr.Dataset, rows: list[Row]) -> None:
    bounds = np.array([(row.slot.start, row.slot.stop) for row in rows])
    if not all(row.slot.dated for row in rows):
        dataset["elapsed"] = "time", np.where([row.slot.dated for row in rows], np.nan, bounds[:, 0])
        return
    times = np.rint(bounds * 1e3).astype("int64").astype("datetime64[ms]").astype("datetime64[us]")
    stamps = {"bounds": "time_bounds", "comment": "UTC. Each stamp is the start of its record or window."}
    dataset.coords["time"] = xr.Variable("time", times[:, 0], stamps, TIME_ENCODING)
    dataset["time_bounds"] = xr.Variable(("time", "bounds"), times, encoding=TIME_ENCODING)


def _summary(layout: Layout, outcomes: list[Outcome]) -> str:
    counts = Counter(name for outcome in outcomes for name in flag_names(outcome.flags))
    flagged = ", ".join(f"{counts[name]:,} {name}" for name in flag_names(-1) if counts[name])
    estimated = sum(bool(outcome.numbers) for outcome in outcomes)
    summary = f"Estimated {estimated:,} of {len(outcomes):,} records. Flagged: {flagged or 'none'}."
    return summary + f" Left out, with no place in time: {layout.left_out:,}." * bool(layout.left_out)
