"""Download a month of wave partitions from an FTP archive laid out as IOWAGA's is."""

import ftplib
import hashlib
import re
from datetime import date
from pathlib import Path
from urllib.parse import unquote, urlsplit

from seaspec.errors import InputError
from seaspec.io.atomic import atomic_path
from seaspec.io.netcdf import is_netcdf
from seaspec.progress import Progress

TIMEOUT = 60  # seconds of silence from the server
BLOCK = 1 << 18  # bytes


def download_month(
    url: str, month: date, cache: Path, region: str = "GLOBAL", progress: Progress | None = None
) -> list[Path]:
    """The month's partition files in `cache`, fetched from the archive at `url` unless they are there.

    An interrupted download keeps the files that it finished, and the next goes on from them.
    """
    folder, prefix = _place(region, month)
    done = cache / hashlib.sha256(url.rstrip("/").encode()).hexdigest()[:8] / prefix
    if not any(done.glob("*.nc")):
        unfinished = done.with_name(f"{prefix}.unfinished")
        try:
            unfinished.mkdir(parents=True, exist_ok=True)
            _fetch_all(url, folder, prefix, unfinished, progress or (lambda fraction, doing: None))
            if done.exists():
                done.rmdir()
            unfinished.rename(done)
        except OSError as error:
            raise InputError(f"Cannot use the cache {cache}: {error.strerror}. Choose another.") from error
    return sorted(done.glob(f"{prefix}_*.nc"))


def _place(region: str, month: date) -> tuple[str, str]:
    """The month's folder in the archive, and how its files' names begin."""
    region = region.strip().upper()
    if not re.fullmatch(r"[A-Z0-9_]{1,32}", region):
        raise InputError(f"The region must be a folder of the archive, such as GLOBAL, not {region!r}.")
    grid = "GLOB-30M" if region == "GLOBAL" else f"{region}-10M"
    return f"{region}/{month.year}_ECMWF/partitions", f"WW3-{grid}_{month.year}{month.month:02}"


def _fetch_all(url: str, folder: str, prefix: str, target: Path, progress: Progress) -> None:
    host, port, root = _address(url)
    ftp = ftplib.FTP(timeout=TIMEOUT)
    try:
        ftp.connect(host, port)
        ftp.login()
        sizes = _listing(ftp, f"{root}/{folder}", prefix)
        if not sizes:
            raise InputError(
                f"The archive at {url} has no files {folder}/{prefix}_*.nc. Check the month and the region."
            )
        before, total = 0, max(sum(sizes.values()), 1)
        for name, size in sizes.items():
            if not (target / name).exists():
                _fetch(ftp, target / name, size, progress, before, total)
            before += size
        progress(1.0, "Downloaded")
    except ftplib.all_errors as error:
        raise _failure(url, error) from error
    finally:
        ftp.close()


def _address(url: str) -> tuple[str, int, str]:
    try:
        parts = urlsplit(url)
        if parts.scheme == "ftp" and parts.hostname and unquote(url).isprintable():
            return parts.hostname, parts.port or 21, unquote(parts.path).rstrip("/")
    except ValueError:
        pass
    raise InputError(f"The archive's address must look like ftp://host/folder, but it is {url!r}.")


def _listing(ftp: ftplib.FTP, folder: str, prefix: str) -> dict[str, int]:
    """The sizes of the month's partition files, by name."""
    try:
        ftp.cwd(folder)
        names = sorted(name.rpartition("/")[2] for name in ftp.nlst())
    except ftplib.error_perm:
        return {}
    ftp.voidcmd("TYPE I")
    wanted = re.compile(rf"{prefix}_(phs|ptp|pdir|pspr)[0-5]\.nc")
    return {name: ftp.size(name) or 0 for name in names if wanted.fullmatch(name)}


def _fetch(ftp: ftplib.FTP, path: Path, size: int, progress: Progress, before: int, total: int) -> None:
    with atomic_path(path) as scratch, scratch.open("r+b") as file:

        def store(block: bytes) -> None:
            file.write(block)
            progress(min((before + file.tell()) / total, 1), f"Downloading {path.name}")

        try:
            ftp.retrbinary(f"RETR {path.name}", store, BLOCK)
        except ftplib.all_errors as error:
            raise _failure(path.name, error) from error
        if file.tell() != size:
            raise _failure(path.name, f"{file.tell():,} of its {size:,} bytes came")
        file.seek(0)
        if not is_netcdf(file.read(8)):
            raise InputError(f"The archive's {path.name} is not a NetCDF file. Check the archive's address.")


def _failure(what: str, reason: object) -> InputError:
    return InputError(
        f"Cannot download {what}: {str(reason) or 'the server hung up'}. Check the address and the "
        "connection, then try again; the files already finished are kept."
    )
