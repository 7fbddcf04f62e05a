"""Text formats that wavespectra reads: how to recognise each, and how large it says that it is."""

import importlib
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seaspec.errors import InputError
from seaspec.io.netcdf import check_unpacked
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, head_text, whole_text
from seaspec.physics.grids import check_grid_size

if TYPE_CHECKING:
    import xarray as xr

# Takes the text and the file's name; refuses what the reader would misread and returns the text to read.
Vet = Callable[[str, str], str]
RESPREAD = "The file gives only directional moments; wavespectra built the spreading from them."
REBUILT_DIRS = 72


def read_with(
    reader: str, label: str, text: str, name: str, copy_name: str = "copy.txt", **options: bool
) -> "xr.Dataset":
    """Run a wavespectra reader on a private copy: it takes names for patterns, and opens neighbours."""
    from seaspec.model.efth import standardise

    read = getattr(importlib.import_module(f"wavespectra.input.{reader}"), f"read_{reader}")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, copy_name)
        copy.write_text(text.strip("\n") + "\n", encoding="ascii", errors="replace")
        try:
            return standardise(read(str(copy), **options).drop_attrs())
        except InputError:
            raise
        except Exception as error:  # its readers raise whatever their parsing runs into
            reason = " ".join(str(error).replace(str(copy), name).split())[:150] or "it ends too soon"
            raise InputError(
                f"{name} cannot be read as {label} ({reason}). Copy or export it again."
            ) from error


def number_after(pattern: str, text: str, name: str) -> float:
    """The number that follows a header's keyword."""
    if not (found := re.search(pattern + r"[ \t=,]*(\d{1,15}(?:\.\d*)?)", text, re.MULTILINE)):
        raise InputError(f"{name} has an incomplete header. Copy or export it again.")
    return float(found[1])


def _triaxys(text: str, name: str) -> str:
    step = number_after(r"^DIRECTION SPACING \(DEG\)", text, name) if "DIRECTION SPACING" in text else 360
    check_grid_size(int(number_after("^NUMBER OF FREQUENCIES", text, name)), int(360 / max(step, 1e-6)))
    return text


def _ww3(text: str, name: str) -> str:
    if number_after(r"SPECTRA' +\d+ +\d+", text, name) != 1:
        raise InputError(
            f"{name} holds several WAVEWATCH III stations. Use its NetCDF output, or one station."
        )
    return re.sub(r"(?<=\d\.\d\d)-(?=\d+\.)", " -", text)  # a western longitude runs into the latitude


def _octopus(text: str, name: str) -> str:
    check_grid_size(int(number_after("^nfreqs", text, name)), int(number_after("^ndir", text, name)))
    return text


def _funwave(text: str, name: str) -> str:
    check_grid_size(*map(int, text.split(maxsplit=2)[:2]))
    return text


def _funwave_components(text: str, name: str) -> str:
    count, lines = int(text.split(maxsplit=1)[0]), text.strip().split("\n")[2:]
    check_grid_size(len(set(lines[:count])), len(set(lines[count : 2 * count])))
    return text


def _obscape(text: str, name: str) -> str:
    check_grid_size(1, int(360 / max(number_after(r"Columns \[deg\] *= *0[.0]*[, ]", text, name), 1e-6)))
    return text


def _moments(text: str, name: str) -> str:
    check_unpacked(name, 8 * REBUILT_DIRS * text.count(",") / 5)  # at least five numbers a frequency
    return text


def _as_it_is(text: str, name: str) -> str:
    return text


def _read(reader: str, label: str, vet: Vet, suffix: str, source: Source) -> "xr.Dataset":
    name = source_name(source)
    stamp = re.search(r"\d{4}-\d\d-\d\dT\d\dh\d\dZ", name)  # Datawell keeps the time in the file's name
    copy_name = f"copy}}{stamp[0] if stamp else '2000-01-01T00h00Z'}{suffix}"
    text = whole_text(source)
    if reader != "octopus":  # only there do blank lines count
        text = re.sub(r"\n\s*\n", "\n", text)
    dataset = read_with(reader, label, vet(text, name), name, copy_name)
    if vet is _moments:
        dataset.attrs["notes"] = f"{RESPREAD}\n{dataset.attrs['notes']}".strip()
    return dataset.isel(time=0, drop=True) if reader == "datawell" and not stamp else dataset


def _format(label: str, reader: str, mark: str, vet: Vet = _as_it_is, suffix: str = ".txt") -> Format:
    def recognises(head: bytes) -> bool:
        return re.search(mark, head_text(head).lstrip()) is not None

    return Format(label, recognises, partial(_read, reader, label, vet, suffix))


FORMATS = [
    _format("TRIAXYS", "triaxys", r"TRIAXYS BUOY (DATA )?REPORT", _triaxys),
    _format("WAVEWATCH III text", "ww3_station", r"\A'WAVEWATCH III SPECTRA'", _ww3),
    _format("Octopus", "octopus", r"\A.*\nnfreqs *,", _octopus),
    _format("FUNWAVE", "funwave", r"\A\d{1,9} +\d{1,9} +- *NumFreq", _funwave),
    _format("FUNWAVE components", "funwave_new", r"\A\d{1,9} +- *NumFreq", _funwave_components),
    _format("Obscape", "obscape", r"# *Rows \[Hz\]", _obscape),
    _format("Spotter JSON", "spotter", r'\A\{\s*"data"\s*:', _moments, ".json"),
    _format("Spotter CSV", "spotter", r"\A(?=.*Epoch Time).*varianceDensity_", _moments, ".csv"),
    _format("wavespectra JSON", "json", r'\A\{\s*"(coords|attrs|dims|data_vars)"\s*:'),
    _format("Nortek NMEA", "awac", r"\$PNOR[EFW],", _moments),
    _format("NDBC text", "ndbc_ascii", r"\A#?YY(YY)? +MM +DD +hh +(mm +)?(Sep_Freq|0?\.\d)"),
    _format("Datawell .spt", "datawell", r"\A([-+.\dEe ]+\n){12}([-+.\dEe ]+,){5}[-+.\dEe ]+\n", _moments),
]
