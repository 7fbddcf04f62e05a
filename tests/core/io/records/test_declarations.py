"""What a file says of itself is obeyed: in its header, its attributes or the variables beside it."""

import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from seaspec import EstimationParameters, InputError, dirspec, read_instrument, writespec
from tests.core.io.records.samples import matfile, noted, upload, workbook
from tests.core.io.records.seas import as_text, by_type, linear_sea, read_columns

SEA = linear_sea(samples=256)
HEAVE = SEA["heave"]
GAPPED = np.where(np.arange(256) == 9, np.nan, HEAVE)
SECONDS = np.arange(256) / 2


def assert_heave(record, expected=HEAVE):
    np.testing.assert_allclose(by_type(record)["elev"], expected, atol=1e-3)


@pytest.mark.parametrize(
    ("remark", "values", "expected"),
    [
        ("# units: cm", HEAVE * 100, HEAVE),
        ("% Heave unit = feet", HEAVE / 0.3048, HEAVE),
        ("# All displacements are in feet.", HEAVE / 0.3048, HEAVE),
        ("# Time in seconds, heave in mm", HEAVE * 1000, HEAVE),
        ("Units,cm", HEAVE * 100, HEAVE),
        ("# Sensor heights are in cm; pressures in m", HEAVE, HEAVE),
        ("# scale factor: 0.001", np.round(HEAVE * 1000), HEAVE),
        ("# scale_factor = 0.001", HEAVE, HEAVE),
        ("# missing value: -9", np.nan_to_num(GAPPED, nan=-9), GAPPED),
        ("NODATA_value = 9.99", np.nan_to_num(GAPPED, nan=9.99), GAPPED),
        ("# missing values: 0", np.nan_to_num(GAPPED), np.nan_to_num(GAPPED)),
    ],
)
def test_remarks_on_the_values(remark, values, expected):
    assert_heave(read_columns({"heave": values}, [remark]), expected)


@pytest.mark.parametrize(
    "remark",
    ["# fs = 4", "Sampling rate (Hz): 4", "# Sample interval: 250 ms", "# sampling frequency: 0.004 kHz"],
)
def test_a_rate_in_the_header_yields_to_the_stamps(remark):
    assert read_columns({"heave": HEAVE}, [remark], fs=None).fs == 4
    assert read_columns({"time": np.arange(256), "heave": HEAVE}, [remark], fs=None).fs == 4
    assert read_columns({"time": SECONDS, "heave": HEAVE}, [remark], fs=None).fs == 2


def test_a_depth_in_the_header_yields_to_a_gauge_and_to_the_user():
    remark = ["# Water depth: 50 ft"]
    assert read_columns({"heave": HEAVE}, remark).depth == pytest.approx(15.24)
    assert read_columns({"heave": HEAVE}, remark, depth=9).depth == 9
    assert read_columns({"p": SEA["p"]}, remark, z=0.5).depth == pytest.approx(8)


def netcdf(path, variables, **attributes):
    """Each variable is its values and attributes, stored just as given."""
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.createDimension("n", 256)
        dataset.setncatts(attributes)
        for name, (values, stated) in variables.items():
            values = np.asarray(values)
            fill = stated.get("_FillValue")
            variable = dataset.createVariable(name, values.dtype, ("n",)[: values.ndim], fill_value=fill)
            variable.set_auto_maskandscale(False)
            variable.setncatts({key: value for key, value in stated.items() if key != "_FillValue"})
            variable[...] = values
    return path


def each_way(path, **setup):
    """The record from the file, and from the file as xarray opens it with and without decoding."""
    yield read_instrument(path, **setup)
    for decodes in (True, False):
        with xr.open_dataset(path, decode_cf=decodes) as dataset:
            yield read_instrument(dataset, **setup)


def packed(mark):
    return np.nan_to_num(np.round((GAPPED - 1) * 1000), nan=mark).astype("i2")


PACKING = {"scale_factor": 0.001, "add_offset": 1.0}


@pytest.mark.parametrize(
    ("values", "attributes"),
    [
        (packed(7), PACKING | {"_FillValue": 7}),
        (packed(-7777), PACKING | {"missing_value": np.int16(-7777)}),
        (packed(9000), PACKING | {"valid_range": np.array([-5000, 5000], "i2")}),
        (np.nan_to_num(GAPPED * 100, nan=-7), {"Units": "cm", "FillValue": -7.0}),
        (np.nan_to_num(GAPPED * 1000, nan=1), {"unit": "mm", "fill_value": "1"}),
        (np.nan_to_num(GAPPED, nan=3), {"valid_max": 2.5}),
        (-GAPPED, {"positive": "down", "units": "meters"}),
        (GAPPED * 100, {"Scale_Factor": 0.01}),
    ],
)
def test_attributes_of_a_variable(values, attributes, tmp_path):
    for record in each_way(netcdf(tmp_path / "a.nc", {"heave": (values, attributes)}), fs=2):
        assert_heave(record, GAPPED)


