"""Explain a failed reading, when the file turns out to hold finished results."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from seaspec.errors import InputError
from seaspec.io.records.results import names_statistics, spectra_refusal, statistics_refusal
from seaspec.io.source import Source, source_name
from seaspec.io.spectra import readspec
from seaspec.io.text import is_file, read_text

HEADER_CHARS = 4096  # at the start of a file, in which a table's headings lie


@contextmanager
def naming_results(source: Any, *, wants_samples: bool) -> Iterator[None]:
    """If reading a file fails because it holds results, say so, and not which columns were expected."""
    try:
        yield
    except InputError as error:
        if not is_file(source):
            raise
        if wants_samples and _is_spectrum(source):
            raise spectra_refusal(source_name(source)) from error
        if _is_parameter_table(source):
            raise statistics_refusal(source_name(source)) from error
        raise


def _is_spectrum(source: Source) -> bool:
    with suppress(InputError):
        readspec(source)
        return True
    return False


def _is_parameter_table(source: Source) -> bool:
    """Whether a line of headings names a height and a period. A remark that gives their values does not."""
    with suppress(InputError):
        for line in read_text(source, HEADER_CHARS).split("\n"):
            without_units = re.sub(r"\(.*?\)|\[.*?\]", "", line)
            headings = re.split(r"[,;\t]", without_units) + re.split(r"[\s,;_]", without_units)
            if not re.search(r"[=:]|\d\.\d", line) and names_statistics(headings):
                return True
    return False
