"""Files of buoys' directional moments. A format is one module and one line in FORMATS."""

import re
from collections import defaultdict
from typing import Any

from seaspec.errors import InputError, as_number
from seaspec.io.moments import datawell, ndbc, netcdf, nortek, spotter, table
from seaspec.io.moments.assemble import assembled
from seaspec.io.moments.blocks import HourBlock, MomentFormat
from seaspec.io.moments.merge import merged
from seaspec.io.netcdf import is_netcdf
from seaspec.io.source import expand, source_name
from seaspec.io.tables.workbook import is_workbook
from seaspec.io.text import detect_encoding, is_file, read_head
from seaspec.model.buoy_moments import BuoyMoments, coefficients, harmonics, turned
from seaspec.qc.plausibility import date_notes

FORMATS = [ndbc.FORMAT, nortek.FORMAT, *spotter.FORMATS, datawell.FORMAT, table.FORMAT]
KNOWN = "NDBC's text and NetCDF, CDIP's NetCDF, Spotter's spectra, Datawell .spt, Nortek NMEA and tables"
MARK_CHARS = 32_768  # at the start of a file, in which its format shows
GLANCED_SOURCES = 4  # a set may begin with a summary or a readme; a deployment of records is not read twice
GLANCED_MEMBERS = 20  # of an archive
MOST_NOTES = 12  # of a set of files
SAMPLE_FILE = re.compile(r"(_flt\.csv|\.raw)(\.gz)?$", re.I)  # what a Spotter or Waverider keeps beside them
MAGNETIC = "An instrument with a compass measures from magnetic north; give declination for true bearings."


def holds_moments(sources: Any, *, beside_samples: bool = False) -> bool:
    """Whether these are a buoy's moments. Nothing is raised for what cannot be read.

    Samples tell more than the moments made from them, so what holds both counts only with `beside_samples`.
    """
    sources = _as_list(sources)
    names = (source_name(source) for source in sources if is_file(source))
    if not beside_samples and any(map(SAMPLE_FILE.search, names)):
        return False
    return any(_holds(source, beside_samples) for source in sources[:GLANCED_SOURCES])


def read_moments(
    sources: Any, *, depth: float | None = None, declination: float | None = None
) -> BuoyMoments:
    """Read one buoy's directional moments, recognising each file by its content.

    A file that is cut short, or a set that lacks a member, gives what it can and a note on the rest.

    Parameters
    ----------
    sources : path-like, xarray.Dataset, pandas.DataFrame, or a list of them
        NDBC's text files or NetCDF, CDIP's wave NetCDF, Spotter's spectra, Datawell ``.spt`` files, Nortek
        NMEA, or a table. They may come in any order, and packed with gzip or zip.
    depth : float, optional
        Water depth in metres, to be recorded with the spectra.
    declination : float, optional
        Magnetic declination in degrees, east positive, for a buoy that measures from magnetic north.

    Returns
    -------
    BuoyMoments
        Every hour, in time order.

    Raises
    ------
    InputError
        If no file gives S(f), or the files are of several stations.

    See Also
    --------
    estimate_series : A spectrum for every hour.
    compare : Every method on one hour.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> rows = ["freq,density,a1,b1", "0.09,5,0,0.9", "0.1,15,0,0.9", "0.11,5,0,0.9"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "buoy.csv")).write_text("\\n".join(rows))
    ...     read_moments(path).density
    array([[ 5., 15.,  5.]])
    """
    sources = _as_list(sources)
    parts = [source for source in sources if isinstance(source, BuoyMoments)]
    notes: list[str] = []
    errors: list[InputError] = []
    found = _blocks([each for each in sources if not isinstance(each, BuoyMoments)], notes, errors)
    for kind, blocks in found:
        try:
            parts += assembled(blocks, kind.members, notes)
        except InputError as error:
            errors.insert(0, error)
        if kind.is_magnetic and declination is None:
            notes.append(MAGNETIC)
    if not parts:
        raise errors[0] if errors else InputError(" ".join(["There is no whole spectrum to read.", *notes]))
    moments = merged(parts)
    notes += date_notes(moments.times)
    notes = _shortened([*(f"Left out: {error}" for error in errors), *notes])
    moments = moments.replace(notes=notes + moments.notes, depth=moments.depth if depth is None else depth)
    if declination is None:
        return moments
    return _in_true_bearings(moments, as_number("declination", declination))


def _as_list(sources: Any) -> list[Any]:
    is_one = is_file(sources) or hasattr(sources, "attrs") or not hasattr(sources, "__iter__")
    return [sources] if is_one else list(sources)


def _shortened(notes: list[str]) -> list[str]:
    notes = list(dict.fromkeys(notes))
    if len(notes) <= MOST_NOTES:
        return notes
    return [*notes[:MOST_NOTES], f"There are {len(notes) - MOST_NOTES:,} more notes on these files."]


def _in_true_bearings(moments: BuoyMoments, declination: float) -> BuoyMoments:
    note = f"A declination of {declination:g}° was added to every bearing."
    first, second = turned(*harmonics(moments), declination)
    return moments.replace(**coefficients(first, second), notes=[*moments.notes, note])


def _holds(source: Any, beside_samples: bool) -> bool:
    if isinstance(source, BuoyMoments):
        return True
    try:
        for member in _members(source)[:GLANCED_MEMBERS]:
            if kind := _format_of(member):
                return beside_samples or kind is not netcdf.FORMAT or not netcdf.has_samples(member)
    except InputError:
        pass
    return False


def _members(source: Any) -> list[Any]:
    if is_file(source):
        return list(expand(source))
    return [table.as_file(source) if table.is_frame_of_moments(source) else source]


def _format_of(source: Any) -> MomentFormat | None:
    if not (is_file(source) or hasattr(source, "data_vars")):
        return None
    if not is_file(source) or is_netcdf(head := read_head(source)):
        return netcdf.FORMAT if netcdf.FORMAT.recognises(source, "") else None
    if is_workbook(head):
        return table.FORMAT if table.is_small_workbook(source) else None
    text = head[: 4 * MARK_CHARS].decode(detect_encoding(head, source_name(source)), "replace")
    text = text[:MARK_CHARS].lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return next((kind for kind in FORMATS if kind.recognises(source, text)), None)


def _blocks(
    sources: list[Any], notes: list[str], errors: list[InputError]
) -> list[tuple[MomentFormat, list[HourBlock]]]:
    """What the files of each format hold. One that cannot be read adds to `errors`."""
    kinds: dict[str, MomentFormat] = {}
    blocks: dict[str, list[HourBlock]] = defaultdict(list)
    for source in sources:
        try:
            members = _members(source)
        except InputError as error:
            errors.append(error)
            continue
        for member in members:
            try:
                if (kind := _format_of(member)) is None:
                    name = source_name(member) if is_file(member) else f"A {type(member).__name__}"
                    raise InputError(f"{name} holds no directional moments. seaspec reads {KNOWN}.")
                kinds[kind.label] = kind
                blocks[kind.label] += kind.read(member, notes)
            except InputError as error:
                errors.append(error)
    return [(kinds[label], found) for label, found in blocks.items() if found]
