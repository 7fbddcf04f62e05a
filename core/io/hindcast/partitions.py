"""Read wave partitions (`phs0`, `ptp0`, `pdir0`, `pspr0` …) from tables and WAVEWATCH III NetCDF files."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from seaspec.arrays import Array
from seaspec.errors import InputError, as_array
from seaspec.io.hindcast import grid
from seaspec.io.hindcast.time_selection import choose_times
from seaspec.io.netcdf import check_unpacked, is_netcdf, open_xarray
from seaspec.io.source import Source, open_source, source_name

QUANTITIES = ("phs", "ptp", "pdir", "pspr")
VARIABLE = re.compile(r"\s*(phs|ptp|pdir|pspr)[ _]?(\d{1,2})\s*(?:[(\[](.*)[)\]])?\s*", re.IGNORECASE)
SCALES = {"cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048} | dict.fromkeys(
    ("rad", "radian", "radians"), 180 / np.pi
)
UNDECODED: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}


@dataclass(frozen=True, eq=False)
class Partitions:
    """Wave partitions at one place."""

    times: Array  # datetime64 in UTC, rising
    values: Array  # (time, partition, 4): Hs, Tp, coming-from direction and spread; NaN where missing
    point: grid.GridPoint | None
    notes: list[str]


@dataclass
class _Piece:
    """What one file holds."""

    frame: pd.DataFrame  # by time, with columns such as phs0
    notes: list[str] = field(default_factory=list)
    point: grid.GridPoint | None = None
    water: grid.GridPoint | None = None  # where to look instead, if the point has no waves


def read_partitions(sources: Iterable[Any], lat: Any = None, lon: Any = None, time: Any = None) -> Partitions:
    """Join files, DataFrames or Datasets, each of some variables or some times, at the nearest point."""
    pieces = [_read(source, lat, lon) for source in sources]
    frame, point = _join([piece.frame for piece in pieces]), _common_point(pieces)
    notes = list(dict.fromkeys(note for piece in pieces for note in piece.notes))
    values = _by_partition(frame)
    if point is not None and np.isnan(values[..., 0]).all():
        water = next((piece.water for piece in pieces if piece.water), None)
        remedy = f"The nearest point with waves is at {water}." if water else "Choose a point at sea."
        raise InputError(f"The grid point at {point} has no waves: it is on land or under ice. {remedy}")
    chosen, time_notes = choose_times(frame.index.to_numpy(), time)
    return Partitions(frame.index.to_numpy()[chosen], values[chosen], point, notes + time_notes)


def _read(source: Any, lat: Any, lon: Any) -> _Piece:
    if isinstance(source, xr.Dataset):
        return _from_grid(source, "the dataset", lat, lon)
    if isinstance(source, pd.DataFrame):
        piece = _from_frame(source)
    else:
        with open_source(source) as stream:
            head = stream.read(8)
        if is_netcdf(head):
            with open_xarray(source, whole=False, **UNDECODED) as dataset:
                return _from_grid(dataset, source_name(source), lat, lon)
        piece = _from_table(source)
    if lat is not None or lon is not None:
        piece.notes.append("A table holds one place, so lat and lon were not used.")
    return piece


def _variables(names: Iterable[Any], where: str) -> dict[str, tuple[int, str]]:
    """The position and the stated unit of each partition variable, by its plain name."""
    found: dict[str, tuple[int, str]] = {}
    for position, name in enumerate(names):
        if match := VARIABLE.fullmatch(str(name)):
            plain = f"{match[1].lower()}{int(match[2])}"
            if plain in found:
                raise InputError(f"{plain} appears twice in {where}. Remove or rename one.")
            found[plain] = position, match[3] or ""
    if not found:
        raise InputError(
            f"There are no partitions in {where}. They must be named phs0, ptp0, pdir0, phs1 and so on."
        )
    return found


def _in_si(name: str, values: Any, unit: Any) -> Array:
    values = np.asarray(values)
    if values.dtype.kind == "m":  # xarray may take a period in seconds for a span of time
        values = values / np.timedelta64(1, "s")
    return as_array(name, values) * SCALES.get(str(unit).strip().lower(), 1)


def _from_grid(dataset: xr.Dataset, name: str, lat: Any, lon: Any) -> _Piece:
    keys = list(dataset.data_vars)
    found = {plain: keys[position] for plain, (position, _) in _variables(keys, name).items()}
    if "time" not in dataset.variables or dataset["time"].ndim > 1:
        raise InputError(f"There is no time axis in {name}. Give it a coordinate named time.")
    check_unpacked(name, 8 * dataset["time"].size * len(found))
    dataset = xr.decode_cf(dataset, **UNDECODED)
    point = grid.nearest_point(dataset, name, lat, lon)
    there = dataset.isel(point.cell if point else {})
    columns = {plain: _series(there[key], dataset["time"], name) for plain, key in found.items()}
    piece = _Piece(_timed(columns, _model_times(dataset["time"], name), name), point=point)
    if point is None and (lat is not None or lon is not None):
        piece.notes.append(f"There are no positions in {name}, so lat and lon were not used.")
    if point is not None and lat is not None:
        distance = grid.distance_km(point, float(lat), float(lon))
        piece.notes.append(f"The nearest grid point is at {point}, {distance:.0f} km from the request.")
    heights = [plain for plain in found if plain.startswith("phs")]
    if point is not None and heights and piece.frame[heights].isna().all(axis=None):
        piece.water = grid.nearest_water(dataset, [found[plain] for plain in heights], point)
    return piece


def _series(variable: xr.DataArray, time: xr.DataArray, name: str) -> Array:
    if variable.size != time.size:
        raise InputError(
            f"{variable.name} in {name} is not one value a time: it runs along "
            f"{', '.join(map(str, variable.dims)) or 'nothing'}. Give it time, latitude and longitude axes."
        )
    values = _in_si(str(variable.name), variable.values.ravel(), variable.attrs.get("units"))
    toward = "to_direction" in str(variable.attrs.get("standard_name"))
    return values + 180 if toward and str(variable.name).lower().startswith("pdir") else values


def _model_times(time: xr.DataArray, name: str) -> pd.DatetimeIndex:
    values = np.atleast_1d(xr.decode_cf(xr.Dataset({"stamps": time.variable.to_base_variable()}))["stamps"])
    return _as_times(values.astype(str) if values.dtype.kind == "O" else values, name)


def _as_times(values: Any, where: str) -> pd.DatetimeIndex:
    try:
        if pd.Index(values).inferred_type in ("integer", "floating"):
            raise ValueError
        return pd.DatetimeIndex(pd.to_datetime(values, utc=True, format="ISO8601")).tz_localize(None)
    except (ValueError, TypeError, OverflowError):
        raise _no_times(where) from None


def _no_times(where: str) -> InputError:
    return InputError(f"There are no dates in {where}. Give it a `time`, written like 2019-01-31 12:00.")


def _from_frame(frame: pd.DataFrame) -> _Piece:
    where = "the DataFrame"
    columns = {
        plain: _in_si(plain, frame.iloc[:, position].to_numpy(na_value=np.nan), unit)
        for plain, (position, unit) in _variables(frame.columns, where).items()
    }
    named = [name for name in frame.columns if str(name).strip().lower() in ("time", "date", "datetime")]
    return _Piece(_timed(columns, _as_times(frame[named[0]] if named else frame.index, where), where))


def _from_table(source: Source) -> _Piece:
    from seaspec.io.tables.table import open_table
    from seaspec.io.tables.time_columns import find_clock

    name, table = source_name(source), open_table(source)
    found, clock = _variables(table.names, name), find_clock(table)
    if clock is None or not clock.absolute:
        raise _no_times(name)
    block = table.read(
        numeric=[*(position for position, _ in found.values()), *clock.numeric], text=clock.text
    )
    columns = {
        plain: _in_si(plain, block[at], unit or table.units[at]) for plain, (at, unit) in found.items()
    }
    seconds = clock.seconds(block)
    filled = np.isfinite([seconds, *columns.values()]).any(axis=0)  # not a rule or a line of text
    notes = [*clock.notes, *([] if filled.all() else [f"Lines of {name} with no numbers were skipped."])]
    columns = {plain: values[filled] for plain, values in columns.items()}
    return _Piece(_timed(columns, pd.to_datetime(seconds[filled], unit="s"), name), notes)


def _timed(columns: dict[str, Array], times: pd.DatetimeIndex, where: str) -> pd.DataFrame:
    if len(times) == 0:
        raise InputError(f"There are no rows in {where}. Give one row for each time.")
    if times.hasnans:
        row = times.isna().argmax() + 1
        raise InputError(f"Row {row} of the data in {where} has no time. Give it one, or remove the row.")
    return pd.DataFrame(columns, times.round("s"))  # days since an epoch do not hold hours exactly


def _join(frames: list[pd.DataFrame]) -> pd.DataFrame:
    by_time = pd.concat(frames).groupby(level=0)
    low, high = by_time.min(), by_time.max()
    if len(clashes := np.argwhere((low < high).to_numpy())):
        row, column = clashes[0]
        raise InputError(
            f"{low.columns[column]} has two different values at {low.index[row]}. "
            "Give the partitions of one place and one model run."
        )
    return low


def _common_point(pieces: list[_Piece]) -> grid.GridPoint | None:
    points = [piece.point for piece in pieces if piece.point]
    for point in points:
        if grid.distance_km(points[0], point.lat, point.lon) > 0.1:
            raise InputError(
                f"The files are on different grids: one has {points[0]} and another {point}. "
                "Give the files of one grid."
            )
    return points[0] if points else None


def _by_partition(frame: pd.DataFrame) -> Array:
    numbers = sorted({int(re.sub(r"\D", "", name)) for name in frame.columns})
    names = [[f"{quantity}{number}" for quantity in QUANTITIES] for number in numbers]
    if lacking := [name for group in names for name in group[:3] if name not in frame.columns]:
        raise InputError(
            f"{', '.join(lacking)} not found. Each partition needs its phs, ptp and pdir; "
            "if each is in a file of its own, give all the files."
        )
    return np.stack([frame.reindex(columns=group).to_numpy(float) for group in names], axis=1)
