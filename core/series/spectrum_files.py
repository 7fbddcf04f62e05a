"""Spectrum files, and among them buoys' moments, whose spectra must first be estimated."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from seaspec.errors import InputError
from seaspec.estimation.dirspec import dirspec
from seaspec.estimation.parameters import EstimationParameters
from seaspec.io import spectra as stored
from seaspec.io.moments import holds_moments, read_moments
from seaspec.io.records import is_instrument_file
from seaspec.io.results import naming_results
from seaspec.io.source import Source
from seaspec.io.spectra.formats import Spectra
from seaspec.io.text import is_file
from seaspec.model.buoy_moments import BuoyMoments
from seaspec.model.spectrum import SpectralMatrix
from seaspec.model.wavespectra_import import register_accessor
from seaspec.progress import Progress
from seaspec.qc.moments import has_spectrum
from seaspec.series.browse import hour_at, record_of
from seaspec.series.deployment import Deployment

if TYPE_CHECKING:
    import xarray as xr

Files = Source | Sequence[Source]
ESTIMATED = "The file gives directional moments and no spreading, which was estimated from them by {}."


def readspec(path: Files, *, time: int | None = None, site: int | str | None = None) -> SpectralMatrix:
    """Read a spectrum from a DIWASP, NetCDF, SWAN or other spectrum file, recognised by its content.

    From a buoy's directional moments, the spectrum is estimated with the default settings.

    Parameters
    ----------
    path : path-like or list of path-like
        The file, or the files of one buoy's moments. They may be packed with gzip or zip.
    time : int, optional
        Which time, counted from 0, in a file that holds several. By default the first with data, which a
        sentence in ``spectrum.attrs["notes"]`` then says.
    site : int or str, optional
        Which site, counted from 0 or by name.

    Returns
    -------
    SpectralMatrix
        The spectrum, with every repair and assumption in ``attrs["notes"]``.

    Raises
    ------
    InputError
        If the file cannot be read, or has no spectrum at that time and site.

    See Also
    --------
    read_moments : A buoy's moments, to be estimated by any method.

    Examples
    --------
    >>> import tempfile, seaspec
    >>> flat = SpectralMatrix([0.1, 0.2], [0, 90, 180, 270], np.full((2, 4), 0.01))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     seaspec.writespec(flat, f"{folder}/flat.spec")
    ...     readspec(f"{folder}/flat.spec").frequency_spectrum.round(6)
    array([3.6, 3.6])
    """
    if not str(path).endswith(".spec"):  # DIWASP's own file should not cost a second of imports
        register_accessor()
    moments = _moments_in(path, time, site)
    if moments is None:
        file = _one_file(path)
        with naming_results(file, wants_samples=False):
            return stored.readspec(file, time=time, site=site)
    spectrum, _ = dirspec(moments[int(np.argmax(has_spectrum(moments)))])
    if len(moments) > 1:
        spectrum.attrs["notes"].append(
            f"This is the first of {len(moments):,} spectra; choose another by time."
        )
    return spectrum


def read_spectra(files: Files, progress: Progress | None = None) -> "xr.Dataset":
    """Every spectrum, as `efth([time], [site], freq, dir)`. Any estimate is made in this thread."""
    moments = _moments_in(files, None, None)
    if moments is None:
        return stored.read_spectra(_one_file(files))
    from seaspec.series.run import in_memory, running_series
    from seaspec.series.schedulers import SERIAL

    deployment = Deployment(moments, None, None, {})
    with running_series(deployment, EstimationParameters(), SERIAL, progress=progress) as series:
        return in_memory(series)


@contextmanager
def chosen_spectra(
    files: Files, time: int | None, site: int | str | None, progress: Progress | None = None
) -> Iterator[Spectra]:
    """The spectra at a time and a site, or all for None. They can be read until the block ends."""
    moments = _moments_in(files, time, site)
    sources: Any = moments
    if moments is None:
        try:
            file = _one_file(files)
            with naming_results(file, wants_samples=False):
                spectra = stored.read_chosen(file, time, site)
        except InputError:
            sources = _bursts_in(files, time)
            if sources is None:
                raise
        else:
            yield spectra
            return
    from seaspec.series.run import running_series

    deployment = Deployment(sources, None, None, {})
    with running_series(deployment, EstimationParameters(), progress=progress) as series:
        yield series


def _bursts_in(files: Files, time: int | None) -> Any:
    """An instrument's own files, or the one burst of them that is asked for; None if they are not such."""
    deployment = Deployment(files, None, None, {})
    if not is_instrument_file(deployment.sources[0]):
        return None
    return deployment.sources if time is None else record_of(deployment, time)


def _moments_in(files: Files, time: int | None, site: int | str | None) -> BuoyMoments | None:
    if not holds_moments(files, beside_samples=True):
        return None
    if site not in (None, 0, -1):
        raise InputError(f"A buoy's moments are of one site, so leave site out. It is {site!r}.")
    moments = read_moments(files)
    if np.isfinite(moments.a1).any():
        moments = moments.replace(notes=[ESTIMATED.format(EstimationParameters().method), *moments.notes])
    return moments if time is None else hour_at(moments, time)


def _one_file(files: Files) -> Source:
    if is_file(files) or not isinstance(files, list | tuple):
        return files  # type: ignore[return-value]
    if len(files) != 1:
        raise InputError("Only a buoy's moments can be read from several files at once. Give one file.")
    return files[0]
