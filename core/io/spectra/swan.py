"""SWAN's standard spectral file."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.netcdf import check_unpacked
from seaspec.io.source import Source, source_name
from seaspec.io.spectra.formats import Format, Spectra, head_text, whole_text
from seaspec.io.spectra.wavespectra_formats import number_after, read_with
from seaspec.model.cf import notes_in, provenance
from seaspec.physics.grids import check_grid_size

if TYPE_CHECKING:
    import xarray as xr

LARGEST = 999_999  # densities are written as whole multiples of a factor


def read(source: Source) -> "xr.Dataset":
    """Every time and location, through wavespectra."""
    name = source_name(source)
    lines = [line for line in map(str.strip, whole_text(source).split("\n")) if line and line[0] not in "$!"]
    text = "\n".join(lines)
    text = re.sub(r"^ITER\b.*\n", "", text, flags=re.MULTILINE)
    if not re.search(r"^[NC]DIR\b", text, re.MULTILINE):
        raise InputError(f"{name} is cut off, or holds SWAN's 1D spectra. Ask SWAN for SPEC2D output.")
    sites, freqs, dirs = (
        int(number_after(rf"^(?:{keyword})\b.*\n", text, name))
        for keyword in ("LONLAT|LOCATIONS", "[AR]FREQ", "[NC]DIR")
    )
    check_grid_size(freqs, dirs)
    spectra = len(re.findall(r"^(?:FACTOR|ZERO|NODATA)\b", text, re.MULTILINE))
    check_unpacked(name, 8 * max(spectra, sites) * freqs * dirs)
    if sites > spectra or not _rows_complete(lines, freqs, dirs):
        raise _damaged(name)
    dataset = read_with("swan", "SWAN", text, name, as_site=True)
    if dataset.sizes["time"] * dataset.sizes["site"] != spectra:
        raise _damaged(name)
    # wavespectra stamps a file that has no times with the present.
    return dataset if re.search(r"^TIME\b", text, re.MULTILINE) else dataset.isel(time=0, drop=True)


def _rows_complete(lines: list[str], freqs: int, dirs: int) -> bool:
    """wavespectra passes over a short or garbled row, so look for one first."""
    row = re.compile(rf"(?:[-+]?\d++(?:\.\d*+)?(?:[eE][-+]?\d++)?(?:\s++|$)){{{dirs}}}")
    blocks = (lines[at + 2 : at + 2 + freqs] for at, line in enumerate(lines) if line.startswith("FACTOR"))
    return all(len(block) == freqs and all(map(row.fullmatch, block)) for block in blocks)


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is a SWAN file, but a spectrum in it is cut off or garbled. Copy it again.")


def write(spectra: Spectra, path: Path) -> None:
    """Variance density by nautical direction, with the settings and notes as comments."""
    from seaspec.model.spectrum_series import as_dataset
    from seaspec.model.xarray_form import each_density

    dataset = as_dataset(spectra)
    sites, timed = dataset.sizes.get("site", 1), "time" in dataset.coords
    if dataset.sizes.get("time", 1) > 1 and not timed:
        raise InputError(
            "A SWAN file needs a time for each record, and these have none. Write NetCDF instead."
        )
    with path.open("w", encoding="ascii", errors="replace") as file:
        file.writelines(f"{line}\n" for line in _header(dataset, sites, timed))
        for index, (labels, density) in enumerate(each_density(dataset)):
            if timed and index % sites == 0:
                if labels["time"] is None:
                    raise InputError("A SWAN file needs a time for each record. Write NetCDF instead.")
                file.write(_line(f"{labels['time']:%Y%m%d.%H%M%S}", "date and time") + "\n")
            _write_density(file, density)


def _line(value: Any, meaning: str) -> str:
    return f"{value!s:<40}{meaning}"


def _header(dataset: "xr.Dataset", sites: int, timed: bool) -> list[str]:
    lines = [_line("SWAN   1", "Swan standard spectral file")]
    lines += [f"$ {comment}" for comment in [provenance(dataset.attrs), *notes_in(dataset.attrs)]]
    if timed:
        lines += [_line("TIME", "time-dependent data"), _line(1, "time coding option")]
    first = dataset.isel(time=0, missing_dims="ignore")
    lon, lat = (np.nan_to_num(np.broadcast_to(first.get(name, 0.0), sites)) for name in ("lon", "lat"))
    lines += [_line("LONLAT", "locations in spherical coordinates"), _line(sites, "number of locations")]
    lines += [f"{x:12.6f} {y:12.6f}" for x, y in zip(lon, lat, strict=True)]
    for keyword, axis, meaning in [("AFREQ", "freq", "frequencies"), ("NDIR", "dir", "directions")]:
        lines += [keyword, _line(dataset.sizes[axis], f"number of {meaning}")]
        lines += [f"{value:14.8f}" for value in dataset[axis].values]
    lines += ["QUANT", _line(1, "number of quantities in table")]
    return [
        *lines,
        _line("VaDens", "variance densities"),
        _line("m2/Hz/degr", "unit"),
        _line(-99, "exception value"),
    ]


def _write_density(file: TextIO, density: Array) -> None:
    factor = float(density.max()) / LARGEST
    if factor > 0:
        file.write(f"FACTOR\n{factor:18.8E}\n")
        np.savetxt(file, np.rint(density.astype(float) / factor).astype(int), fmt="%6d")
    else:
        file.write("NODATA\n" if np.isnan(factor) else "ZERO\n")


FORMAT = Format("SWAN", lambda head: re.match(r"\s*SWAN\s+\d", head_text(head)) is not None, read)
