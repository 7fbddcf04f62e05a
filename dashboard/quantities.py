"""Numbers with their units, as the pages write them."""

import math

NONE = "–"  # in place of a number that does not exist


def metres(value: float) -> str:
    """A wave height, with more decimals in a tank.

    >>> metres(0.401), metres(0.0512), metres(float("nan"))
    ('0.40 m', '0.051 m', '–')
    """
    return quantity(value, " m", 2 if not 0 < value < 0.1 else 1 - math.floor(math.log10(value)))


def seconds(value: float) -> str:
    """A wave period."""
    return quantity(value, " s", 2 if value < 2 else 1)


def degrees(value: float) -> str:
    """An angle that is not a direction."""
    return quantity(value, "°", 0)


def quantity(value: float, unit: str, decimals: int) -> str:
    """A number with its unit."""
    return f"{value:.{decimals}f}{unit}" if math.isfinite(value) else NONE


def duration(length: float) -> str:
    """A length of time, from seconds."""
    return f"{length:.0f} s" if length < 180 else f"{length / 60:,.0f} min"
