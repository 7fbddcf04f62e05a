"""A file appears whole or not at all, and a killed writer's scratch does not stay."""

import os
import subprocess
import sys

import pytest

from seaspec.io.atomic import atomic_path

WRITER = """
import sys
from seaspec.io.atomic import atomic_path
with atomic_path(sys.argv[1]) as scratch:
    print(flush=True)
    sys.stdin.read()
"""


def write(path):
    subprocess.run([sys.executable, "-c", WRITER, path], input=b"", capture_output=True, check=True)


@pytest.mark.skipif(os.name != "posix", reason="elsewhere scratch is removed by its age")
def test_scratch_is_removed_once_its_writer_is_killed(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER, tmp_path / "a.nc"], **pipes) as writer:
        writer.stdout.readline()
        write(tmp_path / "a.nc")
        assert len(list(tmp_path.glob(".*.partial.nc"))) == 1
        writer.kill()
    write(tmp_path / "a.nc")
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


def test_old_scratch_from_another_machine_goes_and_nothing_else_does(tmp_path):
    old = [".00000000-1-0123456789abcdef.partial.nc", ".0123456789abcdef.partial.nc"]
    kept = [".notes.partial.nc", "a.partial.nc"]
    recent = ".00000000-999999999-fedcba9876543210.partial.nc"
    for name in [*old, *kept]:
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    (tmp_path / recent).touch()
    with atomic_path(tmp_path / "b.nc"):
        pass
    assert {path.name for path in tmp_path.iterdir()} == {*kept, recent, "b.nc"}
