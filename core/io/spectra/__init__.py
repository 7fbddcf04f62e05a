"""Spectrum files. A format is one module and one line in `readers.FORMATS` or EXPORTS."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seaspec.errors import InputError
from seaspec.io.atomic import atomic_path
from seaspec.io.netcdf import reporting_damage
from seaspec.io.source import Source, Upload, source_name, unpacked
from seaspec.io.spectra import diwasp, figure, netcdf, swan_export, table_exports, zarr
from seaspec.io.spectra.checks import checked_axes, checked_dataset, checked_spectrum
from seaspec.io.spectra.formats import Export, Spectra, head_of
from seaspec.model.spectrum import SpectralMatrix

if TYPE_CHECKING:
    import xarray as xr

EXPORTS = {
    export.key: export
    for export in [
        Export("netcdf", "NetCDF", ".nc", netcdf.write),
        Export("spec", "DIWASP spectrum", ".spec", diwasp.write, many=False),
        Export("swan", "SWAN spectrum", ".sp2", swan_export.write),
        Export("spectrum_csv", "Spectrum table (CSV)", ".spectrum.csv", table_exports.write_spectra),
        Export("statistics_csv", "Statistics table (CSV)", ".stats.csv", table_exports.write_statistics),
        Export("png", "Figure (PNG)", ".png", partial(figure.write, "png")),
        Export("svg", "Figure (SVG)", ".svg", partial(figure.write, "svg")),
        Export("pdf", "Figure (PDF)", ".pdf", partial(figure.write, "pdf")),
    ]
}
OTHER_SUFFIXES = {".nc4": "netcdf", ".swn": "swan", ".swan": "swan", "stats.csv": "statistics_csv"}


def readspec(path: Source, *, time: int | None = None, site: int | str | None = None) -> SpectralMatrix:
    """Read a spectrum from a DIWASP, NetCDF, SWAN or other spectrum file, recognised by its content.

    Parameters
    ----------
    path : str or path
        The file, which may be packed with gzip or zip. Only the spectrum asked for is read.
    time : int, optional
        Which time, counted from 0, in a file that holds several. By default the first with data, which a
        sentence in ``spectrum.attrs["notes"]`` then says.
    site : int or str, optional
        Which site, counted from 0 or by name.

    Returns
    -------
    SpectralMatrix

    Raises
    ------
    InputError
        If the file is not a spectrum file, is damaged, or has no spectrum at that time and site.
    """
    with reporting_damage(source_name(path), "spectra"):
        spectra = _declared(path, time, site)
        if isinstance(spectra, SpectralMatrix):
            return checked_spectrum(spectra)
        from seaspec.model.spectrum_series import pick_spectrum

        return checked_spectrum(pick_spectrum(spectra))


def read_spectra(source: Source) -> "xr.Dataset":
    """Every spectrum in a file, as `efth([time], [site], freq, dir)` in wavespectra's convention."""
    from seaspec.model.spectrum_series import as_dataset

    return as_dataset(read_chosen(source, None, None))


def read_chosen(source: Source, time: int | None, site: int | str | None) -> Spectra:
    """The spectra at a time and a site, as `readspec` takes them; None takes them all.

    A DIWASP file gives a SpectralMatrix on its own grid. A long series stays on disk.
    """
    with reporting_damage(source_name(source), "spectra"):
        spectra = _declared(source, time, site)
        if isinstance(spectra, SpectralMatrix):
            return checked_spectrum(spectra)
        from seaspec.model.efth.standard import standardise

        return checked_dataset(standardise(spectra))


def _declared(source: Source, time: int | None, site: int | str | None) -> Spectra:
    """The chosen spectra, as the file declares them."""
    spectra = _read_any(source)
    if isinstance(spectra, SpectralMatrix) and not (time or site):
        return spectra
    from seaspec.model.spectrum_series import select

    dataset = spectra.to_xarray() if isinstance(spectra, SpectralMatrix) else checked_axes(spectra)
    return select(dataset, time, site)


