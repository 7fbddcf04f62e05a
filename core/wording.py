"""Notes, and pieces of their sentences."""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import Self

from seaspec.arrays import Array, runs

NOTABLE_SHARE = 0.005  # of the energy: a note would write less as 0 %


class NoteKind(Enum):
    """The notes that code must find again, whatever their wording."""

    MEASURED_DEPTH = auto()
    ABSOLUTE_PRESSURE = auto()
    CHOSEN_CELLS = auto()


class Note(str):
    """Text for people, with a kind for code."""

    kind: NoteKind | None

    def __new__(cls, text: str, kind: NoteKind | None = None) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        return note


def has_kind(notes: Iterable[str], kind: NoteKind) -> bool:
    """Whether any of the notes is of this kind."""
    return any(isinstance(note, Note) and note.kind is kind for note in notes)


def without(notes: Iterable[str], kind: NoteKind) -> list[str]:
    """The notes that are not of this kind."""
    return [note for note in notes if not (isinstance(note, Note) and note.kind is kind)]


def listed(names: Sequence[str], noun: str) -> str:
    """
    >>> listed(["u", "v"], "Sensor")
    "Sensors 'u' and 'v'"
    """
    quoted = [repr(name) for name in names]
    return f"{noun} {quoted[0]}" if len(quoted) == 1 else f"{noun}s {', '.join(quoted[:-1])} and {quoted[-1]}"


def spans(freqs: Array, where: Array) -> str:
    """The frequencies marked in `where`, as in "0.1 to 0.2 Hz and 0.3 Hz"."""
    parts = [
        f"{freqs[start]:.3g} Hz" if stop == start + 1 else f"{freqs[start]:.3g} to {freqs[stop - 1]:.3g} Hz"
        for start, stop in runs(where)
    ]
    if len(parts) > 4:
        return f"{where.sum()} frequencies between {freqs[where][0]:.3g} and {freqs[where][-1]:.3g} Hz"
    return " and ".join(parts)
