"""Nortek's text exports come as several files of one name. A set travels as its data file."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seaspec.errors import InputError
from seaspec.io.source import Source, Upload, expand, source_name
from seaspec.io.text import is_file

DATA = ("wad", "dia", "dat")  # the first of these that a set has holds its wave samples
COMPANIONS = ("hdr", "whd", "vhd", "sen")
# Profiles, probe checks and results, which are dropped on us with the rest.
_BYSTANDERS = re.compile(r"[vac][1-4]|ssl|pck|stg|dep|wpr|prf|aqd|vec|wap|was|wdr|wds|wcf|whr")
_NAME = re.compile(r"(.*?)\.(\w+)(\.gz)?", re.IGNORECASE | re.DOTALL)
_BURST_DIGITS = 5  # at most, on a file that holds one burst of a deployment


@dataclass(frozen=True)
class PathSet(os.PathLike[str]):
    """The path of a data file, with the companions that were named with it."""

    path: Path
    companions: tuple[Source, ...]

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)


class UploadSet(Upload):
    """An uploaded data file, with the companions that were uploaded with it."""

    companions: tuple[Source, ...] = ()


def group_sources(sources: Iterable[Any]) -> list[Any]:
    """Fold each instrument's set of files into one source.

    Parameters
    ----------
    sources : iterable
        Paths, uploads or anything else, in any order. Only their names are looked at.

    Returns
    -------
    list
        One source for each record, in the same order. A set is a path or an upload like any other,
        named after its data file.

    Examples
    --------
    >>> [source_name(source) for source in group_sources(["a.hdr", "buoy.csv", "a.wad", "a.whd"])]
    ['buoy.csv', 'a.wad']
    """
    sources = list(sources)
    names = {i: split_name(source) for i, source in enumerate(sources) if is_file(source)}
    extras = [i for i, (_, kind) in names.items() if kind in COMPANIONS]
    kinds_by_stem: dict[str, set[str]] = {}
    for stem, kind in names.values():
        kinds_by_stem.setdefault(stem, set()).add(kind)
    leaders = [i for i, (stem, kind) in names.items() if _leads(stem, kind, kinds_by_stem, bool(extras))]
    claimed = {stem for i in leaders for stem in _stems(names[i][0])}
    strays = [i for i in extras if names[i][0] not in claimed]
    if len({names[i][1] for i in strays}) < len(strays):  # two of a kind, and no telling whose
        strays = []
    folded = set()
    leading = set(leaders)
    for leader in leaders:
        own = [i for stem in _stems(names[leader][0]) for i in extras if names[i][0] == stem]
        own.sort(key=lambda i: _folder(sources[i]) != _folder(sources[leader]))
        own += [i for i in strays if names[i][1] not in {names[j][1] for j in own}]
        folded.update(own)
        if own:
            sources[leader] = _with_companions(sources[leader], [sources[i] for i in own])
    for i, (stem, kind) in names.items():
        is_spare = kind in DATA or kind in COMPANIONS or _BYSTANDERS.fullmatch(kind)
        if is_spare and stem in claimed and i not in leading and _is_nortek(kinds_by_stem[stem]):
            folded.add(i)
    return [source for i, source in enumerate(sources) if i not in folded]


def unpack_sets(source: Any) -> list[Any]:
    """One source, unpacked; or the sets of one deployment that a list of files or a zip archive holds."""
    is_list = isinstance(source, list | tuple) and not is_file(source)
    given = list(source) if is_list else members(source)
    if not given or not all(map(is_file, given)):
        return [source]
    files = [file for each in given for file in expand(each)]
    if len(given) == 1 and files != given and split_name(given[0])[1] in DATA:  # gzipped, beside the others
        files += filter(None, (companion(given[0], kind) for kind in COMPANIONS))
    grouped = group_sources(files)
    sets = [each for each in grouped if len(members(each)) > 1 or split_name(each)[1] == "wad"]
    if len(grouped) == 1 or (sets and (len(sets) == len(grouped) or not is_list)):
        return sets or grouped
    if is_list:
        raise InputError(
            f"These {len(given)} files are not one instrument's set. Estimate them as a series: "
            "seaspec estimate, or estimate_series."
        )
    return [source]


def members(source: Any) -> list[Any]:
    """The source and the companions that were given with it."""
    return [source, *getattr(source, "companions", ())] if is_file(source) else [source]


def companion(source: Source, kind: str) -> Source | None:
    """The set's file with this extension: among those given with it, or else beside it on disk."""
    given = [member for member in members(source)[1:] if split_name(member)[1] == kind]
    if given or isinstance(source, Upload):
        return next(iter(given), None)
    path = Path(source)
    match = _NAME.fullmatch(path.name)
    for stem in _stems(match[1] if match else path.name):
        for name in (f"{stem}.{kind}", f"{stem}.{kind.upper()}", f"{stem}.{kind}.gz"):
            if os.path.isfile(path.with_name(name)):
                return path.with_name(name)
    return None


def split_name(source: Source) -> tuple[str, str]:
    """A file's stem and extension in lower case, whether or not it is compressed."""
    name = source_name(source).lower()
    match = _NAME.fullmatch(name)
    return (match[1], match[2]) if match else (name, "")


def _stems(stem: str) -> list[str]:
    """The stem, then the deployments that it may be a numbered burst of."""
    digits = min(len(stem) - len(stem.rstrip("0123456789")), _BURST_DIGITS)
    shorter = [stem[:-count] for count in range(3, digits + 1)]  # Nortek numbers them 001 and on
    if numbered := re.fullmatch(r"(.+)[_\- ]\d+", stem):
        shorter.append(numbered[1])
    return [stem, *filter(None, shorter)]


def _is_nortek(kinds: set[str]) -> bool:
    return not kinds.isdisjoint([*COMPANIONS, "wad", "dia"])


def _leads(stem: str, kind: str, kinds_by_stem: dict[str, set[str]], has_extras: bool) -> bool:
    """Whether a file holds its set's wave samples."""
    if kind not in DATA or not kinds_by_stem[stem].isdisjoint(DATA[: DATA.index(kind)]):
        return False
    if kind != "dat":
        return True
    has_bursts = any("wad" in kinds and stem in _stems(other) for other, kinds in kinds_by_stem.items())
    return has_extras and not has_bursts


def _folder(source: Source) -> Path | None:
    return None if isinstance(source, Upload) else Path(source).parent


def _with_companions(source: Source, companions: list[Source]) -> Source:
    everything = (*members(source)[1:], *companions)
    if not isinstance(source, Upload):
        return PathSet(Path(source), everything)
    upload = UploadSet(*source)
    upload.companions = everything
    return upload
