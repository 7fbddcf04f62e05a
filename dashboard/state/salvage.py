"""Keep as much of an address as can be computed. A value may be valid alone, yet not suit the record."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from seaspec.dashboard.state.settings import Values
from seaspec.errors import InputError

Result = TypeVar("Result")


def salvage(
    compute: Callable[[Values], Result], wanted: Values, fallbacks: Sequence[Values], names: Sequence[str]
) -> tuple[Result, dict[str, Any], list[str]]:
    """The result, those of `names` that had to be put back to a fallback for it, and a sentence on each."""
    try:
        return compute(wanted), {}, []
    except InputError as error:
        for fallback in fallbacks:
            with suppress(InputError):
                return _put_back(compute, wanted, fallback, names, error)
        raise


def _put_back(
    compute: Callable[[Values], Result],
    wanted: Values,
    fallback: Values,
    names: Sequence[str],
    first: InputError,
) -> tuple[Result, dict[str, Any], list[str]]:
    suspects = [name for name in names if wanted[name] != fallback[name]]
    for name in suspects:
        try:
            return compute({**wanted, name: fallback[name]}), {name: fallback[name]}, [_ignored(name, first)]
        except InputError:
            continue
    undone = {name: fallback[name] for name in suspects}
    sentences = []
    result = compute({**wanted, **undone})
    for name in suspects:  # more than one is at fault: admit them one by one
        fewer = {other: value for other, value in undone.items() if other != name}
        try:
            result = compute({**wanted, **fewer})
            undone = fewer
        except InputError as error:
            sentences.append(_ignored(name, error))
    return result, undone, sentences


def _ignored(name: str, error: InputError) -> str:
    return f"{name} was ignored. {error}"
