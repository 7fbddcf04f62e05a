"""Each format, from files written by other software and from real instruments."""

import csv
from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seaspec import EstimationParameters, InputError, InstrumentData, dirspec, read_instrument
from seaspec.io.records import preview, read_pieces, stored_settings
from seaspec.io.source import Upload
from tests.core.io.records.samples import (
    SETUP,
    START,
    VALUES,
    by_position,
    diwasp_id,
    lines,
    matfile,
    noted,
    read,
    times,
    upload,
)

INDEX = pd.DatetimeIndex(times(), name="time")
FRAME = pd.DataFrame(VALUES, INDEX, ["pres", "u", "v"])
DATASET = FRAME.tz_localize(None).to_xarray()


def assert_is_the_sample(record, time=START):
    np.testing.assert_allclose(record.data, VALUES, atol=1e-3)
    assert (record.fs, record.time, record.depth, record.layout[2].tolist()) == (2, time, 8, [0.5, 1, 1])


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.tz_convert("Asia/Tokyo").reset_index(),
        FRAME.astype("Float64"),
        FRAME.reset_index().astype(str),
        DATASET,
        DATASET.expand_dims(site=[4]),
    ],
    ids=range(6),
)
def test_objects(source):
    before = source.copy(deep=True)
    assert_is_the_sample(read_instrument(source, SETUP))
    read_instrument(source, SETUP | {"sensor": [SETUP["sensor"][0] | {"unit": "cm"}]})
    assert source.equals(before)


def test_a_frame_without_names():
    assert_is_the_sample(read_instrument(pd.DataFrame(VALUES), by_position(), fs=2), time=None)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"])
def test_netcdf_packed_with_units(kind, tmp_path):
    dataset = DATASET.assign(u=(DATASET.u * 100).assign_attrs(units="cm s-1"), depth=7.5)
    packing = {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -1}
    dataset.assign_attrs(water_depth=8).to_netcdf(
        path := tmp_path / "a.dat", format=kind, engine="netcdf4", encoding={"pres": packing}
    )
    for source in (path, Upload("a", path.read_bytes())):
        assert_is_the_sample(read_instrument(source, {"sensor": SETUP["sensor"]}))


def test_netcdf_matrix_of_gauges():
    dataset = xr.Dataset({"eta": (("gauge", "time"), VALUES.T)}, {"time": DATASET.time})
    assert [sensor["column"] for sensor in preview(dataset).setup["sensor"]] == ["eta.1", "eta.2", "eta.3"]
    assert_is_the_sample(read_instrument(dataset, by_position()))


def test_netcdf_bursts(tmp_path):
    starts = [START + timedelta(hours=hour) for hour in range(3)]
    bursts = {name: (("time", "sample"), np.tile(FRAME[name], (3, 1))) for name in FRAME}
    dataset = xr.Dataset(bursts, {"time": pd.DatetimeIndex(starts).tz_localize(None)}, {"sample_rate": 2})
    dataset.to_netcdf(tmp_path / "a.nc")
    for piece, start in zip(read_pieces(tmp_path / "a.nc", SETUP), starts, strict=True):
        assert_is_the_sample(piece, start)


@pytest.mark.parametrize("compress", [True, False])
@pytest.mark.parametrize("changes", [{}, {"data": VALUES.T}, {"datatypes": ["pres", "velx", "vely"]}])
def test_diwasp_struct(compress, changes):
    assert_is_the_sample(read(matfile(compress, ID=diwasp_id(**changes)), None), time=None)


def test_diwasp_struct_with_parts_missing():
    waves = matfile(ID=diwasp_id(depth=None, data=VALUES - [7.5, 0, 0]))
    with pytest.raises(InputError, match="What is the water depth"):
        read(waves, None)
    assert read(waves, None, depth=9).depth == 9
    layout_only = matfile(ID=diwasp_id(data=np.empty((0, 0))))
    with pytest.raises(InputError, match="has no data"):
        read(layout_only, None)
    assert_is_the_sample(read(lines(), upload(layout_only)), time=None)


def test_stored_settings():
    grid = {"freqs": [np.pi, 2 * np.pi], "funit": "rad/s", "dirs": [270, 180], "dunit": "naut", "xaxisdir": 0}
    file = upload(matfile(ID=diwasp_id(), SM=grid, EP={"method": "imlm", "nfft": 128.0, "smooth": "OFF"}))
    settings = stored_settings(file)
    assert (settings.pop("freqs").tolist(), settings.pop("dirs").tolist()) == ([0.5, 1], [270, 0])
    assert EstimationParameters(**settings).as_dict(changed=True) == {
        "method": "IMLM",
        "nfft": 128,
        "smooth": False,
    }
    assert read_instrument(file).xaxisdir == 0
    assert stored_settings(upload(lines())) == stored_settings(FRAME) == {}


