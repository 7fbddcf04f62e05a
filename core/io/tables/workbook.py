"""An xlsx workbook as tab-separated text, so that it is read exactly as a text table is."""

import copy
import datetime
import io
import re
import zipfile
import zlib
from typing import Any

from seaspec.errors import InputError
from seaspec.io.source import ZIP_MARK, Source, Upload, open_source, source_name
from seaspec.limits import MAX_SHEET_CELLS, MAX_WORKBOOK_MB

_CELL_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_CELL_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d+)""")
_DECLARED = re.compile(rb"""(?:uniqueCount\s*=\s*["']|dimension\s+ref\s*=\s*["'][A-Z\d]+:[A-Z]+)(\d+)""")


def is_workbook(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a zip archive, as an xlsx file is."""
    return head.startswith(ZIP_MARK)


def workbook_text(source: Source, sheet: str | None = None) -> tuple[Upload, list[str]]:
    """The named sheet, or else the longest, as text; and a note if there was a choice."""
    from python_calamine import CalamineWorkbook

    name = source_name(source)
    try:
        with open_source(source) as stream:
            _check_size(zipfile.ZipFile(stream), name)
            stream.seek(0)
            book = CalamineWorkbook.from_filelike(stream)
            titles = book.sheet_names
            if sheet is not None and sheet not in titles:
                raise InputError(f"{name} has no sheet {sheet!r}. Its sheets are: {', '.join(titles)}.")
            sheets = map(book.get_sheet_by_name, titles if sheet is None else [sheet])
            chosen = max(sheets, key=lambda candidate: candidate.height)
            text = io.StringIO()
            for row in chosen.iter_rows() if chosen.height else []:
                text.write(str(row[0]) if len(row) == 1 else "\t".join(map(_cell_text, row)))
                text.write("\n")
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust parser is not an Exception
        raise InputError(
            f"{name} cannot be read as an xlsx workbook ({str(error)[:200]}). Save it again as xlsx or CSV."
        ) from error
    several = sheet is None and len(titles) > 1
    notes = [f"The longest sheet, {chosen.name!r}, was read; the setup key sheet picks another."] * several
    return Upload(name, text.getvalue().encode() or b"\n"), notes


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.date) and not isinstance(cell, datetime.datetime):
        return f"{cell} 00:00:00"  # a stamp that falls on midnight comes as a bare date
    return " ".join(str(cell).split())


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    """The parser allocates every cell of the rectangle that a sheet spans, so measure it first."""
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{name} is a zip archive but not an xlsx workbook. Unpack it, or save it as xlsx.")
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_WORKBOOK_MB * 1e6:
        raise InputError(
            f"{name} unpacks to {size / 1e6:,.0f} MB, past the limit of {MAX_WORKBOOK_MB} MB. Save it as CSV."
        )
    for member in archive.infolist():
        rows, columns, carried, unpacked = 1, 1, b"", 0
        with _open_whole(archive, member) as stream:
            while chunk := stream.read(1 << 20):
                xml, carried, unpacked = carried + chunk, chunk[-64:], unpacked + len(chunk)
                if unpacked > member.file_size:
                    raise zlib.error("it unpacks to more than it declares")
                rows = max([rows, *map(int, set(_CELL_ROW.findall(xml)))])
                columns = max([columns, *map(_column_number, set(_CELL_COLUMN.findall(xml)))])
                if max([rows * columns, *map(int, _DECLARED.findall(xml[:4096]))]) > MAX_SHEET_CELLS:
                    raise InputError(
                        f"A sheet of {name} spans more than the limit of {MAX_SHEET_CELLS:,} cells. "
                        "Delete stray cells outside the table, or save it as CSV."
                    )


def _open_whole(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    """Open a member without stopping at its declared size, which the workbook parser does not heed."""
    unbounded = copy.copy(member)
    unbounded.file_size += 1 << 21
    return archive.open(unbounded)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[:9][::-1]))
