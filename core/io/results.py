"""Recognise finished results that were given in place of samples or spectra."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from seaspec.errors import InputError
from seaspec.io.source import Source, source_name
from seaspec.io.spectra import readspec
from seaspec.io.text import is_file, read_text

HEADER_CHARS = 4096  # at the start of a file, in which a table's headings lie
# A table that has one heading of each kind holds statistics, as NDBC, CDIP, Sofar and seaspec spell them.
HEIGHT = re.compile(r"\b(hs|hsig|hm0|wvht|wavehs|significant ?wave ?height)\b", re.I)
PERIOD = re.compile(r"\b(tp|tz|tm0[12]|[da]pd|wavetp|(peak|mean) ?period)\b", re.I)


@contextmanager
def naming_results(source: Any, *, wants_samples: bool) -> Iterator[None]:
    """If reading a file fails because it holds results, say so, and not which columns were expected."""
    try:
        yield
    except InputError as error:
        if not is_file(source):
            raise
        if wants_samples and _is_spectrum(source):
            raise InputError(
                f"{source_name(source)} holds spectra, not a sensor record. "
                "Open it as a spectrum (seaspec info)."
            ) from error
        if _is_parameter_table(source):
            raise InputError(
                f"{source_name(source)} holds results (wave parameters such as Hs and Tp), and no samples or "
                "spectra. Give the files that they were made from, or rebuild spectra from wave partitions "
                "with seaspec reconstruct."
            ) from error
        raise


def _is_spectrum(source: Source) -> bool:
    with suppress(InputError):
        readspec(source)
        return True
    return False


def _is_parameter_table(source: Source) -> bool:
    """Whether a line of headings names a height and a period. A remark that gives their values does not."""
    with suppress(InputError):
        lines = read_text(source, HEADER_CHARS).replace("_", " ").split("\n")
        headings = (line for line in lines if not re.search(r"[=:]|\d\.\d", line))
        return any(HEIGHT.search(line) and PERIOD.search(line) for line in headings)
    return False
