"""Tell results from records, so that a file of spectra or statistics is sent where it belongs."""

import re

from seaspec.errors import InputError
from seaspec.io.tables.table import Table, fold

_HEIGHT = re.compile(r"hs|hsig|hm0|h1/?3|swh|wvht|vhm0|(wave)?hs|sig(nificant)?(wave)?height")
_PERIOD = re.compile(r"(wave)?(tp|tz|ta|tm0?[12]?)|dpd|apd|swp|mwp|pp1d|vtpk|(peak|mean)(wave)?period")
_SPECTRUM = re.compile(r"(efth|spectralwavedensity|waveenergydensity|d2fd)(\.\d+)?|freq(uency)?")
_SPECTRUM_TITLE = re.compile(r"SWAN +1|TRIAXYS|% *Directional Spectrum|# Energy density in m2/Hz")


def spectra_refusal(name: str) -> InputError:
    """The error for a file of spectra that was given as a record."""
    return InputError(
        f"{name} holds spectra, which are results and not a sensor record. Open it as a spectrum: with "
        "seaspec info, seaspec convert or readspec. To estimate again, give the record that it came from."
    )


def statistics_refusal(name: str) -> InputError:
    """The error for a table of wave statistics that was given as a record or a spectrum."""
    return InputError(
        f"{name} holds results and not a sensor record: wave statistics, such as Hs and Tp. Give the files "
        "that they came from. To build spectra from heights, periods and directions, use reconstruct."
    )


def names_statistics(labels: list[str]) -> bool:
    """Whether these headings, without their units, name a wave height and a period."""
    folded = [fold(label) for label in labels]
    return any(map(_HEIGHT.fullmatch, folded)) and any(map(_PERIOD.fullmatch, folded))


def refuse_results(table: Table) -> None:
    """Refuse a table of spectra or of wave statistics. Call this only where no sensors were found."""
    labels = [fold(table.label(index)) for index in range(len(table.names))]
    is_titled = table.name.lower().endswith(".spec") or any(map(_SPECTRUM_TITLE.match, table.remarks))
    if is_titled or any(map(_SPECTRUM.fullmatch, labels)):
        raise spectra_refusal(table.name)
    if names_statistics(labels):
        raise statistics_refusal(table.name)
