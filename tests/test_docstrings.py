"""The API reference is whole: every public name's docstring has valid NumPy sections."""

import dataclasses
import inspect

import param
import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import seaspec
import seaspec.dashboard

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (seaspec, seaspec.dashboard)
    for name in package.__all__
    if name != "__version__"
}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value)]
# numpydoc's checks of content: known sections in order, a summary, and each parameter and result described.
CHECKS = {"GL06", "GL07", "GL08", "SS01", "PR01", "PR02", "PR03", "PR04", "PR07", "PR10", "RT01", "RT03"}
FROM_PAPERS = ["compare", "dirspec", "makesea", "makespec", "reconstruct", "reflection"]


def sections(name):
    return NumpyDocString(inspect.getdoc(PUBLIC[name]))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_takes_gives_and_refuses_with_an_example(name):
    assert [error for error in validate(name)["errors"] if error[0] in CHECKS] == []
    for section in ("Parameters", "Raises", "Examples"):
        assert sections(name)[section], section


@pytest.mark.parametrize("name", FROM_PAPERS)
def test_a_published_method_has_references(name):
    assert sections(f"seaspec.{name}")["References"]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_every_field(name):
    kind = PUBLIC[name]
    if issubclass(kind, param.Parameterized):
        fields = set(kind.param) - {"name"}
    elif dataclasses.is_dataclass(kind):
        fields = {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
    else:
        fields = set(getattr(kind, "_fields", ()))
    entries = sections(name)["Parameters"] + sections(name)["Attributes"]
    described = {each for entry in entries if entry.desc for each in entry.name.split(", ")}
    assert sections(name)["Summary"]
    assert fields - described == set()
