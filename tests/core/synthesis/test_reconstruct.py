import tracemalloc

import netCDF4
import numpy as np
import pandas as pd
import pytest
import wavespectra  # noqa: F401  (adds the .spec accessor)
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InputError, infospec, reconstruct
from seaspec.io.source import Upload
from tests.core.synthesis.hindcast import STEPS, hindcast, save, save_by_variable, swell_hs

HERE = {"lat": 42.1, "lon": -9.4}
EXPECTED = np.hypot(swell_hs(np.arange(STEPS), 42, -9.5), 0.8 * (np.arange(STEPS) % 2))
TABLE = """time,phs0,ptp0,pdir0,phs1,ptp1,pdir1
2019-01-01 03:00,3.0,12.5,270,4.0,8.0,270
2019-01-01 00:00,2.0,10.0,45,,,
"""


def heights(dataset):
    return dataset.spec.hs(tail=False).values


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return save(hindcast(), tmp_path_factory.mktemp("model") / "ww3.nc")


@given(st.floats(0.01, 20), st.floats(1, 30), st.floats(0, 360))
def test_one_triple_comes_back(hs, tp, direction):
    info = infospec(reconstruct([(hs, tp, direction)]))
    assert info.hsig == pytest.approx(hs) and info.tp == pytest.approx(tp, rel=0.025)
    assert abs((info.dm - direction + 180) % 360 - 180) < 0.1


def test_zero_and_missing_partitions_are_skipped():
    padded = reconstruct([(2, 10, 0), (0, 0, 0), (np.nan,) * 3, None, (0, 9, 10), (1, None, 20)])
    np.testing.assert_array_equal(padded.S, reconstruct((2, 10, 0)).S)
    assert "no period or direction (1)" in padded.attrs["notes"][0]
    calm = reconstruct(np.zeros((6, 3)))
    assert not calm.S.any() and "no energy" in calm.attrs["notes"][0]


def test_a_fourth_number_is_the_spread():
    assert infospec(reconstruct([(2, 10, 0, 17)])).dspr == pytest.approx(17)


@pytest.mark.parametrize(
    ("partitions", "options", "message"),
    [
        ([(1, 8, 0)] * 7, {}, "at most six"),
        ([(1, 8)], {}, "triples"),
        ([], {}, "triples"),
        (None, {}, "triples"),
        ([(-1, 8, 0)], {}, "hs must"),
        ([(1, -8, 0)], {}, "tp must"),
        ([("a", 8, 0)], {}, "real numbers"),
        ([(1, 8, 0)], {"freqs": [0.2, 0.3]}, "outside the band"),
        ([(1, 8, 0)], {"lat": 3}, "Leave them out"),
        ("no-such-file.nc", {}, "Cannot read"),
    ],
)
def test_impossible_partitions_are_named(partitions, options, message):
    with pytest.raises(InputError, match=message):
        reconstruct(partitions, **options)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.upper().replace(",", ";").replace(".", ","),
        TABLE.replace(",,,", ",-999,-999,-999"),
        TABLE.replace(",,,", ",0,0,0"),
        TABLE.replace("pdir1\n", "pdir1\n,-,-,-,-,-,-\n") + ",,,,,,\n",
        TABLE.replace("phs0", "phs0 (cm)").replace(",3.0,", ",300,").replace(",2.0,", ",200,"),
    ],
)
def test_a_table_gives_a_spectrum_a_row_in_time_order(text):
    dataset = reconstruct(Upload("partitions.csv", text.encode()))
    assert dataset.efth.dims == ("time", "freq", "dir")
    assert dataset.time.dt.hour.values.tolist() == [0, 3]
    assert heights(dataset) == pytest.approx([2, 5], rel=1e-3)
    assert dataset.spec.dm().values == pytest.approx([45, 270], abs=0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,hs\n2019-01-01 00:00,1\n2019-01-01 03:00,1\n", "no partitions"),
        ("phs0,ptp0,pdir0\n1,8,0\n1,8,0\n", "no dates"),
        (TABLE.replace(",4.0,", ",about 4,"), "'about 4', under phs1 in row 1"),
        (TABLE.replace("pdir1", "wind"), "pdir1 not found"),
        (TABLE.replace("phs1", "PHS00"), "twice"),
        (TABLE.replace("03:00", "00:00"), "two different values"),
    ],
)
def test_a_faulty_table_is_named(text, message):
    with pytest.raises(InputError, match=message):
        reconstruct(Upload("partitions.csv", text.encode()))


def test_a_dataframe_keeps_utc_and_takes_bearings_for_dirs():
    times = pd.date_range("2019-01-01 02:00", periods=2, freq="h", tz="Etc/GMT-2")
    frame = pd.DataFrame({"phs0": [1, 2], "ptp0": 9, "pdir0": 8}, times)
    for given_frame in (frame, frame.reset_index(names="Time")):
        dataset = reconstruct(given_frame, dirs=np.arange(0, 360, 8))
        assert dataset.time.dt.hour.values.tolist() == [0, 1]
        assert dataset.dir.values == pytest.approx(np.arange(0, 360, 8))
        assert dataset.spec.dp().values == pytest.approx([8, 8])


