"""The files that `-o` asks for."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from seaspec.io.spectra import write_all
from seaspec.io.spectra.formats import Spectra
from seaspec.io.spectra.targets import check_targets


def check_outputs(outputs: Sequence[Path], inputs: Iterable[Any] = ()) -> None:
    """Before the work: refuse an unknown suffix, an unwritable place, or the name of an input."""
    check_targets(outputs, inputs)


def write_outputs(spectra: Spectra, outputs: Sequence[Path]) -> None:
    """All of them, or none."""
    write_all([(spectra, path) for path in outputs])
