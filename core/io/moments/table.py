"""A plain table of moments: a row for each frequency, and for each time if there are several."""

import re
from typing import Any

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.moments.blocks import Hour, HourBlock, MomentFormat, in_our_units, note_damage, stacked
from seaspec.io.source import Source, Upload, open_source
from seaspec.io.tables.table import Table, open_table
from seaspec.io.tables.time_columns import find_clock
from seaspec.io.tables.workbook import is_workbook
from seaspec.io.text import read_head, read_text
from seaspec.limits import MAX_RECORD_VALUES
from seaspec.model.buoy_moments import COEFFICIENTS, CONVENTIONS, turned
from seaspec.physics.units import unit_factor

# Headings, in lower case and with only their letters and digits.
HEADINGS = {
    "freq": r"(wave|band|cent(re|er))?(f|freq|frequency|frequencies)(hz)?",
    "density": r"(wave)?(s|sf|e|ef|szz|c11|psd|efth|spec|spectrum|energy"
    r"|(energy|variance|spectral(wave)?)?density)",
    **{name: rf"(wave)?{name}(f|value)?" for name in (*COEFFICIENTS, "r1", "r2")},
    "alpha1": r"alpha1|(wave)?(mean)?(dir|direction)(from|to|towards?)?|dm|mwd|theta1",
    "alpha2": r"alpha2|principal(dir|direction)|theta2",
    "spread": r"(directional|dir)?spread|dspr",
    "bandwidth": r"df|bandwidth",
}
ENOUGH = [{"a1", "b1"}, {"r1", "alpha1"}, {"spread", "alpha1"}]  # beside freq and density
MARK = re.compile(r"(?<![\d.])[ar][_ ]?[1₁]|spread|dspr", re.I)
DECLARATIONS = {
    "cartesian": r"cartesian|(anti|counter)-?clockwise from east",
    "oceanographic": r"oceanographic\W*(convention|$)|convention\W*oceanographic|going[ -]to|\btowards?\b",
    "nautical": r"nautical|coming[ -]from",
}
ASSUMED = (
    "The table's a1 and b1 were taken to be of the direction that waves come from, clockwise from north. "
    'If not, put "# convention: cartesian" or "# convention: oceanographic" above its header.'
)
AGREEMENT = 0.95  # the mean cosine between the moments' directions and the table's own, within about 18°
SMALL_WORKBOOK = 500_000  # bytes; looking into a workbook means reading it, which a record would pay twice


def recognises(source: Source, head: str) -> bool:
    """Whether it has columns of frequency, density and direction."""
    if not MARK.search(head):
        return False
    return _is_enough(_columns(open_table(source)))


def is_small_workbook(source: Source) -> bool:
    """Whether it is such a table in a workbook that is quick to look into."""
    with open_source(source) as stream:
        return stream.seek(0, 2) <= SMALL_WORKBOOK and _is_enough(_columns(open_table(source)))


def is_frame_of_moments(source: Any) -> bool:
    """Whether it is such a table in a DataFrame."""
    if not hasattr(source, "columns"):
        return False
    return recognises(as_file(source.head()), " ".join(map(str, source.columns)))


def as_file(frame: Any) -> Upload:
    """A DataFrame as a table, with its index if that holds times or frequencies."""
    has_labels = any(frame.index.names) or frame.index.dtype.kind == "M"
    labels = [name or "time" for name in frame.index.names]
    return Upload("DataFrame", frame.to_csv(index=has_labels, index_label=labels).encode())


def read(source: Source, notes: list[str]) -> list[HourBlock]:
    """Rows with the same time are one spectrum. Without times, each return to a frequency starts the next."""
    table = open_table(source)
    columns = _columns(table)
    notes += table.notes
    times, given = _read_columns(source, table, columns, notes)
    freqs = given.pop("freq") * unit_factor(table.units[columns["freq"]], "Hz", f"frequency in {table.name}")
    for quantity, index in columns.items():
        if quantity != "freq":
            is_toward = bool(re.search(r"(dir|direction|\W|_)to(wards?)?\b", table.names[index], re.I))
            what = f"{table.label(index)} in {table.name}"
            given[quantity] = in_our_units(given[quantity], quantity, table.units[index], what, is_toward)
    convention = _convention(source, given, notes)
    if convention != "nautical" and "a1" not in given:
        origin, sense = CONVENTIONS[convention]
        for angle in {"alpha1", "alpha2"} & given.keys():
            given[angle] = np.where(
                np.abs(given[angle]) <= 360, (origin + sense * given[angle]) % 360, np.nan
            )
    hours = [
        Hour(times[rows[0]], freqs[rows], {quantity: values[rows] for quantity, values in given.items()})
        for rows in _rows_of_each_hour(times, freqs)
    ]
    return stacked(_padded(hours), convention)


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index in range(len(table.names)):
        heading = re.sub(r"[\W_]", "", table.label(index).lower().translate(str.maketrans("₁₂", "12")))
        for quantity, pattern in HEADINGS.items():
            if re.fullmatch(pattern, heading):
                columns.setdefault(quantity, index)
    return columns


