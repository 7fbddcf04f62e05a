"""DIWASP's .spec: xaxisdir, the two counts, frequencies, directions, 999, then S row by row."""

import re
from pathlib import Path

import numpy as np

from seaspec.errors import InputError
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, Spectra, head_of, head_text, whole_text
from seaspec.model.gaps import mended
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics.grids import check_grid_size

MARKER = 999
NUMBER = r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?)"
HEADER = re.compile(rf"\s*{NUMBER}\s+{NUMBER}\s+{NUMBER}\s")
SPELLINGS = str.maketrans(",dD", ".ee")  # decimal commas and Fortran's exponents


def _counts(head: bytes) -> tuple[int, int] | None:
    """The numbers of frequencies and directions, if the file starts as a .spec does."""
    header = HEADER.match(head_text(head))
    freqs, dirs = (float(n.translate(SPELLINGS)) for n in header.groups()[1:]) if header else (0.0, 0.0)
    return (int(freqs), int(dirs)) if all(n >= 1 and n.is_integer() for n in (freqs, dirs)) else None


def read(source: Source) -> SpectralMatrix:
    """The spectrum on the file's own grid."""
    name = source_name(source)
    freqs, dirs = _counts(head_of(source)) or (0, 0)
    check_grid_size(freqs, dirs)
    try:
        numbers = np.fromstring(whole_text(source).translate(SPELLINGS), sep=" ")
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} holds text among its numbers, so it is not a DIWASP spectrum.") from None
    marker = 3 + freqs + dirs
    if len(numbers) != marker + 1 + freqs * dirs or numbers[marker] != MARKER:
        raise InputError(
            f"{name} starts as a DIWASP spectrum of {freqs:,} frequencies by {dirs:,} directions, which is "
            f"{marker + 1 + freqs * dirs:,} numbers with {MARKER} after the directions, but it holds "
            f"{len(numbers):,}. It is cut off or is not a spectrum: check the file."
        )
    density, notes = numbers[marker + 1 :].reshape(freqs, dirs), list[str]()
    if not np.isfinite(density).any():
        raise InputError(f"{name} holds no energy density, only missing values. Estimate it again.")
    axes = numbers[3 : 3 + freqs], numbers[3 + freqs : marker]
    return SpectralMatrix(*axes, mended(density, notes), numbers[0], attrs={"notes": notes})


def write(spectra: Spectra, path: Path) -> None:
    """One number a line. The format has no room for settings."""
    spectrum = spectra if isinstance(spectra, SpectralMatrix) else SpectralMatrix.from_xarray(spectra)
    header = [spectrum.xaxisdir, *spectrum.S.shape, *spectrum.freqs, *spectrum.dirs, MARKER]
    with path.open("w", encoding="ascii") as file:
        for numbers in [np.array(header), *spectrum.S]:
            file.write("\n".join(map(repr, numbers.tolist())) + "\n")


FORMAT = Format("DIWASP .spec", lambda head: _counts(head) is not None, read)
