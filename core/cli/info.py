"""`seaspec info`."""

from pathlib import Path

import click

from seaspec.cli.options import PATH, choice_options, json_option, output_option
from seaspec.cli.outputs import check_outputs, write_outputs
from seaspec.cli.report import report_spectra
from seaspec.io.spectra import read_chosen


@click.command("info")
@click.argument("spectrum", type=PATH)
@choice_options
@output_option
@json_option
def command(
    spectrum: Path, time: int | None, site: int | None, outputs: tuple[Path, ...], as_json: bool
) -> None:
    """Print the statistics of each spectrum in a file: DIWASP, NetCDF, SWAN, WAVEWATCH III and more."""
    check_outputs(outputs, [spectrum])
    spectra = read_chosen(spectrum, time, site)
    write_outputs(spectra, outputs)
    report_spectra(spectra, as_json)
