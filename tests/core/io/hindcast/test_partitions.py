"""What a table or a dataset of partitions declares is obeyed."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from seaspec import InputError, reconstruct
from seaspec.io.hindcast.partitions import read_partitions
from seaspec.io.source import Upload

TIMES = pd.date_range("2022-06-30", periods=3, freq="6h")
SEA = [1.5, 9, 225]
LENGTHS = {"m": 1, "metres": 1, "CM": 0.01, "millimeters": 1e-3, "ft": 0.3048, "inches": 0.0254, "dm": 0.1}
PERIODS = {"s": 1, "seconds": 1, "sec": 1, "ms": 1e-3, "min": 60}
ANGLES = {"deg": 1, "°": 1, "degrees true": 1, "rad": 180 / np.pi, "radians": 180 / np.pi}


def table(header="time,phs0,ptp0,pdir0", first="1.5,9,225", rest=None, times=TIMES, end=""):
    cells = [first, rest or first, rest or first]
    rows = [f"{time},{row}\n" for time, row in zip(times, cells, strict=True)]
    return Upload("partitions.csv", f"{header}\n{''.join(rows)}{end}".encode())


def assert_is_the_sea(source):
    partitions = read_partitions([source])
    assert partitions.values[:, 0, :3] == pytest.approx(np.array([SEA] * 3))
    assert partitions.times.tolist() == TIMES.values.astype(partitions.times.dtype).tolist()
    return partitions


@settings(max_examples=25)
@given(*(st.sampled_from(sorted(units.items())) for units in (LENGTHS, PERIODS, ANGLES)))
def test_any_stated_units_give_the_same_sea(length, period, angle):
    stated = zip(["phs0", "ptp0", "pdir0"], SEA, [length, period, angle], strict=True)
    columns = {name: (np.full(3, value / size), unit) for name, value, (unit, size) in stated}
    frame = pd.DataFrame({f"{name} [{unit}]": values for name, (values, unit) in columns.items()}, TIMES)
    variables = {name: ("time", values, {"units": unit}) for name, (values, unit) in columns.items()}
    assert assert_is_the_sea(frame).notes == []
    assert assert_is_the_sea(xr.Dataset(variables, {"time": TIMES})).notes == []


@pytest.mark.parametrize(
    "source",
    [
        table("time,phs0_cm,ptp0_s,pdir0_deg", "150,9,225"),
        table("time,phs0,ptp0,pdir0\nUTC,cm,s,deg", "150,9,225"),
        table("time,phs0 (swell),ptp0,pdir0"),
        table("time,phs0,ptp0,pdir0 (going toward)", "1.5,9,45"),
        table("time,phs0,ptp0,pdir0 (deg Cartesian)", "1.5,9,45"),
        table("# Directions are those that waves travel toward\ntime,phs0,ptp0,pdir0", "1.5,9,45"),
        table(first="150 cm,9,225", rest="1.5,9,225"),
        table(first="4.92126',9,225", rest="1.5,9,225"),
        table("# Depth in ft, wave heights in cm\ntime,phs0,ptp0,pdir0", "150,9,225"),
        table(first="1.5m,9s,225 deg"),
        table("time,phs0 (cm),ptp0,pdir0", first="1.5 m,9,225", rest="150,9,225"),
        table(first="1.5,9,SW"),
        table(first="1.5,9,south-west", rest="1.5,9,225"),
        table("time,phs0,ptp0,pdir0,phs1,ptp1,pdir1", "1.5,9,225,calm,,", "1.5,9,225,1,5,0"),
        table(end="Mean,1.5,9,225\nMax,1.5,9,225\n"),
        table(end=",4.5,27,675\n"),
        table(times=[44742, 44742.25, 44742.5]),
        table(times=[44742, 44742.25, 44742.5], end="Total,4.5,27,675\n"),
        table("mjd,phs0,ptp0,pdir0", times=[59760, 59760.25, 59760.5]),
        table(times=[int(time.timestamp()) for time in TIMES]),
        table(times=TIMES.strftime("%Y%m%d%H")),
        table("YY,MM,DD,hh,phs0,ptp0,pdir0", times=TIMES.strftime("%y,%m,%d,%H")),
        table("time (UTC+2),phs0,ptp0,pdir0", times=TIMES + pd.Timedelta(hours=2)),
        Upload("partitions.csv.gz", gzip.compress(table().content)),
        pd.DataFrame({"date": [44742, 44742.25, 44742.5], "phs0": "1.5 m", "ptp0": 9, "pdir0": "SW"}),
    ],
    ids=lambda source: "",
)
def test_a_table_may_be_written_in_any_way(source):
    assert_is_the_sea(source)


def test_a_zip_may_hold_a_file_for_each_variable():
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        for name, value in zip(["phs0", "ptp0", "pdir0"], SEA, strict=True):
            dataset = xr.Dataset({name: ("valid_time", [value] * 3)}, {"valid_time": TIMES})
            archive.writestr(f"{name}.nc", bytes(dataset.to_netcdf(engine="scipy")))
    assert_is_the_sea(Upload("month.zip", zipped.getvalue()))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (table("time,phs0 (kg),ptp0,pdir0"), "'kg'"),
        (table("time,phs0,ptp0 (Hz),pdir0"), "'Hz'"),
        (table(first="1.5,9,variable", rest="1.5,9,225"), "'variable', under pdir0 in row 1"),
        (table(first="1.5,8-10,225", rest="1.5,9,225"), "'8-10', under ptp0"),
        (table(first="1.5 s,9,225", rest="1.5,9,225"), "'1.5 s', under phs0"),
        (table(times=[TIMES[0], "", TIMES[2]]), "Row 2 .* has no time"),
    ],
)
def test_what_would_lose_a_partition_is_refused_by_name(source, cause):
    with pytest.raises(InputError, match=cause):
        read_partitions([source])


@pytest.mark.parametrize(
    "source",
    [
        table(first=",,", rest="1.5,9,225"),
        table(first="-999,-999,-999", rest="1.5,9,225"),
        table(first="99.00,99.00,999", rest="1.5,9,225"),
        table(first="n/a,n/a,n/a", rest="1.5,9,225"),
        table(first="1.5,9,999", rest="1.5,9,225"),
        table("time,phs0 (mm),ptp0,pdir0", "9999,9,225", "1500,9,225"),
        table("# missing value: 9.99\ntime,phs0,ptp0,pdir0", "9.99,9.99,9.99", "1.5,9,225"),
    ],
)
def test_a_time_without_partitions_is_missing_and_not_calm(source):
    dataset = reconstruct(source)
    assert dataset.efth.isnull().all(["freq", "dir"]).values.tolist() == [True, False, False]
    assert "missing" in dataset.attrs["notes"]


def test_zero_is_calm_and_99_is_a_bearing():
    dataset = reconstruct(table(first="0,0,0", rest="1.5,9,99"))
    assert (dataset.efth[0] == 0).all()
    assert read_partitions([table(first="1.5,9,99", rest="1.5,9,225")]).values[0, 0, 2] == 99


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"phs0": 150}, "heights in cm"),
        ({"phs0": 12, "ptp0": 4}, "impossibly steep"),
        ({"pdir0": [3.9, 4.1, 4.4, 4.5]}, "probably radians"),
        ({"time": pd.date_range("2200", periods=4)}, "in the future"),
    ],
)
def test_an_impossible_sea_gets_a_note_that_names_the_cause(columns, doubt):
    usual = {"time": pd.date_range("2020", periods=4), "phs0": 1.5, "ptp0": 9, "pdir0": 225}
    assert doubt in " ".join(read_partitions([pd.DataFrame(usual | columns)]).notes)