def test_standard_names_outrank_letters(tmp_path):
    variables = {
        "PRES_REL": (SEA["p"], {"standard_name": "sea_water_pressure_due_to_sea_water"}),
        "u": (SEA["v"], {"standard_name": "northward_sea_water_velocity"}),
        "c2": (-SEA["u"], {"long_name": "westward velocity", "units": "m s-1"}),
        "pressure": (1013 + HEAVE, {"standard_name": "air_pressure", "units": "hPa"}),
    }
    for record in each_way(netcdf(tmp_path / "a.nc", variables), fs=2, z=0.5):
        assert record.datatypes == ["pres", "vely", "velx"]
        np.testing.assert_allclose(record.data.T, [SEA["p"], SEA["v"], SEA["u"]])


def test_lone_numbers_have_units_too(tmp_path):
    variables = {"heave": (HEAVE, {}), "water_depth": (100.0, {"units": "ft"})}
    for record in each_way(netcdf(tmp_path / "a.nc", variables, sample_rate="4 Hz")):
        assert (record.depth, record.fs) == (pytest.approx(30.48), 4)
    with pytest.raises(InputError, match=r"water_depth.*'dbar'"):
        read_instrument(
            netcdf(tmp_path / "a.nc", variables | {"water_depth": (9.0, {"units": "dbar"})}), fs=2
        )


def test_a_variables_own_quality_flag(tmp_path):
    flags = {"flag_values": np.array([1, 2, 4], "i1"), "flag_meanings": "good_data not_evaluated bad_data"}
    variables = {
        "heave": (HEAVE, {"ancillary_variables": "heave_qc"}),
        "heave_qc": (np.repeat([1, 4, 2], [100, 6, 150]).astype("i1"), flags),
    }
    for record in each_way(netcdf(tmp_path / "a.nc", variables), fs=2):
        assert np.flatnonzero(record.flagged).tolist() == list(range(100, 106))


@pytest.mark.parametrize(
    ("good", "bad", "stated"),
    [("quality_ok", "quality_bad", ["quality_ok"]), ("Geprüft", "Gestört", ["geprüft"]), (False, True, [0])],
)
def test_flags_in_words(good, bad, stated):
    frame = pd.DataFrame({"heave": HEAVE, "qc": [good] * 250 + [bad] * 6})
    for source in (frame, upload(frame.to_csv(index=False))):
        assert read_instrument(source, fs=2, flag="qc", flag_good=stated).flagged.sum() == 6


def test_a_calendar_and_a_zone(tmp_path):
    time = (365 * 21 + SECONDS / 86400, {"units": "days since 2000-01-01", "calendar": "noleap"})
    for record in each_way(netcdf(tmp_path / "a.nc", {"heave": (HEAVE, {}), "time": time})):
        assert record.time == datetime(2021, 1, 1, tzinfo=UTC)
    time = (SECONDS, {"units": "seconds since 2021-07-04 02:00"})
    for record in each_way(netcdf(tmp_path / "a.nc", {"heave": (HEAVE, {}), "time": time}, time_zone="PST")):
        assert (record.time.hour, noted(record, "PST")) == (2, True)


def test_units_of_frames_and_matfiles():
    stated = pd.DataFrame({"heave": HEAVE * 100})
    stated.attrs["units"] = {"heave": "cm"}
    for source in (
        stated,
        pd.DataFrame({("heave", "[cm]"): HEAVE * 100}),
        upload(matfile(heave=HEAVE * 100, heave_units="cm")),
        upload(matfile(buoy={"heave": HEAVE * 100, "units": {"heave": "cm"}})),
    ):
        assert_heave(read_instrument(source, fs=2))


def test_a_matfiles_unnamed_workspace_is_no_record():
    content = matfile(False, heave=HEAVE, w=np.zeros(4000, "u1"))
    assert_heave(read_instrument(upload(content.replace(b"\1\0\1\0w\0\0\0", b"\1" + bytes(7))), fs=2))


