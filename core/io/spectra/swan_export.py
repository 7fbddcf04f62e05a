"""Write SWAN's standard spectral file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.spectra.formats import Spectra
from seaspec.model.cf import notes_in, provenance

if TYPE_CHECKING:
    import xarray as xr

LARGEST = 999_999  # densities are written as whole multiples of a factor


def write(spectra: Spectra, path: Path) -> None:
    """Variance density by nautical direction, with the settings and notes as comments."""
    from seaspec.model.spectrum_series import as_dataset
    from seaspec.model.xarray_form import each_density

    dataset = as_dataset(spectra)
    sites = dataset.sizes.get("site", 1)
    timed = "time" in dataset.coords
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
    positions = np.column_stack([np.broadcast_to(first.get(name, np.nan), sites) for name in ("lon", "lat")])
    if np.isfinite(positions).all():
        lines.append(_line("LONLAT", "locations in spherical coordinates"))
    else:  # zeros would be a place on the globe
        lines.append(_line("LOCATIONS", "locations in x-y-space, which are not known"))
        positions = np.zeros_like(positions)
    lines.append(_line(sites, "number of locations"))
    lines += [f"{x:12.6f} {y:12.6f}" for x, y in positions]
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