def _read_any(source: Source) -> Spectra:
    from seaspec.io.spectra.readers import FORMATS  # not at the top, since most commands only write

    if not isinstance(source, Upload) and zarr.is_store(Path(source)):
        return zarr.read(Path(source))
    source = unpacked(source)
    head = head_of(source)
    for kind in FORMATS:
        if kind.recognises(head):
            return kind.read(source)
    raise InputError(
        f"{source_name(source)} is {'not a spectrum file that seaspec knows' if head else 'empty'}. It reads "
        f"{', '.join(kind.label for kind in FORMATS)}, and buoys' directional moments (NDBC, CDIP, Spotter, "
        "Datawell, Nortek). For a sensor record, estimate a spectrum first."
    )


def writespec(spectrum: Spectra, path: str | os.PathLike[str]) -> None:
    """Write a spectrum, or a dataset of them, in the format that the suffix names.

    The file appears whole or not at all.

    Parameters
    ----------
    spectrum : SpectralMatrix or xarray.Dataset
        A dataset holds `efth`, in any unit and convention that its attributes state.
    path : path-like
        Ending in .spec (DIWASP), .nc, .zarr, .sp2 (SWAN), .spectrum.csv, .stats.csv, .png, .svg or .pdf. A
        plain .csv takes the spectrum when there is one and the statistics when there are several.

    Raises
    ------
    InputError
        If the suffix is unknown, its format holds one spectrum and there are several, or the file cannot be
        written.

    Examples
    --------
    >>> spectrum = SpectralMatrix([0.1, 0.2], [0, 90, 180, 270], [[1e-3, 0, 0, 0], [0, 0, 0, 0]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     writespec(spectrum, Path(folder, "sea.nc"))
    ...     readspec(Path(folder, "sea.nc")).S.max().item()
    0.001
    """
    write_all([(spectrum, Path(path))])


def write_all(files: Sequence[tuple[Spectra, Path]]) -> None:
    """Write several exports; if one cannot be made, none appears."""
    with ExitStack() as stack:
        for spectra, path in files:
            export = export_for(path, _count(spectra) > 1)
            export.write(
                spectra,
                stack.enter_context((zarr.atomic_store if export is zarr.EXPORT else atomic_path)(path)),
            )


def export_bytes(spectra: Spectra, key: str) -> bytes:
    """The content of the export that `key` names in EXPORTS."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export" + EXPORTS[key].suffix)
        writespec(spectra, path)
        return path.read_bytes()


def export_for(path: str | os.PathLike[str], many: bool = False) -> Export:
    """The export that a file's name asks for, if it can hold one spectrum or `many`."""
    suffixes = {export.suffix: key for key, export in EXPORTS.items()}
    known = suffixes | OTHER_SUFFIXES | {".csv": "statistics_csv" if many else "spectrum_csv"}
    name = Path(path).name
    if name.lower().endswith(zarr.EXPORT.suffix):  # a folder, so not among the exports that can be downloaded
        return zarr.EXPORT
    key = next((key for suffix, key in known.items() if name.lower().endswith(suffix)), None)
    if key is None:
        raise InputError(
            f"Cannot tell what to write to {name!r}. End its name in {', '.join(suffixes)}, .csv or .zarr."
        )
    if many and not EXPORTS[key].many:
        raise InputError(
            f"A {EXPORTS[key].suffix} file holds one spectrum, and there are several. "
            "Choose one by time and site, or write .nc or .sp2 (SWAN)."
        )
    return EXPORTS[key]


def _count(spectra: Spectra) -> int:
    if isinstance(spectra, SpectralMatrix):
        return 1
    from seaspec.model.efth.standard import standardise
    from seaspec.model.xarray_form import count_spectra

    return count_spectra(standardise(spectra, survey=False))
