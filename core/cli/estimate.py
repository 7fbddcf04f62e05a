"""`seaspec estimate`."""

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
import numpy as np

from seaspec.cli import options as shared
from seaspec.cli.outputs import check_outputs, write_outputs
from seaspec.cli.report import progress_bar, report_spectra, warn
from seaspec.errors import InputError
from seaspec.estimation.dirspec import dirspec
from seaspec.estimation.parameters import SETTINGS, EstimationParameters
from seaspec.io.records import read_instrument
from seaspec.io.spectra.targets import check_targets
from seaspec.model.cf import notes_in
from seaspec.model.instrument import InstrumentData
from seaspec.series.browse import LONG_RECORD, survey
from seaspec.series.bursts import LONG_GAP
from seaspec.series.deployment import Deployment
from seaspec.series.run import running_series
from seaspec.series.windows import windowing

READ_WHOLE_BYTES = 100e6  # a larger file is first streamed, to see whether it is one record


@click.command("estimate")
@click.argument("files", metavar="FILE...", type=shared.PATH, nargs=-1, required=True)
@shared.record_options
@shared.settings_options()
@click.option("--window", metavar="LENGTH", help="Cut the data into records of this length, such as 30min.")
@click.option(
    "--overlap", metavar="LENGTH", default="0", help="Of consecutive windows, such as 15min or 50%."
)
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, or 'synchronous' for one core.")
@shared.output_option
@shared.json_option
def command(files: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Estimate the directional spectrum of a record, recognising its format by content.

    Several files, a file of bursts, or --window give a time series of spectra. There a bad record is flagged
    and the run goes on, and an interrupted run with -o resumes when it is repeated.
    """
    check_outputs(outputs, [*files, options["setup"]])
    overrides, size = (
        shared.given(options, shared.SETUP_KEYS),
        windowing(options["window"], options["overlap"]),
    )
    record = None if size or len(files) > 1 else _lone_record(files[0], options, overrides)
    if record is None:
        _series(Deployment(files, options["setup"], size, overrides), options, outputs, as_json)
        return
    params, grid = shared.estimation(files[0], options)
    spectrum, _ = dirspec(record, params, **grid)
    if record.duration > LONG_RECORD and params.end is None:
        spectrum.attrs["notes"].append(
            f"This one spectrum covers {record.duration / 3600:.3g} hours. For a series, add --window 30min."
        )
    write_outputs(spectrum, outputs)
    report_spectra(spectrum, as_json)


def _lone_record(file: Path, options: dict[str, Any], overrides: dict[str, Any]) -> InstrumentData | None:
    """The file's record, or None if it holds bursts. Most files need only be read once to tell."""

    def has_bursts() -> bool:
        chooses_stretch = options["start"] is not None or options["end"] is not None
        return not chooses_stretch and survey(file, options["setup"], longest=math.inf, **overrides).is_series

    if file.is_file() and file.stat().st_size > READ_WHOLE_BYTES and has_bursts():
        return None
    try:
        record = read_instrument(file, options["setup"], **overrides)
    except InputError:
        if has_bursts():
            return None
        raise
    absent = np.count_nonzero(np.isnan(record.data[:, 0])) / record.fs
    return None if absent >= LONG_GAP - 1 and has_bursts() else record


def _series(
    deployment: Deployment, options: dict[str, Any], outputs: tuple[Path, ...], as_json: bool
) -> None:
    check_targets(outputs, many=True)
    try:
        params, _ = shared.estimation(deployment.sources[0], options)
    except InputError:  # a bad first file must not stop the rest
        params = EstimationParameters(**shared.given(options, SETTINGS))
    with ExitStack() as stack:
        with progress_bar() as progress:
            run = running_series(
                deployment, params, options["scheduler"], next(iter(outputs), None), progress
            )
            series = stack.enter_context(run)
        write_outputs(series, outputs)
        if as_json or not outputs:
            report_spectra(series, as_json)
        if as_json or outputs:
            _warn_of_failures(series)
        warn(series.attrs["summary"])


def _warn_of_failures(series: Any, most: int = 10) -> None:
    for note in notes_in(series.attrs):
        warn(f"Note: {note}")
    for index in np.flatnonzero(np.isnan(series["hsig"].values))[:most]:
        row = series[["source", "notes"]].isel(time=index)
        time = np.datetime_as_string(row["time"].values, "s", "UTC") if "time" in row.coords else ""
        place = " ".join(filter(None, [time, row["source"].item()]))
        warn(f"No spectrum for {place}: {row['notes'].item()}")