def test_plain_matrices():
    assert_is_the_sample(read(matfile(data=VALUES, fs=2), by_position()), time=None)
    datenum = START.timestamp() / 86400 + 719529 + np.arange(400) / 2 / 86400
    record = read(matfile(adv=dict(FRAME.items()) | {"time": datenum}))
    assert_is_the_sample(record, pytest.approx(START, abs=timedelta(seconds=0.001)))


def test_matfile_version_7_3(tmp_path):
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        for key, value in diwasp_id(datatypes=None).items():
            file[f"ID/{key}"] = np.atleast_2d(value).T
        for name in ("pres", "velx", "vely"):
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], "u2")
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        file["ID/datatypes"] = np.array([[item.ref] for item in file["#refs#"].values()], h5py.ref_dtype)
        file["ID/datatypes"].attrs["MATLAB_class"] = np.bytes_("cell")
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + path.read_bytes()[128:])
    assert_is_the_sample(read_instrument(path), time=None)


def test_datawell():
    rows = [f"{int(n == 40):2},{n % 9:5},{n % 7:5},{n % 5:5}" for n in range(100)]
    record = read_instrument(upload(rows, "site}2005-07-01T01h30Z.raw"), declination=3)
    assert record.data[13].tolist() == pytest.approx([0.04, -0.03, 0.06])
    assert (record.datatypes, record.fs, record.xaxisdir) == (["elev", "dspx", "dspy"], 1.28, 93)
    assert (record.time, record.flagged.nonzero()) == (datetime(2005, 7, 1, 1, 30, tzinfo=UTC), ([40],))
    assert record.depth_assumed
    assert noted(record, "deep")


def test_spotter():
    rows = [f"{400 * n},{1.7e9 + 0.4 * n:.2f},{n}.00,20.00,-30.00,{'I' if n < 2 else ' '}" for n in range(99)]
    record = read(["millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)", *rows], None, depth=25)
    assert record.data[10].tolist() == pytest.approx([-0.03, 0.01, 0.02])
    assert (record.fs, record.time.timestamp(), record.flagged.sum()) == (2.5, 1.7e9, 2)
    assert (record.layout[2].tolist(), record.depth_assumed) == ([25] * 3, False)


def test_field_records_give_their_known_values(reference):
    field = reference / "field"
    for row in csv.DictReader((field / "expected.csv").read_text().splitlines()):
        record = read_instrument(
            field / row["file"], field / row["setup"] if row["setup"] else None, depth=row["depth"]
        )
        start, stop = int(row["first_sample"]), int(row["first_sample"]) + int(row["samples"])
        band = EstimationParameters(fmin=float(row["fmin"]), fmax=float(row["fmax"]))
        _, info = dirspec(record.replace(data=record.data[start:stop], flagged=None), band)
        assert info.hsig == pytest.approx(float(row["hsig"]), rel=0.06 if row["file"] == "adcp.csv" else 0.05)
        assert info.dm == pytest.approx(float(row["dm"]), abs=8 if row["file"] == "staffs.csv" else 5)


def test_field_datawell(reference):
    for path in (reference / "field").glob("*.raw"):
        _, info = dirspec(read_instrument(path, depth=60))
        assert 3.1 < info.hsig < 3.7
        assert 265 < info.dpm < 295


def test_field_cdip(reference):
    path = reference / "field" / "cdip067_xy.nc"
    for record in (read_instrument(path), read_instrument(xr.load_dataset(path))):
        assert (record.fs, record.depth, record.xaxisdir) == (1.28, 262, pytest.approx(101.93))
        assert record.time == datetime(2020, 12, 25, 11, 57, 46, 700_000, UTC)
        assert np.isnan(record.data[:, 0]).sum() == record.flagged.sum() == 2304
    assert read_instrument(path, declination=10).xaxisdir == 100


def test_field_awac(reference):
    path = reference / "field" / "awac.wad"
    surface, both = read_instrument(path), read_instrument(path, z=0.5)
    pressure = InstrumentData(both.data[:, 1], both.layout[:, 1], ["pres"], both.depth, both.fs)
    assert [dirspec(record)[1].hsig for record in (surface, both, pressure)] == pytest.approx(
        [1.57] * 3, rel=0.06
    )
    assert noted(surface, "along the beams")
    assert read_instrument(path, depth=both.depth).layout[2, 1] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("name", ["spiky_FLT.csv", "buoy}2005-07-01T00h00Z.raw", "cdip067_xy.nc", "awac.wad"])
def test_a_previewed_setup_reads_the_same_record(reference, name):
    path = reference / "field" / name
    plain, edited = read_instrument(path), read_instrument(path, preview(path).setup)
    np.testing.assert_equal([edited.data, edited.flagged], [plain.data, plain.flagged])
    assert (edited.xaxisdir, edited.time, edited.depth) == (plain.xaxisdir, plain.time, plain.depth)
