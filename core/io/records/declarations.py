"""What a file declares outside its columns: in the lines above the header, or in global attributes."""

import dataclasses
import re

import numpy as np

from seaspec.errors import InputError
from seaspec.io.records.headings import POINTINGS, column_meaning, pointing_in, text_meaning
from seaspec.io.records.record import Setup
from seaspec.io.tables.cells import number, uncommented
from seaspec.io.tables.table import Table, fold
from seaspec.physics.sentinels import SMALLEST_SENTINEL
from seaspec.physics.units import conversion, is_stated, parse_unit, split_unit, unit_factor

RATE = "fs|sampl(e|ing)(rate|freq(uency)?)"
_INTERVAL = "dt|sampl(e|ing)(interval|period)"
_WATER_DEPTH = "(mean|site)?waterdepth"
_MISSING = "(missing|fill|nodata|bad|error|invalid)(data)?(values?|code|flag)|missing(data)?|nodata"
_SCALE = "scal(e|ing)factor|multiplier"
_UNITS = "(data)?units?"
_ENTRY = re.compile(r"""[\s"]*([^:=,;\t"]{2,60}?)[\s"]*[:=,;\t][\s"=:,;]*([^;\t"]{1,80})""")
_AMOUNT = re.compile(r"([-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?)\s*([^\W\d][\w/-]*)?")
_SENSE = re.compile(
    rf"(?i)[,;\s]*(positive|pos\.?|\+(ve)?)?\s*\b({'|'.join(POINTINGS.values())})\b( positive)?"
)
_GOOD = re.compile(r"(?i)(probably_)?good.*|pass.*|ok|valid|not_evaluated|no_qc.*|unknown|unchecked")
_MOST_REMARKS = 500


def with_declared_units(table: Table) -> Table:
    """The table with units that a remark gives, and with remarks such as "positive down" out of its units."""
    units, attributes = list(table.units), dict(table.attributes)
    for index, unit in enumerate(units):
        if (pointing := pointing_in(unit)) and text_meaning(table.label(index)):
            units[index] = _SENSE.sub("", unit).strip(" ,;")
            attributes[index] = {**attributes.get(index, {}), "positive": pointing}
    table = dataclasses.replace(table, units=units, attributes=attributes)
    for key, _, value in _entries(table):
        if parse_unit(unit := value.strip(" ,.()[]"), common=True):
            for index in _columns_meant(table, key, unit):
                units[index] = units[index] or unit
    return table


def declared_missing(table: Table) -> list[float]:
    """The numbers that the remarks say stand for no value."""
    amounts = (_AMOUNT.match(value) for key, _, value in _entries(table) if re.fullmatch(_MISSING, key))
    values = (_value(amount, table) for amount in amounts if amount)
    return [value for value in values if value < 0 or value >= SMALLEST_SENTINEL or value % 1]  # not a count


def declared_rate(table: Table) -> float | None:
    """The sample rate in Hz that the remarks give, as such or as an interval with a unit."""
    if rate := _declared(table, RATE, "Hz"):
        return rate
    interval = _declared(table, _INTERVAL, "s")
    return 1 / interval if interval else None


def declared_depth(table: Table) -> float | None:
    """The water depth in metres that the remarks give."""
    return _declared(table, _WATER_DEPTH, "m")


def declared_scale(table: Table, sensors: list[Setup]) -> tuple[float, list[str]]:
    """The remarks' scale factor, if the sensors' values are whole numbers; and a note either way."""
    factor = _declared(table, _SCALE, "")
    if factor in (None, 1) or not sensors or any(abs(sensor.get("scale", 1)) != 1 for sensor in sensors):
        return 1.0, []
    if any((table.numbers(table.find(sensor["column"])) % 1).any() for sensor in sensors):
        return 1.0, [
            f"The header's scale factor of {factor:g} was taken as already applied, since the values are "
            "not whole numbers. Give each sensor a scale if it was not."
        ]
    return factor or 1.0, [f"The values were multiplied by the header's scale factor of {factor:g}."]


def declared_flag(table: Table, columns: list[int]) -> Setup:
    """The setup keys for the first CF quality flag that any of these columns names as its own."""
    names = [name for i in columns for name in table.attribute(i, "ancillary_variables").split()]
    for index in (table.names.index(name) for name in names if name in table.names):
        meanings = table.attribute(index, "flag_meanings").split()
        values = np.ravel(table.attributes.get(index, {}).get("flag_values", []))
        if values.dtype.kind in "iuf" and len(values) == len(meanings):
            pairs = zip(values.tolist(), meanings, strict=True)
            if good := [value for value, meaning in pairs if _GOOD.fullmatch(meaning)]:
                return {"flag": table.names[index], "flag_good": good}
    return {}


def _entries(table: Table) -> list[tuple[str, str, str]]:
    """The remarks of the form "key (unit): value", with each key folded."""
    entries = []
    for remark in table.remarks[:_MOST_REMARKS]:
        if match := _ENTRY.match(uncommented(remark[:200])):
            key, unit = split_unit(match[1])
            entries.append((fold(key).replace("-", ""), unit, match[2].strip()))
    return entries


def _columns_meant(table: Table, key: str, unit: str) -> list[int]:
    """The column that "heave units" names, or the sensors that "units" could measure."""
    columns = range(len(table.names))
    if not re.fullmatch(_UNITS, key):
        return [i for i in columns if re.fullmatch(f"{re.escape(fold(table.label(i)))}units?", key)]
    meanings = {i: meaning for i in columns if (meaning := column_meaning(table, i))}
    has_pressure = any(meaning.quantity == "pres" for meaning in meanings.values())
    targets = {"pres": ["Pa", "m"], "vel": ["m/s"], "acc": ["m/s²"], "dsp": ["m"], "slp": ["rad"]}
    suited = []
    for index, meaning in meanings.items():
        quantity = meaning.quantity or ("vel" if has_pressure or meaning.component in ("u", "v") else "dsp")
        if any(conversion(unit, target) for target in targets.get(quantity, [])):
            suited.append(index)
    return suited


def _declared(table: Table, pattern: str, target: str) -> float | None:
    """The first positive amount under a key that matches, in the `target` unit."""
    for key, unit, value in _entries(table):
        if re.fullmatch(pattern, key) and (amount := _AMOUNT.match(value)):
            spelling = unit or amount[2]
            try:
                factor = unit_factor(spelling, target, key) if target and is_stated(spelling) else 1
            except InputError:
                continue  # so the value is asked for, as if the remark were not there
            if 0 < (found := _value(amount, table) * factor) < 1e6:
                return found
    return None


def _value(amount: re.Match[str], table: Table) -> float:
    return number(amount[1].replace(",", ".") if table.decimal == "," else amount[1].partition(",")[0])
