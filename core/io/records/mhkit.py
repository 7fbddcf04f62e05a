"""Binary files that MHKiT's dolfyn reads for us, if it is installed: `.ad2cp`, `.VEC` and PD0."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from seaspec.errors import InputError
from seaspec.io.records import netcdf
from seaspec.io.records.instruments.dolfyn import ORIGIN
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, open_source, source_name, unpacked
from seaspec.io.text import read_head

_CLASSIC = b"\xa5\x05\x18\x00"  # the hardware configuration of a Vector, AWAC or Aquadopp, 24 words long
_SIGNATURE = (b"\xa5\x0a", b"\xa5\x0c")  # a header of 10 or 12 bytes, whose fourth names the family
_SIGNATURE_FAMILIES = b"\x10\x16\x30\x40"
_SECONDS, _SECONDS_A_MEGABYTE = 120, 5  # that MHKiT may take; several times what it needs
# In a process of its own, because MHKiT prints, writes an index beside the file, and can hang on damage.
_SCRIPT = f"""
import sys
from mhkit import dolfyn
found = dolfyn.read(sys.argv[1], userdata=False)
datasets = found if isinstance(found, tuple) else [found]
dataset = max(datasets, key=lambda dataset: "vel" in dataset)
dataset = dataset.drop_vars([name for name in dataset.data_vars if name.startswith(("amp", "corr", "samp"))])
dataset.attrs["{ORIGIN}"] = sys.argv[3]
dolfyn.save(dataset, sys.argv[2])
"""

_lock = threading.Lock()
_latest: dict[str, tempfile.TemporaryDirectory[str]] = {}  # by digest; a file is opened several times


def is_nortek_binary(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a Nortek instrument's own."""
    is_signature = head.startswith(_SIGNATURE) and len(head) > 3 and head[3] in _SIGNATURE_FAMILIES
    return is_signature or head.startswith(_CLASSIC)


@contextmanager
def open_record(source: Source, setup: Setup) -> Iterator[Record]:
    """The file as dolfyn reads it."""
    import hashlib  # it takes a hundredth of the time of a command on any other file

    source = unpacked(source)
    name, head = source_name(source), read_head(source)
    kind, export = _described(head)
    if not is_installed():
        raise InputError(
            f"{name} is {kind}, which seaspec opens through MHKiT. "
            f'Install that with pip install "seaspec[mhkit]", or {export}.'
        )
    with open_source(source) as stream:
        digest = name + hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
    with _lock:
        if digest not in _latest:
            _latest.clear()  # a folder goes when its last reader has done with it
            _latest[digest] = _converted(source, kind, export)
        folder = _latest[digest]
    with netcdf.open_record(Path(folder.name, "record.nc"), setup) as record:
        yield record


def is_installed() -> bool:
    """Whether the optional extra is there."""
    return importlib.util.find_spec("mhkit") is not None


def _described(head: bytes) -> tuple[str, str]:
    """The format's name, and the way round it."""
    as_netcdf = "give the NetCDF file that dolfyn saves of it"
    if head.startswith(_SIGNATURE):
        return "a Nortek Signature file (.ad2cp)", as_netcdf
    if not head.startswith(_CLASSIC):
        return "a Teledyne RDI PD0 file without wave packets", as_netcdf
    model = "Vector file (.VEC)" if head[4:7] == b"VEC" else "AWAC or Aquadopp file (.wpr, .prf or .aqd)"
    return f"a Nortek {model}", "export it as text with Nortek's software"


def _converted(source: Source, kind: str, export: str) -> tempfile.TemporaryDirectory[str]:
    name = source_name(source)
    folder = tempfile.TemporaryDirectory(prefix="seaspec-")
    raw = Path(folder.name, "record.bin")
    with open_source(source) as stream, raw.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    command = [
        sys.executable,
        "-P",
        "-W",
        "ignore",
        "-c",
        _SCRIPT,
        raw.name,
        "record.nc",
        name.replace("\0", ""),
    ]
    seconds = _SECONDS + _SECONDS_A_MEGABYTE * raw.stat().st_size / 1e6
    try:
        subprocess.run(
            command,
            cwd=folder.name,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            check=True,
        )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        folder.cleanup()
        reason = f"it had not finished after {seconds:.0f} s"
        if isinstance(error, subprocess.CalledProcessError):
            reason = error.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise InputError(
            f"{name} is {kind}, but MHKiT could not read it ({reason}). Copy it again, or {export}."
        ) from None
    raw.unlink()
    return folder