def test_one_peak_outside_the_band_does_not_stop_a_series():
    frame = pd.DataFrame({"phs0": 1, "ptp0": [10, 2], "pdir0": 0}, pd.date_range("2019", periods=2))
    dataset = reconstruct(frame, freqs=np.arange(0.04, 0.4, 0.005))
    assert heights(dataset)[0] == pytest.approx(1, rel=1e-3) and heights(dataset)[1] < 0.25
    assert "outside the band" in dataset.attrs["notes"]


FORMS = {
    "path": lambda model, folder: model,
    "upload": lambda model, folder: Upload("ww3.nc", model.read_bytes()),
    "classic": lambda model, folder: save(hindcast(), folder / "old.nc", format="NETCDF3_CLASSIC"),
    "by variable": lambda model, folder: save_by_variable(hindcast(), folder),
    "dataset": lambda model, folder: hindcast(),
    "still packed": lambda model, folder: xr.load_dataset(model, decode_cf=False),
    "periods as spans": lambda model, folder: xr.load_dataset(model, decode_timedelta=True),
    "0 to 360": lambda model, folder: hindcast().assign_coords(longitude=hindcast().longitude % 360),
    "north first": lambda model, folder: hindcast().isel(latitude=slice(None, None, -1)).transpose(),
    "short names": lambda model, folder: hindcast().rename(latitude="lat", longitude="lon"),
    "nodes": lambda model, folder: hindcast().stack(node=("latitude", "longitude")).reset_index("node"),
    "one point": lambda model, folder: hindcast().sel(latitude=42, longitude=-9.5),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_hindcast_gives_the_nearest_point(form, model, tmp_path):
    dataset = reconstruct(FORMS[form](model, tmp_path), **HERE)
    assert heights(dataset) == pytest.approx(EXPECTED, abs=0.003)
    assert dataset.spec.dp().values == pytest.approx([290] * STEPS)
    assert dataset.spec.tp().values == pytest.approx([13] * STEPS, rel=0.02)
    assert (float(dataset.lat), float(dataset.lon) % 360) == (42, 350.5)
    np.testing.assert_array_equal(dataset.time, hindcast().time)


def test_longitude_in_the_other_range_and_across_the_seam(model):
    assert heights(reconstruct(model, lat=42.1, lon=350.6)) == pytest.approx(EXPECTED, abs=0.003)
    world = hindcast().assign_coords(longitude=np.arange(13) * 360 / 13)
    assert float(reconstruct(world, lat=42, lon=-3).lon) == 0


def test_months_are_joined_and_times_chosen(model):
    both = [hindcast(month=2), model]
    assert reconstruct(both, **HERE).sizes["time"] == 2 * STEPS
    nearest = reconstruct(both, **HERE, time="2019-02-01T11:00+01:00")
    assert heights(nearest) == pytest.approx(EXPECTED[3:4], abs=0.003)
    assert "2019-02-01 09:00" in nearest.attrs["notes"]
    assert reconstruct(model, **HERE, time=("2019-01-01 03:00", "2019-01-01 09:00")).sizes["time"] == 3
    with pytest.raises(InputError, match="in a gap"):
        reconstruct(both, **HERE, time="2019-01-15")


def test_spreads_and_going_toward_directions_are_used():
    dataset = hindcast(spreads=True)
    dataset.pdir1.attrs["standard_name"] = "sea_surface_wave_to_direction_partition_1"
    first = reconstruct(dataset, **HERE).isel(time=0)
    assert (float(first.spec.dspr()), float(first.spec.dm())) == pytest.approx((12, 110), abs=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lat": 42, "lon": -6}, "on land.*latitude 42, longitude -7"),
        ({"lat": 20, "lon": -9}, "outside ww3.nc, which covers latitudes 40 to 45"),
        ({"lat": 42, "lon": 9}, "outside"),
        ({"lat": 142, "lon": 9}, "swapped"),
        ({"lat": 42}, "both lat and lon"),
        (HERE | {"time": "2020-01-01"}, "outside the data.*2019-01-01 21:00"),
        (HERE | {"time": ("2020-01-01", "2020-02-01")}, "no time from"),
        (HERE | {"time": "01/02/2019"}, "written like"),
        (HERE | {"time": 3}, "written like"),
    ],
)
def test_an_impossible_place_or_time_is_named(model, options, message):
    with pytest.raises(InputError, match=message):
        reconstruct(model, **options)


def test_only_the_point_is_read(tmp_path):
    sizes = {"time": 4, "latitude": 18_001, "longitude": 36_000}  # 21 GB a variable as floats
    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", (name,))[:] = np.arange(size) / (1 if name == "time" else 100)
        file["latitude"][:] -= 90
        file["time"].units = "hours since 2019-01-01"
        for name, value in {"phs0": 3, "ptp0": 10, "pdir0": 90}.items():
            file.createVariable(name, "f4", tuple(sizes), chunksizes=(1, 50, 50))[:, 10_000, 2_000] = value
    reconstruct(hindcast(), **HERE)
    tracemalloc.start()
    dataset = reconstruct(tmp_path / "huge.nc", lat=10, lon=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert heights(dataset) == pytest.approx([3] * 4, rel=1e-3) and peak < 20e6
