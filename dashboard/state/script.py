"""A Python script that reproduces what Analyse shows, through the public names alone."""

import dataclasses
import pprint
from datetime import datetime
from typing import Any

from seaspec.dashboard.state.experiment import Experiment
from seaspec.dashboard.state.records import Estimation, Loaded

_ENDING = """\
print(f"Hs = {info.hsig:.2f} m, Tp = {info.tp:.1f} s, mean direction from {info.dm:.0f} degrees")
for note in info.notes:
    print(note)
spectrum.to_xarray().to_netcdf("spectrum.nc")
"""


def python_script(loaded: Loaded, estimation: Estimation) -> str:
    """Whatever came from the user goes in as a literal, so that it can never be code."""
    origin = loaded.origin
    if origin.experiment:
        body = _simulated(origin.experiment)
    else:
        body = _from_series(loaded) if loaded.is_series or loaded.is_moments else _from_file(loaded)
    params = _call("seaspec.EstimationParameters", **dict(estimation))
    return "\n".join(["import seaspec", "", f"params = {params}", *body, _ENDING])


def _call(function: str, **arguments: Any) -> str:
    return f"{function}({', '.join(f'{name}={value!r}' for name, value in arguments.items())})"


def _simulated(experiment: Experiment) -> list[str]:
    instrument = experiment.instrument
    angles = []
    if instrument.azimuth is not None and instrument.tilt is not None:
        angles = [f"    azimuth={instrument.azimuth.tolist()}, tilt={instrument.tilt.tolist()},"]
    return [
        "systems = [",
        *(
            f"    {_call('seaspec.WaveSystem', **dataclasses.asdict(system))},"
            for system in experiment.systems
        ),
        "]",
        "instrument = seaspec.InstrumentData(",
        f"    layout={instrument.layout.tolist()},",
        f"    datatypes={instrument.datatypes}, depth={instrument.depth}, fs={instrument.fs},",
        *angles,
        ")",
        f"truth, instrument = seaspec.makesea(systems, instrument=instrument, ndat={experiment.ndat}, "
        f"noise={experiment.noise}, seed={experiment.seed})",
        "spectrum, info = seaspec.dirspec(instrument, params)",
    ]


def _reading(loaded: Loaded) -> tuple[list[str], list[str], str]:
    """The files' names, the lines that precede their reading, and its arguments."""
    files = loaded.origin.files
    assert files
    setup = {
        key: value.isoformat() if isinstance(value, datetime) else value for key, value in files.setup.items()
    }
    lines = [f"setup = {pprint.pformat(setup, width=100, sort_dicts=False)}"] if setup else []
    arguments = ", setup=setup" if setup else ""
    arguments += "".join(f", {name}={value}" for name, value in loaded.origin.overrides.items())
    return (
        [upload.name for upload in files.uploads],
        [*lines, "# Run this in the folder that holds the data, unpacked."],
        arguments,
    )


def _from_file(loaded: Loaded) -> list[str]:
    names, lines, arguments = _reading(loaded)
    return [
        *lines,
        f"instrument = seaspec.read_instrument({names if names[1:] else names[0]!r}{arguments})",
        "spectrum, info = seaspec.dirspec(instrument, params)",
    ]


def _from_series(loaded: Loaded) -> list[str]:
    names, lines, arguments = _reading(loaded)
    time = loaded.instrument.time
    record = loaded.origin.record
    if time and not record.isdecimal():
        chosen = f"sel(time={time.replace(tzinfo=None).isoformat()!r}, method='nearest')"
    else:
        chosen = f"isel(time={int(record or 1) - 1})"
    return [
        *lines,
        f"series = seaspec.estimate_series({names!r}, params, window={loaded.window!r}{arguments})",
        f"spectrum = seaspec.SpectralMatrix.from_xarray(series.{chosen})",
        "info = seaspec.infospec(spectrum)",
    ]
