"""`seaspec convert`."""

from contextlib import ExitStack
from pathlib import Path

import click

from seaspec.cli.options import PATH, choice_options, json_option
from seaspec.cli.outputs import check_outputs, write_outputs
from seaspec.cli.report import progress_bar, report_spectra, warn
from seaspec.model.cf import notes_in
from seaspec.series.spectrum_files import chosen_spectra


@click.command("convert")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@choice_options
@json_option
def command(source: Path, target: Path, time: int | None, site: int | str | None, as_json: bool) -> None:
    """Write the spectra of IN in the format that OUT's suffix names.

    The suffixes are .nc, .spec (DIWASP), .sp2 (SWAN), .spectrum.csv, .stats.csv, .png, .svg, .pdf and .zarr.
    """
    check_outputs([target], [source])
    with ExitStack() as stack:
        with progress_bar() as progress:
            spectra = stack.enter_context(chosen_spectra(source, time, site, progress))
        write_outputs(spectra, [target])
        if as_json:
            report_spectra(spectra, as_json)
        else:
            for note in notes_in(spectra.attrs):
                warn(f"Note: {note}")
