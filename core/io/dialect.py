"""Work out how a text table is written from its first lines: delimiter, header and decimal mark."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from seaspec.errors import InputError
from seaspec.io.cells import decimal_marks, is_missing, is_numeric, is_value
from seaspec.io.units import unit_name
from seaspec.limits import MAX_COLUMNS

HEAD_ROWS = 20
_COMMENT = re.compile(r"""\s*"?(#(?!N/A|[A-Z/0]+[!?])|%|//|!)+""")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d[\d:.,]*(Z|[-+][\d:]+)?")


@dataclass(frozen=True)
class Dialect:
    """How a text table is written."""

    delimiter: str | None  # None: runs of white space
    preamble: list[str]  # the lines above the first row of data
    names: list[str]  # empty strings where there is no header
    units: list[str]
    head: list[list[str]]
    filled: int  # a row with fewer cells than this is damaged
    decimal: str
    grouped: frozenset[int]  # columns that separate thousands
    notes: list[str]


def is_comment(line: str) -> bool:
    """Whether a line starts with a comment mark."""
    return bool(_COMMENT.match(line))


def split_line(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line, without their quotes."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        text = line if delimiter else " ".join(line.split())
        return next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True), [])
    except csv.Error:
        return [line]


def sniff(lines: list[str], name: str, decimal: str | None = None) -> Dialect:
    """The dialect of a table that starts with `lines`."""
    body = [line for line in lines[:300] if line.strip(" \t,;") and not is_comment(line)]
    if len(lines) > 300 and sum(is_value(re.split(r"[\s,;|]+", line.strip())[-1]) for line in body[-9:]) < 3:
        body = [line for line in lines if line.strip(" \t,;") and not is_comment(line)] or body
    probe = body[-HEAD_ROWS:]
    if any(
        max(map(line.count, ",;\t|")) > MAX_COLUMNS or len(line.split()) > 4 * MAX_COLUMNS for line in probe
    ):
        raise InputError(
            f"{name} has more than {MAX_COLUMNS:,} columns. Give one column a sensor and one row a sample."
        )
    probe = [line for line in probe if _mostly_values(re.split(r"[\s,;|]+", line))] or probe
    delimiter = _delimiter(probe, body)
    rows = [row for line in probe if any(map(is_value, row := _cells(line, delimiter)))]
    if not rows:
        raise InputError(f"{name} holds no rows of numbers. Give a table with one row for each sample.")
    width = _commonest([len(row) for row in rows])
    rows = [row for row in rows if len(row) == width]
    valued = [i for i in range(width) if 2 * sum(is_value(row[i]) for row in rows) > len(rows)]
    filled = max(valued, default=0) + 1
    start = _first_row(lines, delimiter, valued or [0], rows)
    data = (line for line in lines[start:] if line.strip() and not is_comment(line))
    head = [_cells(line, delimiter) for line, _ in zip(data, range(HEAD_ROWS), strict=False)]
    names, units = _header(lines[:start], delimiter, filled, rows)
    width = max(width, len(names))
    decimal, grouped, notes = _marks(rows + head, width, delimiter, decimal, name)
    names, units, *head = ((row + [""] * width)[:width] for row in (names, units, *head))
    return Dialect(delimiter, lines[:start], names, units, head, filled, decimal, grouped, notes)


def _cells(line: str, delimiter: str | None) -> list[str]:
    return [cell.strip() for cell in split_line(line, delimiter)[: MAX_COLUMNS + 1]]


def _commonest(counts: list[int]) -> int:
    """The commonest count; of two as common, the larger."""
    return max(Counter(counts).items(), key=lambda item: item[::-1])[0] if counts else 0


def _mostly_values(cells: list[str]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_value, present[:8])) >= len(present[:8]) > 0


def _delimiter(probe: list[str], body: list[str]) -> str | None:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in probe]
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in bare) <= len(bare):
            continue
        if mark == "\t" and (_tabs_align(bare) or all(re.search(r"[,;]\t", line) for line in bare)):
            continue
        if mark == "," and _commas_are_decimal(bare, body):
            return None if any(len(line.split()) > 1 for line in bare) else ";"
        return mark
    return None


def _tabs_align(lines: list[str]) -> bool:
    """Whether tabs only pad columns that white space separates."""
    mixed = all(re.search(r"\.\d+ +[-+]?\d*\.\d", line) for line in lines)
    uneven = len({line.rstrip().count("\t") for line in lines}) > 1
    return mixed or (uneven and len({len(line.split()) for line in lines}) == 1)


def _commas_are_decimal(lines: list[str], body: list[str]) -> bool:
    words = [word for line in lines for word in line.split() if "," in word]
    if not all(re.fullmatch(r"[-+−]?[\d:.T-]*\d,\d+([eE][-+]?\d+)?Z?", word) for word in words):
        return False
    if not _mostly_values(re.split(r"[\s,]+", body[0])) and len(body) > len(lines):
        titles = [line for line in body[:HEAD_ROWS] if not _mostly_values(re.split(r"[\s,]+", line))]
        return titles[-1].count(",") != 1 or len(words) > len(lines)
    return len(words) > len(lines) or any(re.search(r",0\d|^-0,", word) for word in words)