def _is_enough(columns: dict[str, int]) -> bool:
    return any({"freq", "density", *names} <= columns.keys() for names in ENOUGH)


def _read_columns(
    source: Source, table: Table, columns: dict[str, int], notes: list[str]
) -> tuple[Array, dict[str, Array]]:
    """The time and the quantities of each row that has a frequency."""
    clock = find_clock(table, taken=list(columns.values()))
    if clock and not clock.absolute:
        notes.append("The table's times are not dates, so they were left out.")
        clock = None
    numeric = [*columns.values(), *(clock.numeric if clock else [])]
    parts = []
    for block in table.blocks(numeric, clock.text if clock else []):
        times = clock.seconds(block) if clock else np.full(len(block[numeric[0]]), np.nan)
        parts.append(np.column_stack([times, *(block[index] for index in columns.values())]))
        note_damage(notes, source, int(block.cut_off))
        if sum(part.size for part in parts) > MAX_RECORD_VALUES:
            raise InputError(f"{table.name} holds over {MAX_RECORD_VALUES:,} values. Split it.")
    rows = np.concatenate(parts or [np.empty((0, 1 + len(columns)))])
    rows = rows[~np.isnan(rows).all(axis=1)]
    usable = np.isfinite(rows[:, 1 + list(columns).index("freq")])
    if clock:
        notes += clock.notes
        usable &= np.isfinite(rows[:, 0])
    note_damage(notes, source, int((~usable).sum()))
    if not usable.any():
        raise InputError(f"{table.name} has no row with a frequency. Check the file.")
    return rows[usable, 0], dict(zip(columns, rows[usable, 1:].T, strict=True))


def _rows_of_each_hour(times: Array, freqs: Array) -> list[Array]:
    """The rows of each spectrum, by rising frequency."""
    if np.isnan(times).all():
        hours = np.cumsum(freqs == freqs[0])
    else:
        hours = np.unique(times, return_inverse=True)[1]
    order = np.lexsort((freqs, hours))
    return np.split(order, np.flatnonzero(np.diff(hours[order])) + 1)


def _padded(hours: list[Hour]) -> list[Hour]:
    """An hour that lacks some of the fullest hour's rows has those missing, and not wider bins."""
    fullest = max((hour.freqs for hour in hours), key=len)
    padded = []
    for hour in hours:
        present = np.isin(fullest, hour.freqs)
        if not present.all() and present.sum() == len(hour.freqs):
            at = np.maximum(np.cumsum(present) - 1, 0)
            values = {name: np.where(present, given[at], np.nan) for name, given in hour.values.items()}
            hour = Hour(hour.time, fullest, values)
        padded.append(hour)
    return padded


def _convention(source: Source, given: dict[str, Array], notes: list[str]) -> str:
    """What the text above the rows declares, or else the one that agrees with a column of directions."""
    if not is_workbook(read_head(source)):
        lines = read_text(source, 4096).split("\n")
        above = "\n".join(line for line in lines if re.match(r'[\s"]*[#%!]|.*convention', line, re.I))
        for convention, pattern in DECLARATIONS.items():
            if re.search(pattern, above, re.I | re.M):
                return convention
    if not {"a1", "b1"} <= given.keys():
        return "nautical"
    if "alpha1" in given:
        first = given["a1"] + 1j * given["b1"]
        known = (np.abs(first) <= 1) & (np.abs(given["alpha1"]) <= 360)
        stated = np.exp(1j * np.radians(given["alpha1"][known]))
        for convention, frame in CONVENTIONS.items():
            bearings, _ = turned(first[known], first[known], *frame)
            if (bearings / stated).real.sum() > AGREEMENT * np.abs(bearings).sum():
                return convention
    notes.append(ASSUMED)
    return "nautical"


FORMAT = MomentFormat("table", recognises, read)
