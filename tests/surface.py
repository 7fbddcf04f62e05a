"""The public surface of the installed seaspec, as plain values.

`python -m tests.surface` prints it. A release is pinned by saving that in `tests/fixtures`.
"""

import contextlib
import inspect
import json
import tempfile
from importlib.metadata import entry_points

import click
from click.testing import CliRunner

import seaspec
import seaspec.dashboard

JSON_COMMANDS = {
    "makespec": "makespec --system 2,12,270 --instrument buoy --ndat 4096 --seed 1 -o sea",
    "estimate": "estimate sea.csv --setup sea.toml -o one.nc",
    "estimate --window": "estimate sea.csv --setup sea.toml --window 10min",
    "compare": "compare sea.csv --setup sea.toml",
    "compare --assess": "compare sea.csv --setup sea.toml --assess",
    "info": "info one.nc",
    "reconstruct": "reconstruct --partition 2,12,270",
}


def arguments(function):
    """Each argument's name, kind and default, in order."""
    listed = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, _default(each)] for each in listed if each.name != "self"]


def _default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    plain = isinstance(parameter.default, str | int | float | tuple | None)
    return repr(parameter.default) if plain else "optional"


def signatures():
    public = {name: getattr(seaspec, name) for name in seaspec.__all__}
    public |= {f"dashboard.{name}": getattr(seaspec.dashboard, name) for name in seaspec.dashboard.__all__}
    del public["__version__"], public["InputError"]
    found = {}
    for name, value in public.items():
        found[name] = arguments(value.__init__ if inspect.isclass(value) else value)
        for member in vars(value) if inspect.isclass(value) else ():
            attribute = getattr(value, member, None)
            if not member.startswith("_") and inspect.isroutine(attribute) and callable(attribute):
                found[f"{name}.{member}"] = arguments(attribute)
    return found


def received():
    """One of each kind of object that the library hands to its user."""
    puv = seaspec.InstrumentData(None, [[0, 0, 0], [0, 0, 0], [1, 1, 1]], ["pres", "velx", "vely"], 8, 2)
    system = seaspec.WaveSystem(1.5, 9, 250)
    _, record = seaspec.makesea(system, instrument=puv, ndat=4096, noise=0.01, seed=1)
    record.data[100, 0] = float("nan")
    spectrum, info = seaspec.dirspec(record)
    assessment = seaspec.assess(record, methods=["EMLM"])
    waves = []
    seaspec.register_sensor("surface probe", lambda wave: waves.append(wave) or 1.0)
    seaspec.makesea(system, instrument=puv.replace(datatypes=["surface probe"] * 3), ndat=256)
    return {
        "instrument": record,
        "system": system,
        "spectrum": spectrum,
        "info": info,
        "params": info.params,
        "diagnostics": info.diagnostics,
        "excluded": info.diagnostics.excluded[0],
        "record": info.record,
        "fault": info.record.faults[0],
        "assessment": assessment,
        "score": assessment.ranking[0],
        "interval": assessment.intervals["hsig"],
        "trial": seaspec.testspec(puv, 30, 25),
        "wave": waves[0],
    }


def attributes(objects):
    return {
        name: [each for each in dir(value) if not each.startswith("_")] for name, value in objects.items()
    }


def tuples(objects):
    """The fields of whatever can be unpacked, where one more would break a caller."""
    return {name: list(value._fields) for name, value in objects.items() if isinstance(value, tuple)}


def _program(name):
    return entry_points(group="console_scripts")[name].load()


def flags():
    main = _program("seaspec")
    context = click.Context(main)
    commands = {f"seaspec {name}": main.get_command(context, name) for name in main.list_commands(context)}
    commands |= {"seaspec": main, "seaspec-dashboard": _program("seaspec-dashboard")}
    return {name: sorted(set(_spellings(command))) for name, command in commands.items()}


def _spellings(command):
    for option in command.params:
        if isinstance(option, click.Option):
            yield from [*option.opts, *option.secondary_opts]
            if option.envvar:
                yield option.envvar


def json_keys():
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, line in JSON_COMMANDS.items():
            result = CliRunner().invoke(_program("seaspec"), [*line.split(), "--json"])
            assert result.exit_code == 0, result.output
            found[name] = sorted(_keys(json.loads(result.stdout.splitlines()[0])))
    return found


def _keys(value, path=""):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield path + key
        yield from _keys(inner, f"{path}{key}.")


def surface():
    objects = received()
    return {
        "signatures": signatures(),
        "attributes": attributes(objects),
        "tuples": tuples(objects),
        "flags": flags(),
        "json": json_keys(),
    }


if __name__ == "__main__":
    sections = [
        f'"{section}": {{\n' + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in entries.items()) + "\n}"
        for section, entries in surface().items()
    ]
    print("{\n" + ",\n".join(sections) + "\n}")
