"""Spectra and their statistics as CSV tables."""

import csv
import io
import math
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seaspec.errors import InputError
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, Spectra, head_text, whole_text
from seaspec.io.spectra.summary import iso_time, summaries
from seaspec.model.cf import notes_in, provenance
from seaspec.physics.grids import check_grid_size
from seaspec.version import VERSION

if TYPE_CHECKING:
    import xarray as xr

FREQUENCY = "frequency (Hz)"
LEGEND = "Energy density in m2/Hz/degree; columns are degrees clockwise from north that waves come from."
HEADER = re.compile(
    rf"^[^#\n]{{0,20}}{re.escape(FREQUENCY)}[\" ]*([,;\t])[\" ]*\d", re.MULTILINE | re.IGNORECASE
)


def write_statistics(spectra: Spectra, path: Path) -> None:
    """A row a spectrum: its time, statistics, settings and notes."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # the mark tells Excel the encoding
        table = None
        for summary in summaries(spectra):
            settings, notes = summary.pop("params"), summary.pop("notes")
            row = summary | settings | {"seaspec_version": VERSION, "notes": " ".join(notes)}
            if table is None:
                table = csv.DictWriter(file, list(row))
                table.writeheader()
            table.writerow({name: _cell(value) for name, value in row.items()})


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return " ".join(value)
    if isinstance(value, float):
        return f"{value:.7g}"
    return _inert(value) if isinstance(value, str) else value


def _inert(text: str) -> str:
    """Text that no spreadsheet takes for a formula, whichever delimiter it splits on."""
    return re.sub(r"""(^|[,;\t])(?=[\s"]*[=+\-@])""", r"\1'", text)


def write_spectra(spectra: Spectra, path: Path) -> None:
    """A row a frequency and a column a direction, under comments that give the settings."""
    from seaspec.model.spectrum_series import as_dataset
    from seaspec.model.xarray_form import each_density

    dataset = as_dataset(spectra)
    timed, sites = "time" in dataset.coords or "time" in dataset.dims, dataset.sizes.get("site", 1)
    header = [
        *["time"] * timed,
        *["site"] * (sites > 1),
        FREQUENCY,
        *(f"{d:.10g}" for d in dataset["dir"].values),
    ]
    with path.open("w", encoding="utf-8-sig") as file:
        for comment in [provenance(dataset.attrs), LEGEND, *notes_in(dataset.attrs)]:
            file.write(f"# {_inert(comment)}\n")
        file.write(",".join(header) + "\n")
        for index, (labels, density) in enumerate(each_density(dataset)):
            place = [iso_time(labels["time"]) or index // sites] * timed + [index % sites] * (sites > 1)
            layout = ",".join([*map(str, place), "%.10g", *["%.6g"] * density.shape[1]])
            np.savetxt(file, np.column_stack([dataset["freq"].values, density]), fmt=layout)


def read_spectra(source: Source) -> "xr.Dataset":
    """The table that `write_spectra` makes, also after a spreadsheet has saved it."""
    name, text = source_name(source), whole_text(source)
    try:
        return _parse(text)
    except InputError:
        raise
    except (ValueError, csv.Error) as error:
        raise InputError(
            f"{name} cannot be read as a table of spectra ({str(error)[:150]}). Export it again."
        ) from None


def _parse(text: str) -> "xr.Dataset":
    import xarray as xr

    from seaspec.model.xarray_form import as_datetime64

    found = HEADER.search(text)
    if found is None:
        raise ValueError("it has no header")
    rows = _rows(text[found.start() :], found[1])
    header = [cell.lower() for cell in next(rows)]
    labels = header[: header.index(FREQUENCY.lower())]
    if labels not in ([], ["time"], ["site"], ["time", "site"]):
        raise ValueError(f"only time and site may come before {FREQUENCY}")
    bearings = _numbers(header[len(labels) + 1 :])
    check_grid_size(1, len(bearings))
    blocks: dict[tuple[str, ...], list[Any]] = {}
    for row in rows:
        if len(row) != len(header):
            raise ValueError(f"a row has {len(row)} cells under a header of {len(header)}")
        blocks.setdefault(tuple(row[: len(labels)]), []).append(_numbers(row[len(labels) :]))
    places = {label: list(dict.fromkeys(key[at] for key in blocks)) for at, label in enumerate(labels)}
    if len({len(block) for block in blocks.values()}) != 1 or math.prod(map(len, places.values())) != len(
        blocks
    ):
        raise ValueError("rows are missing")
    values = np.array(list(blocks.values()))
    if np.ptp(values[:, :, 0], axis=0).any():
        raise ValueError("its spectra have different frequencies")
    coords = {"freq": values[0, :, 0], "dir": bearings}
    if not all(map(str.isdecimal, places.get("time", []))):
        coords["time"] = np.array([as_datetime64(datetime.fromisoformat(time)) for time in places["time"]])
    density = values[:, :, 1:].reshape(*map(len, places.values()), -1, len(bearings))
    return xr.Dataset({"efth": ((*labels, "freq", "dir"), density)}, coords)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#"):
            yield cells


def _numbers(cells: list[str]) -> Any:
    return np.array([float(cell.replace(",", ".")) for cell in cells])


FORMAT = Format("seaspec CSV", lambda head: HEADER.search(head_text(head)) is not None, read_spectra)
