"""Obey what a variable's attributes declare: its unit, its fill values and its packing."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.io.records.variables import Variable, as_floats
from seaspec.physics.sentinels import is_sentinel

_UNIT_KEYS = ("units", "unit")
_MISSING_KEYS = ("_fillvalue", "fillvalue", "fill_value", "missing_value", "missing", "nodata", "bad_value")


def declared_variable(
    shape: tuple[int, ...],
    read: Callable[[tuple[slice, ...]], Array],
    attributes: Mapping[Any, Any],
    applied: Mapping[str, Any],
) -> Variable:
    """A variable whose values are masked and unpacked as its attributes say, in any letter case.

    `applied` holds the attributes that a library has already acted on.
    """
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    pending = {str(key).lower(): value for key, value in attributes.items() if key not in applied}
    marks = np.concatenate([_numbers(pending.get(key)) for key in _MISSING_KEYS])
    scale, offset = _packing(pending)
    low, high = _valid_range(pending, applied)
    is_plain = not len(marks) and (scale, offset, low, high) == (1, 0, -np.inf, np.inf)

    def decoded(slices: tuple[slice, ...]) -> Array:
        values = read(slices)
        if is_plain or values.dtype.kind not in "fiu":
            return values
        floats = as_floats(values)
        is_absent = is_sentinel(floats, marks) | (floats < low) | (floats > high)
        unpacked = np.where(is_absent, np.nan, floats * scale + offset)
        return unpacked.astype(np.float32) if values.dtype == np.float32 and not offset else unpacked

    unit = next((str(lowered[key]) for key in _UNIT_KEYS if key in lowered), "")
    return Variable(shape, unit, decoded, lowered)


def _numbers(value: Any) -> Array:
    """An attribute's finite numbers, even if they are written as text."""
    with contextlib.suppress(TypeError, ValueError):
        numbers = np.ravel(value).astype(float)
        return numbers[np.isfinite(numbers)]
    return np.empty(0)


def _first(attributes: Mapping[str, Any], key: str, default: float) -> float:
    return float(next(iter(_numbers(attributes.get(key))), default))


def _packing(attributes: Mapping[str, Any]) -> tuple[float, float]:
    return _first(attributes, "scale_factor", 1), _first(attributes, "add_offset", 0)


def _valid_range(pending: Mapping[str, Any], applied: Mapping[str, Any]) -> tuple[float, float]:
    """The range of the values as they are read. CF states it in packed numbers, which are whole."""
    stated = pending.get("valid_range", pending.get("valid_min", pending.get("valid_max")))
    limits = _numbers(pending.get("valid_range"))
    if len(limits) != 2:
        limits = np.array([_first(pending, "valid_min", -np.inf), _first(pending, "valid_max", np.inf)])
    scale, offset = _packing(applied)
    if (scale, offset) != (1, 0) and np.asarray(stated).dtype.kind in "iu":
        limits = np.sort((limits + np.array([-0.5, 0.5])) * scale + offset)  # half a step, for rounding
    return float(limits[0]), float(limits[1])
