"""`seaspec compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaspec.assessment.assess import assess, check_setup
from seaspec.cli import options as shared
from seaspec.cli.outputs import check_outputs
from seaspec.cli.report import NUMBERS, progress_bar, report
from seaspec.estimation.dirspec import compare
from seaspec.estimation.methods import METHODS
from seaspec.io.records import read_instrument
from seaspec.io.spectra import write_all
from seaspec.io.spectra.summary import summaries

if TYPE_CHECKING:
    from seaspec.assessment.assess import Assessment


@click.command("compare")
@click.argument("file", type=shared.PATH)
@shared.record_options
@click.option(
    "--method", "methods", metavar="|".join(METHODS), multiple=True, help="Only this method. May be repeated."
)
@shared.settings_options(but="method")
@click.option(
    "--assess",
    "rehearse",
    is_flag=True,
    help="Simulate seas like this one, to rank the methods and give 90 % intervals.",
)
@shared.output_option
@shared.json_option
def command(
    file: Path,
    methods: tuple[str, ...],
    rehearse: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Run every method on one record, and check whether the data contradict its setup.

    Each method gets its own output: -o sea.nc writes sea-DFTM.nc, sea-EMLM.nc and so on.
    """
    check_outputs([_named(path, method) for path in outputs for method in METHODS], [file, options["setup"]])
    record = read_instrument(file, options["setup"], **shared.given(options, shared.SETUP_KEYS))
    params, grid = shared.estimation(file, options | {"method": next(iter(methods), None)})
    results = compare(record, params, **grid, methods=methods or None)
    with progress_bar() as progress:
        assessment = assess(record, params, methods=methods or None, progress=progress) if rehearse else None
    findings = assessment.findings if assessment else check_setup(record, params)
    write_all(
        [(spectrum, _named(path, method)) for path in outputs for method, (spectrum, _) in results.items()]
    )
    extras = {"setup_findings": findings} | ({"assessment": assessment.as_dict()} if assessment else {})
    rows = [
        next(summaries(spectrum)) | {"seconds": info.seconds} | extras for spectrum, info in results.values()
    ]
    report(rows, as_json, label="method")
    if not as_json:
        click.echo(
            "\n".join(["", *(f"Setup: {text}" for text in findings or ["the data do not contradict it."])])
        )
        if assessment:
            click.echo("\n".join(_assessment_lines(assessment)))


def _named(path: Path, method: str) -> Path:
    suffix = (
        "".join(path.suffixes[-2:])
        if path.name.lower().endswith((".stats.csv", ".spectrum.csv"))
        else path.suffix
    )
    return path.parent / f"{path.name.removesuffix(suffix)}-{method}{suffix}"


def _assessment_lines(assessment: "Assessment") -> list[str]:
    lines = [f"Cannot be checked: {text}" for text in assessment.blind_spots]
    lines += ["", "Energy put in the wrong direction, on simulated seas like this one:"] * bool(
        assessment.ranking
    )
    lines += [f"  {score.method:<8}{score.misplaced:4.0%}" for score in assessment.ranking]
    lines += [assessment.verdict, "", f"90 % intervals, by {assessment.method}:"]
    for name, interval in assessment.intervals.items():
        label, _, form, unit = NUMBERS[name]
        unit = unit.replace("from", "deg, coming from")
        lines.append(f"  {label:<26}{interval.low:{form}} to {interval.high:{form}} {unit}")
    return [*lines, "", *assessment.notes]