def _first_row(lines: list[str], delimiter: str | None, valued: list[int], rows: list[list[str]]) -> int:
    """The line on which the data start: the first of several rows of values, or a faulty row above it."""

    def is_row(line: str, share: float) -> bool:
        cells = _cells(line, delimiter)
        if len(cells) <= valued[-1] or _numbers_the_columns(cells, rows):
            return False
        good = sum(is_value(cells[i]) or is_missing(cells[i]) for i in valued)
        return good >= share * len(valued) and (any(map(is_value, cells)) or is_missing(max(cells)))

    numbered = [(n, line) for n, line in enumerate(lines) if line.strip(" \t,;") and not is_comment(line)]
    run = min(3, len(rows))
    starts = (i for i in range(len(numbered)) if all(is_row(line, 1) for _, line in numbered[i : i + run]))
    first = next(starts, len(numbered) - 1)
    while first:  # walk back over faulty rows, as long as sound ones lie above them
        if is_row(numbered[first - 1][1], 0.6):
            first -= 1
        elif (
            first > 1
            and is_row(numbered[first - 2][1], 1)
            and is_value(_cells(numbered[first - 1][1], delimiter)[0])
        ):
            first -= 2
        else:
            break
    return numbered[first][0]


def _numbers_the_columns(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether these cells are a header of column numbers over columns of fractions."""
    labels = [cell for cell in cells if cell]
    counting = any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))
    return counting and len(labels) > 1 and not all(cell.lstrip("-").isdigit() for cell in rows[0] if cell)


def _header(
    preamble: list[str], delimiter: str | None, filled: int, rows: list[list[str]]
) -> tuple[list[str], list[str]]:
    """The names and units rows: the nearest lines above the data that have a cell for each column."""
    names: list[str] = []
    units: list[str] = []
    nearest = [line for line in preamble if re.search(r"\w", line)][::-1][:HEAD_ROWS]
    for line in sorted(nearest, key=is_comment):
        cells = _align(_headings(_COMMENT.sub("", line, 1) if is_comment(line) else line, delimiter), rows)
        present = [cell for cell in cells if cell]
        if not units and not names and _are_units(present):
            units = cells
        elif len(cells) >= filled and 2 * len(present) >= filled and len(cells) <= len(rows[0]) + 4:
            if names and (is_comment(line) or len(set(present)) <= len(set(names) - {""})):
                break
            if not delimiter and len(cells) > len(rows[0]):
                continue
            names = cells  # a row above with more distinct names wins over one such as "Smp, Smp, Smp"
            if len(set(present)) == len(present):
                break
    if not units and names:  # the units may lie between two rows of names
        between = (_align(_headings(line, delimiter), rows) for line in nearest[:3])
        units = next((row for row in between if row != names and _are_units([c for c in row if c])), [])
    if not names and len(set(units)) == len(units) >= filled and not any(map(_is_bracketed, units)):
        return units, []
    return names, [unit.strip("()[] ") for unit in units]


def _is_bracketed(cell: str) -> bool:
    return cell[:1] in ("(", "[") and cell[-1] in ")]"


def _are_units(cells: list[str]) -> bool:
    known = sum(_is_bracketed(cell) or cell in ("-", "UTC") or bool(unit_name(cell)) for cell in cells)
    return 2 * known > len(cells) or (2 * known == len(cells) > 2)


def _headings(line: str, delimiter: str | None) -> list[str]:
    cells = _cells(line, delimiter)
    if delimiter is None and not all(map(_is_bracketed, cells)) and '"' not in line:
        cells = re.findall(r"\S+(?: [(\[][^)\]]{0,40}[)\]])?", line)[:MAX_COLUMNS]
    return [cell[1:-1] if re.fullmatch(r"'.+'", cell) else cell for cell in cells]


def _align(cells: list[str], rows: list[list[str]]) -> list[str]:
    """Leave a blank heading over a column that has none: row numbers, or the second half of a date."""
    row = rows[0]
    if len(cells) != len(row) - 1 or not is_value(row[-1]):
        return cells
    for i in range(1, len(row)):
        if _TIME_OF_DAY.fullmatch(row[i]) and not is_numeric(row[i - 1]):
            return [*cells[:i], "", *cells[i:]]
    labels = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 12]
    counts = len(labels) > 2 and labels == list(range(labels[0], labels[0] + len(labels)))
    return ["", *cells] if counts else cells


def _marks(
    rows: list[list[str]], width: int, delimiter: str | None, decimal: str | None, name: str
) -> tuple[str, frozenset[int], list[str]]:
    """The decimal mark, the columns that separate thousands with the other mark, and notes on them."""
    if not any("," in cell for row in rows for cell in row):
        return decimal or ("," if delimiter == ";" else "."), frozenset(), []
    columns = [decimal_marks(row[i] for row in rows if i < len(row)) for i in range(width)]
    sure, doubtful = (set().union(*marks) for marks in zip(*columns, strict=True))
    if decimal is None and "," in doubtful and not sure and delimiter != ";":
        example = next(cell for row in rows for cell in row if "," in cell and is_numeric(cell))
        raise InputError(
            f"In {name}, the comma in {example!r} could mark decimals or thousands. "
            'Put decimal = "," or decimal = "." in the setup file.'
        )
    decimal = decimal or ("," if "," in sure or ("," in doubtful and not sure) else ".")
    other = "." if decimal == "," else ","
    grouped = frozenset(i for i, (_, marks) in enumerate(columns) if other in marks)
    notes = [
        f"In column {i + 1}, {other!r} was taken to separate thousands."
        for i in sorted(grouped)
        if decimal not in columns[i][0]
    ]
    return decimal, grouped, notes
