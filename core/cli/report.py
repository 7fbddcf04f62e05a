"""What commands print: results on standard output; notes and progress on standard error."""

import itertools
import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import click

from seaspec.io.spectra.formats import Spectra
from seaspec.io.spectra.summary import summaries
from seaspec.model.info import CONFIDENCE, Info
from seaspec.model.spectrum import SpectralMatrix
from seaspec.physics.conventions import compass_point
from seaspec.progress import Progress

Summary = dict[str, Any]


class Shown(NamedTuple):
    """How a statistic is printed."""

    label: str
    heading: str
    form: str
    unit: str


NUMBERS = {
    "hsig": Shown("Significant wave height", "Hs", "#.3g", "m"),
    "tp": Shown("Peak period", "Tp", ".2f", "s"),
    "tm01": Shown("Mean period", "Tm01", ".2f", "s"),
    "tm02": Shown("Zero-crossing period", "Tm02", ".2f", "s"),
    "dm": Shown("Mean direction", "Dm", ".0f", "from"),
    "dpm": Shown("Mean direction at the peak", "Dpm", ".0f", "from"),
    "dp": Shown("Peak direction", "Dp", ".0f", "from"),
    "dtp": Shown("Peak direction at the peak", "DTp", ".0f", "from"),
    "dspr": Shown("Directional spread", "Spread", ".0f", "deg"),
}
TABULATED = ("hsig", "tp", "tm02", "dm", "dpm", "dp", "dspr")
MOST_NOTES = 20  # kinds of note under a table


def report_spectra(spectra: Spectra, as_json: bool) -> None:
    """Print the statistics of one spectrum or many."""
    report(summaries(spectra), as_json)


def report_estimate(spectrum: SpectralMatrix, info: Info, as_json: bool) -> None:
    """Print the statistics of one estimate, and any wave systems that its method fitted."""
    report([estimate_row(spectrum, info)], as_json)
    if not as_json:
        report_systems(info)


def estimate_row(spectrum: SpectralMatrix, info: Info) -> Summary:
    """The summary of an estimate, with any wave systems."""
    row = next(summaries(spectrum))
    if info.systems:
        row["systems"] = [system.as_dict() for system in info.systems]
    return row


def report_systems(info: Info) -> None:
    """Print the wave systems for people, if there are any."""
    if info.systems:
        click.echo(f"\nWave systems ({100 * CONFIDENCE:.0f} % intervals)")
        click.echo("\n".join(f"  {system}" for system in info.systems))


def report(rows: Iterable[Summary], as_json: bool, label: str = "time") -> None:
    """Print summaries as JSON lines, or for people: one as a list, several as a table by `label`."""
    if as_json:
        for row in rows:
            click.echo(json.dumps(row, allow_nan=False))
        return
    rows = list(rows)
    click.echo("\n".join(_listing(rows[0]) if len(rows) == 1 else _table(rows, label)))
    _warn_of_notes(rows)


def warn(text: str) -> None:
    """Print on standard error. Names from files cannot send codes to the terminal."""
    click.echo(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text), err=True)


def _warn_of_notes(rows: list[Summary]) -> None:
    """Under a table, notes that differ only in their numbers are told once."""
    if len(rows) == 1:
        for note in dict.fromkeys(rows[0]["notes"]):
            warn(f"Note: {note}")
        return
    kinds = [{re.sub(r"[\d.,]+", "", note): note for note in row["notes"]} for row in rows]
    counts = Counter(itertools.chain(*kinds))
    first = {kind: note for each in reversed(kinds) for kind, note in each.items()}
    for kind, count in counts.most_common(MOST_NOTES):
        if all(each.get(kind) == first[kind] for each in kinds):
            warn(f"Note: {first[kind]}")
        else:
            warn(f"Note (on {count:,} of {len(rows):,}, the first shown): {first[kind]}")
    if len(counts) > MOST_NOTES:
        warn(f"There are {len(counts) - MOST_NOTES:,} more kinds of note; --json gives them all.")


def _listing(row: Summary) -> Iterator[str]:
    for key in ("time", "method"):
        if row[key]:
            yield f"{key.capitalize():<36}{row[key]}"
    for name, (label, heading, form, unit) in NUMBERS.items():
        value = row[name]
        if value is None:
            text = "none"
        elif unit == "from":
            text = f"from {round(value) % 360} deg ({compass_point(value)})"
        else:
            text = f"{value:{form}} {unit}"
        yield f"{label:<28}{heading if name != 'dspr' else '':<8}{text}"


def _table(rows: list[Summary], label: str) -> Iterator[str]:
    columns = {}
    for key in _label_keys(rows, label):
        form = "g" if key == "elapsed" else ""
        columns[key.capitalize()] = [_text(row[key], form) for row in rows]
    for name in TABULATED:
        _, heading, form, unit = NUMBERS[name]
        columns[f"{heading} ({unit})"] = [_text(row[name], form) for row in rows]
    if "seconds" in rows[0]:
        columns["Run (ms)"] = [f"{1e3 * row['seconds']:.1f}" for row in rows]
    if "flags" in rows[0]:
        columns["Flags"] = [", ".join(row["flags"]) for row in rows]
    widths = [max(map(len, [heading, *cells])) for heading, cells in columns.items()]
    for cells in [tuple(columns), *zip(*columns.values(), strict=True)]:
        yield "  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def _label_keys(rows: list[Summary], label: str) -> list[str]:
    """What tells the rows apart: `label` if they have it, or else where they came from."""
    given = [key for key in (label, "site") if any(row.get(key) is not None for row in rows)]
    if label in given:
        return given
    return [key for key in ("source", "elapsed", "site") if key in rows[0]]


def _text(value: Any, form: str) -> str:
    return "-" if value is None else format(value, form)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error that appears only if the work takes a while."""
    from tqdm import tqdm

    pace = {"delay": 0.5} if sys.stderr.isatty() else {"delay": 1, "mininterval": 2}
    layout = "{percentage:3.0f}%|{bar:30}| {elapsed}<{remaining} {desc}"
    with tqdm(total=1.0, bar_format=layout, miniters=0, **pace) as bar:

        def advance(fraction: float, doing: str) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update(min(fraction, 1.0) - bar.n)

        yield advance
