"""`seaspec convert`."""

from pathlib import Path

import click

from seaspec.cli.options import PATH, choice_options, json_option
from seaspec.cli.outputs import check_outputs, write_outputs
from seaspec.cli.report import report_spectra, warn
from seaspec.io.spectra import read_chosen
from seaspec.model.cf import notes_in


@click.command("convert")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@choice_options
@json_option
def command(source: Path, target: Path, time: int | None, site: int | None, as_json: bool) -> None:
    """Write the spectra of IN in the format that OUT's suffix names.

    The suffixes are .nc, .spec (DIWASP), .sp2 (SWAN), .spectrum.csv, .stats.csv, .png, .svg, .pdf and .zarr.
    """
    check_outputs([target], [source])
    spectra = read_chosen(source, time, site)
    write_outputs(spectra, [target])
    if as_json:
        report_spectra(spectra, as_json)
    else:
        for note in notes_in(spectra.attrs):
            warn(f"Note: {note}")
