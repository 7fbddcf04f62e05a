"""Records made by others: simulated seas with a known truth, and field records with published answers."""

import csv

import netCDF4
import numpy as np
import pytest

from seaspec import EstimationParameters, InstrumentData, compare, dirspec, read_instrument
from seaspec.physics.conventions import turn
from tests.seas import THETA


def field_record(folder, row):
    depth, path = float(row["depth"]), folder / row["file"]
    if path.suffix != ".nc":
        return read_instrument(path, folder / row["setup"] if row["setup"] else None, depth=depth)
    part = slice(int(row["first_sample"]), int(row["first_sample"]) + int(row["samples"]))
    with netCDF4.Dataset(path) as file:
        data = np.column_stack([file[f"xyz{axis}Displacement"][part] for axis in "ZXY"])
        north = float(file["metaDeclination"][:])
    return InstrumentData(data, [[0] * 3, [0] * 3, [depth] * 3], ["elev", "dspx", "dspy"], depth, 1.28, north)


def test_field_records_match_their_published_answers(reference):
    rows = list(csv.DictReader((reference / "field/expected.csv").read_text().splitlines()))
    assert len(rows) >= 11
    for row in rows:
        params = EstimationParameters(fmin=float(row["fmin"]), fmax=float(row["fmax"]))
        for _, info in compare(
            field_record(reference / "field", row), params, methods=["EMEP", "BDM"]
        ).values():
            assert info.hsig == pytest.approx(
                float(row["hsig"]), rel=0.06 if "adcp" in row["file"] else 0.05
            ), row
            assert abs(turn(float(row["dm"]), info.dm)) <= (8 if "staffs" in row["file"] else 5), row


def test_defaults_keep_a_profilers_suspect_velocities_out_of_the_height(reference):
    surface = np.genfromtxt(reference / "field/adcp.csv", delimiter=",", names=True)["surface"]
    info = dirspec(read_instrument(reference / "field/adcp.csv", reference / "field/adcp.toml"))[1]
    assert 2.319 < info.hsig < 4 * np.nanstd(surface)


@pytest.mark.parametrize("rig", ["puv", "hpr", "buoy", "triangle", "array6"])
@pytest.mark.parametrize("sea", ["windsea", "swell"])
def test_every_method_points_the_right_way(reference, rig, sea):
    folder = reference / "known-seas"
    travel = np.angle(np.loadtxt(folder / f"truth-{sea}.txt").sum(axis=0) @ np.exp(1j * THETA), deg=True)
    for method, (_, info) in compare(
        read_instrument(folder / f"{rig}-{sea}.csv", folder / f"{rig}.toml")
    ).items():
        # DFTM's beam is so broad that a lopsided array skews its mean; its peak is what points.
        assert abs(turn(270 - travel, info.dp if method == "DFTM" else info.dm)) < 5, method
