"""Write spectra and their statistics as CSV tables, in which no text can become a formula."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from seaspec.io.spectra.formats import Spectra
from seaspec.io.spectra.summary import iso_time, summaries
from seaspec.model.cf import notes_in, provenance
from seaspec.version import VERSION

FREQUENCY = "frequency (Hz)"
LEGEND = "Energy density in m2/Hz/degree; columns are degrees clockwise from north that waves come from."
ENCODING = "utf-8-sig"  # the mark tells Excel the encoding
UNSEEN = ("Cc", "Cf", "Cs", "Zl", "Zp")  # Unicode's controls, invisible marks, surrogates and line breaks
# Where a spreadsheet may start a cell, whichever delimiter it splits on, and what starts a formula there.
FORMULA = re.compile(
    r"""(^|[,;|])(?=[\s"]*[-=+@＝＋－＠])|(?<= )(?=["]*[=@＝＠]\S|["]*[-+＋－][\d.]*[^\s\d.,;)°])"""
)


def inert(text: str) -> str:
    """Text on one line that no spreadsheet takes for a formula.

    >>> print(inert("=1+1"), inert("a\\n=2+2"), inert("a;@b"), inert("f = 0.1 Hz, at -3 m"))
    '=1+1 a '=2+2 a;'@b f = 0.1 Hz, at -3 m
    """
    if not text.isprintable():
        text = "".join(" " if unicodedata.category(letter) in UNSEEN else letter for letter in text)
    return FORMULA.sub(lambda found: f"{found[0]}'", text)


def write_statistics(spectra: Spectra, path: Path) -> None:
    """A row a spectrum: its time, statistics, settings and notes."""
    with path.open("w", encoding=ENCODING, newline="") as file:
        table = csv.writer(file)
        names: list[str] = []
        for summary in summaries(spectra):
            settings = summary.pop("params")
            notes = summary.pop("notes")
            row = summary | settings | {"seaspec_version": VERSION, "notes": notes}
            if not names:
                names = list(row)
                table.writerow(names)
            table.writerow([_cell(row.get(name)) for name in names])


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.7g}"
    if value is None or isinstance(value, int):
        return value
    return inert(" ".join(map(str, value)) if isinstance(value, list) else str(value))


def write_spectra(spectra: Spectra, path: Path) -> None:
    """A row a frequency and a column a direction, under comments that give the settings."""
    from seaspec.model.spectrum_series import as_dataset
    from seaspec.model.xarray_form import each_density

    dataset = as_dataset(spectra)
    sites = dataset.sizes.get("site", 1)
    has_column = {"time": "time" in dataset.coords or "time" in dataset.dims, "site": sites > 1}
    columns = [name for name, wanted in has_column.items() if wanted]
    with path.open("w", encoding=ENCODING) as file:
        for comment in [provenance(dataset.attrs), LEGEND, *notes_in(dataset.attrs)]:
            file.write(inert(f"# {comment}").replace('"', "'") + "\n")  # an open quote would swallow the rows
        file.write(",".join([*columns, FREQUENCY, *(f"{d:.10g}" for d in dataset["dir"].values)]) + "\n")
        freqs = dataset["freq"].values
        for index, (labels, density) in enumerate(each_density(dataset)):
            place = {"time": iso_time(labels["time"]) or index // sites, "site": index % sites}
            layout = ",".join(
                [*(str(place[name]) for name in columns), "%.10g", *["%.6g"] * density.shape[1]]
            )
            np.savetxt(file, np.column_stack([freqs, density]), fmt=layout)
