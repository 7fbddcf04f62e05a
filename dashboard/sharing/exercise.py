"""An exercise: one simulated record, for the students alone and for the lecturer with its truth."""

import secrets
from dataclasses import replace
from typing import NamedTuple

from seaspec.dashboard.state.experiment import Experiment, simulate
from seaspec.dashboard.state.files import Files
from seaspec.dashboard.state.settings import DEFAULTS, UPLOAD, Values
from seaspec.dashboard.state.truth import Truth
from seaspec.io.records import record_files
from seaspec.io.records.setup import parse_setup
from seaspec.io.source import Upload

RECORD_NAME = "simulated-exercise.csv"
SEED_BITS = 128  # as many as a link's id


class Exercise(NamedTuple):
    """What each of the two snapshots holds."""

    students: Values
    lecturer: Values


def make_exercise(experiment: Experiment) -> Exercise:
    """Draw a new record of the experiment's sea.

    Its seed is random and not kept: with the Sandbox's, a student could try seas until the samples matched.
    Both snapshots start from the defaults, so that none of the lecturer's settings goes with them.
    """
    spectrum, record = simulate(replace(experiment, seed=secrets.randbits(SEED_BITS)))
    table, setup_file = record_files(record)
    uploads = [Upload(RECORD_NAME, table)]
    setup = parse_setup(Upload("setup.toml", setup_file))
    truth = Truth(experiment.systems, spectrum).as_text()
    students = DEFAULTS | {"example": UPLOAD, "record_files": Files.of(uploads, setup)}
    scored = {"page": "compare", "tab": "score", "record_files": Files.of(uploads, setup, truth)}
    return Exercise(students, students | scored)
