"""What `estimate` and `compare` work on: the files as a deployment, and the settings for it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seaspec.cli.options import given, setup_overrides
from seaspec.errors import InputError
from seaspec.estimation.parameters import SETTINGS, EstimationParameters
from seaspec.io.records import read_instrument, stored_settings
from seaspec.io.results import naming_results
from seaspec.model.instrument import InstrumentData
from seaspec.series.deployment import Deployment
from seaspec.series.windows import windowing


def records_and_setup(files: Sequence[Path], setup: Path | None) -> tuple[list[Path], Path | None]:
    """A TOML file among the records is their setup, as on the dashboard, unless --setup names another."""
    setups = [file for file in files if file.suffix.lower() == ".toml"]
    records = [file for file in files if file not in setups]
    if not records:
        raise InputError(f"{setups[0].name} is a setup file. Name the record that it describes as well.")
    if setup is None and len(setups) > 1:
        raise InputError(f"{setups[0].name} and {setups[1].name} are both setups. Choose one with --setup.")
    return records, setup or next(iter(setups), None)


def open_deployment(files: Sequence[Path], options: dict[str, Any]) -> Deployment:
    """The files, with the setup and the window that the options give."""
    size = windowing(options.get("window"), options.get("overlap", 0))
    overrides = setup_overrides(options)
    return Deployment(files, options["setup"], size, overrides, prefers_moments=options["moments"])


def whole_record(deployment: Deployment, options: dict[str, Any]) -> InstrumentData:
    """The deployment's first file as one record."""
    file = deployment.sources[0]
    overrides = setup_overrides(options)
    if options["setup"]:  # it says which columns are samples, whatever else the file holds
        return read_instrument(file, options["setup"], **overrides)
    with naming_results(file, wants_samples=True):
        return read_instrument(file, **overrides)


def estimation(
    deployment: Deployment, options: dict[str, Any]
) -> tuple[EstimationParameters, dict[str, Any]]:
    """The user's settings over those that a .mat file stores, and the output grid that it stores."""
    try:
        stored = stored_settings(deployment.sources[0]) if deployment.moments is None else {}
    except InputError:  # reading the file will say what is wrong, and it must not stop the rest of a series
        stored = {}
    grid: dict[str, Any] = {axis: stored.pop(axis) for axis in ("freqs", "dirs") if axis in stored}
    return EstimationParameters(**stored | given(options, SETTINGS)), grid