EPOCHS = {
    "Unix time": (datetime(1970, 1, 1, tzinfo=UTC), 1),
    "time (ms)": (datetime(1970, 1, 1, tzinfo=UTC), 1e-3),
    "GPS seconds": (datetime(1980, 1, 6, tzinfo=UTC) - timedelta(seconds=18), 1),
    "time (s since 1904)": (datetime(1904, 1, 1, tzinfo=UTC), 1),
    "NTP time": (datetime(1900, 1, 1, tzinfo=UTC), 1),
    "MJD": (datetime(1858, 11, 17, tzinfo=UTC), 86400),
    "Excel time": (datetime(1899, 12, 30, tzinfo=UTC), 86400),
    "time (hours since 2010-06-01 00:00 +02:00)": (datetime(2010, 5, 31, 22, tzinfo=UTC), 3600),
    "time (minutes since 1985-01-01)": (datetime(1985, 1, 1, tzinfo=UTC), 60),
}


@given(
    st.sampled_from([*EPOCHS]),
    st.datetimes(datetime(2017, 2, 1), datetime(2025, 1, 1), timezones=st.just(UTC)),
)
def test_any_epoch_at_any_date(heading, start):
    origin, unit = EPOCHS[heading]
    counts = ((start - origin).total_seconds() + SECONDS) / unit
    record = read_instrument(pd.DataFrame({heading: counts, "heave": HEAVE}))
    assert (record.fs, (record.time - start).total_seconds()) == (2, pytest.approx(0, abs=1e-3))


def zipped(content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/record", content)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_every_container_opens_packed(pack, tmp_path):
    for content in (
        upload(as_text({"heave": HEAVE})).content,
        workbook([["heave"], *HEAVE[:, None].tolist()]),
        matfile(heave=HEAVE),
        netcdf(tmp_path / "a.nc", {"heave": (HEAVE, {})}).read_bytes(),
    ):
        assert_heave(read_instrument(upload(pack(content)), fs=2))


@pytest.mark.parametrize("name", ["a.nc", "a.stats.csv", "a.spectrum.csv", "a.sp2"])
@pytest.mark.parametrize("setup", [None, {"sensor": [{"column": "heave", "type": "elev"}]}])
def test_results_are_not_a_record(name, setup, tmp_path):
    spectrum, _ = dirspec(
        read_columns({name: SEA[name] for name in ("heave", "east", "north")}),
        EstimationParameters(method="DFTM"),
    )
    writespec(spectrum, tmp_path / name)
    with pytest.raises(InputError, match=r"results and not a sensor record.*came from"):
        read_instrument(tmp_path / name, setup)


def test_a_record_may_carry_statistics():
    assert noted(read_columns({"heave": HEAVE, "Hs": HEAVE * 0 + 1.5, "Tp": HEAVE * 0 + 9}), "Not used: 'Hs'")


@pytest.mark.parametrize(
    ("remark", "heading", "form", "hours"),
    [
        ("# All times UTC+8", "time", "%F %T.%f", 8),
        ("# times in local time (GMT+1)", "time", "%F %T.%f", 1),
        ("# Time reference: CET", "time", "%F %T.%f", 1),
        ("# at times wet", "time (Pacific Standard Time)", "%F %T.%f", -8),
        ("#", "time (Eastern)", "%F %T.%f", -4),
        ("#", "time", "%Y-%jT%T.%f", 0),
        ("#", "time", "%a %b %d %T.%f %Y", 0),
        ("#", "time", "%T.%f %Y/%m/%d", 0),
        ("#", "time", "%F %H.%M.%S.%f", 0),
        ("#", "time", "%Y年%m月%d日 %T.%f", 0),
        ("#", "time", "%y%m%d%H%M%S.%f", 0),
        ("#", "yyyymmdd;hhmmss", "%Y%m%d;%H%M%S.%f", 0),
    ],
)
def test_stamps_and_zones(remark, heading, form, hours):
    start = datetime(2021, 7, 4, 10, tzinfo=UTC)
    stamps = [start + timedelta(hours=hours, seconds=second) for second in SECONDS]
    rows = [f"{stamp:{form}};{value:.3f}" for stamp, value in zip(stamps, HEAVE, strict=True)]
    record = read_instrument(upload([remark, f"{heading};heave", *rows]))
    assert (record.time, record.fs) == (start, 2)


def test_a_first_row_of_words_is_still_a_row():
    rows = [f"2021-07-04 10:00:{second:02},0.1,0.2,0.3" for second in range(1, 60)]
    record = read_instrument(upload(["time,heave,east,north", "2021-07-04 10:00:00,ice,ice,ice", *rows]))
    assert (len(record.data), record.time.second) == (60, 0)
