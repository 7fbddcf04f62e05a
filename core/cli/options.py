"""Options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click
import param

from seaspec.estimation.parameters import SETTINGS, EstimationParameters

Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path, readable=False)  # the readers say what is wrong with a path

output_option = click.option(
    "-o",
    "--output",
    "outputs",
    type=PATH,
    multiple=True,
    help="Write a file: .nc, .spec (DIWASP), .sp2 (SWAN), .csv, .spectrum.csv, .stats.csv, .png, .svg, .pdf "
    "or .zarr. May be repeated.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object a line, one per spectrum."
)


def _together(options: list[Decorator]) -> Decorator:
    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _position_or_name(text: str) -> int | str:
    return int(text) if text.removeprefix("-").isdecimal() else text


choice_options = _together(
    [
        click.option("--time", type=int, metavar="N", help="Only this time, counted from 0."),
        click.option(
            "--site",
            type=_position_or_name,
            metavar="N|NAME",
            help="Only this site, counted from 0 or named.",
        ),
    ]
)

source_options = _together(
    [
        click.option(
            "--time", type=int, metavar="N", help="Only this record or hour of several, counted from 0."
        ),
        click.option(
            "--moments",
            is_flag=True,
            help="Use a buoy's directional moments, though its samples are there too.",
        ),
    ]
)

# Setup keys that can be given without a setup file, and that win over one.
SETUP_KEYS = {
    "depth": ("M", "Mean water depth."),
    "fs": ("HZ", "Sample rate."),
    "z": ("M", "Height above the bed of submerged sensors that have none in the setup."),
    "xaxisdir": ("DEG", "Compass bearing of the +x axis."),
    "declination": ("DEG", "Magnetic declination, east positive, for a record in magnetic axes."),
}
# Keys of the setup's [adcp] table. The head's height is z.
ADCP_KEYS: dict[str, tuple[str, Any, str]] = {
    "make": ("NAME", str, "An ADCP's make: awac, aquadopp, signature, workhorse or 'sentinel v'."),
    "beam_angle": ("DEG", float, "Its beams' angle from the head's axis, if not the make's usual one."),
    "heading": ("DEG", float, "Its heading, as it reports it."),
    "pitch": ("DEG", float, "Its pitch."),
    "roll": ("DEG", float, "Its roll."),
    "ranges": ("M,...", str, "From its head to each cell, such as 8,10,12 or 2:20:0.5."),
    "cells": ("N,...", str, "The cells to use, counted from 1. By default up to three are chosen."),
    "coordinates": ("beam|XYZ|ENU", str, "The frame of its velocities."),
}
record_options = _together(
    [
        click.option("--setup", type=PATH, help="A TOML file that says what a table's columns are."),
        *(
            click.option(f"--{key}", type=float, metavar=unit, help=text)
            for key, (unit, text) in SETUP_KEYS.items()
        ),
    ]
)
adcp_options = _together(
    [
        click.option(f"--{key.replace('_', '-')}", type=kind, metavar=unit, help=text)
        for key, (unit, kind, text) in ADCP_KEYS.items()
    ]
)


def _default_text(default: Any) -> str:
    if default is None:
        return "from the data"
    if isinstance(default, bool):
        return "on" if default else "off"
    return str(default)


def _setting_option(name: str) -> Decorator:
    spec = EstimationParameters.param[name]
    flag = name.replace("_", "-")
    text = f"{spec.label}. {spec.doc}  [default: {_default_text(spec.default)}]"
    if isinstance(spec, param.Boolean):
        return click.option(f"--{flag}/--no-{flag}", default=None, help=text)
    if isinstance(spec, param.Selector):
        return click.option(f"--{flag}", metavar="|".join(spec.objects), help=text)
    if isinstance(spec, param.Integer):
        return click.option(f"--{flag}", type=int, metavar="N", help=text)
    return click.option(f"--{flag}", type=float, metavar="X", help=text)


def settings_options(*, but: str = "", only: Iterable[str] = SETTINGS) -> Decorator:
    """An option for each of the EstimationParameters. One that is not given arrives as None."""
    return _together([_setting_option(name) for name in only if name != but])


def given(options: dict[str, Any], names: Any) -> dict[str, Any]:
    """Those of the named options that the user gave."""
    return {name: options[name] for name in names if options.get(name) is not None}


def setup_overrides(options: dict[str, Any]) -> dict[str, Any]:
    """The setup keys that the user gave as options."""
    adcp = given(options, ADCP_KEYS)
    return given(options, SETUP_KEYS) | ({"adcp": adcp} if adcp else {})
