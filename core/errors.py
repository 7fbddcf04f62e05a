"""The one error that bad input raises, and the conversions that raise it."""

import math
import reprlib
from typing import Any

import numpy as np

from seaspec.arrays import Array


class InputError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do."""


class IncompleteSetupError(InputError):
    """A record leaves questions open. Each front end knows where its user can answer them."""


def as_number(name: str, value: Any, *, positive: bool = False) -> float:
    """Return `value` as a finite float, or say what `name` should have been."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (positive and number <= 0):
        wanted = "a number above zero" if positive else "a finite number"
        raise InputError(f"{name} must be {wanted}, but it is {reprlib.repr(value)}.")
    return number


def as_array(name: str, value: Any) -> Array:
    """Return `value` as an array of real floats; masked entries become NaN."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("they are complex")
        if np.ma.isMaskedArray(value):
            return np.ma.filled(value.astype(float), np.nan)
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers in rows of equal length ({error}).") from None
