"""Files past a limit are refused without being unpacked, and damaged ones raise only InputError."""

import contextlib
import io
import random
import struct
import tracemalloc
import warnings
import zipfile
import zlib

import h5py
import netCDF4
import openpyxl
import pytest

from seaspec import InputError, read_instrument
from seaspec.io.netcdf import open_netcdf
from seaspec.io.records import preview, read_pieces, stored_settings
from seaspec.io.records.setup import dump_setup, parse_setup
from tests.core.io.records.samples import SETUP, VALUES, diwasp_id, lines, matfile, times, upload, workbook


def assert_refused_unread(source, cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_instrument(source, SETUP, fs=2)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_netcdf_that_declares_too_much(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w") as dataset:
        dataset.createDimension("time", 2_000_000_000)
        dataset.createVariable("pres", "f4", ("time",), chunksizes=(1024,))
    assert_refused_unread(path, "past the limit")
    assert_refused_unread(upload(path.read_bytes()), "past the limit")


def test_netcdf_cut_off(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w", format="NETCDF3_CLASSIC") as dataset:
        dataset.createDimension("time", 400)
        dataset.createVariable("pres", "f8", ("time",))[:] = VALUES[:, 0]
    content = path.read_bytes()
    assert_refused_unread(upload(content[:2000]), "cut off")
    assert_refused_unread(upload(content[:12] + b"\x7f" + content[13:]), "header is cut off or damaged")


@pytest.mark.parametrize("kind", ["link", "storage", "virtual"])
def test_an_upload_cannot_read_another_file(kind, tmp_path):
    with h5py.File(other := str(tmp_path / "other.h5"), "w") as file:
        file["pres"] = VALUES[:, 0]
    with h5py.File(path := tmp_path / "a.nc", "w") as file:
        group = file.create_group("inner")
        if kind == "link":
            group["pres"] = h5py.ExternalLink(other, "pres")
        elif kind == "storage":
            group.create_dataset("pres", (400,), "f8", external=[(other, 0, 3200)])
        else:
            layout = h5py.VirtualLayout((400,), "f8")
            layout[:] = h5py.VirtualSource(other, "pres", (400,))
            group.create_virtual_dataset("pres", layout)
    with pytest.raises(InputError, match="links to data elsewhere"), open_netcdf(upload(path.read_bytes())):
        pass


def test_matfile_that_unpacks_to_too_much():
    packed = zlib.compress(struct.pack("<II", 14, 2_000_000_000) + bytes(5_000_000))
    content = matfile(a=1)[:128] + struct.pack("<II", 15, len(packed)) + packed
    assert_refused_unread(upload(content), "past the limit")


def test_matfile_with_a_cell_array_that_declares_too_much():
    content = matfile(False, ID=diwasp_id())
    huge = content.replace(struct.pack("<IIii", 5, 8, 1, 3), struct.pack("<IIii", 5, 8, 50_000, 50_000))
    assert huge != content
    assert read_instrument(upload(huge)).datatypes == ["pres", "velx", "vely"]


def test_workbook_with_a_far_cell():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream := io.BytesIO())
    assert_refused_unread(upload(stream.getvalue()), "limit of 5,000,000 cells")


def test_workbook_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr("seaspec.io.tables.workbook.MAX_WORKBOOK_MB", 1)
    with zipfile.ZipFile(stream := io.BytesIO(workbook([[1]])), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(2_000_000))
    assert_refused_unread(upload(stream.getvalue()), "past the limit")


@pytest.mark.parametrize("mark", ", ")
def test_too_many_columns(mark):
    assert_refused_unread(upload([mark.join(["1.5"] * 200_000)] * 3), "1,024 columns")


STAMPED = lines(f"{time:%d/%m/%Y %H:%M:%S.%f}" for time in times())[:60]
SEEDS = {
    "stamped": (upload(STAMPED).content, SETUP),
    "elapsed": (upload([line.replace(",", " ") for line in lines(range(400))[:60]]).content, {"z": 1}),
    "semicolons": (upload(STAMPED).content.replace(b",", b";").replace(b".", b","), SETUP),
    "datawell": (b" 0,  -67,  -37, -108\r\n" * 30, None),
    "spotter": (
        b"millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)\n"
        + b"".join(b"1,16306870%d.2,1.5,2,3, \n" % n for n in range(10, 40)),
        None,
    ),
    "nortek": (
        b"".join(b"01 17 2008 15 01 %d.0 13.3 12.8 13.1 9 0 .3 .3 .2 8 9 7\n" % n for n in range(30)),
        {"depth": 14},
    ),
    "matlab": (matfile(False, ID=diwasp_id(data=VALUES[:9]), SM={"freqs": [1, 2], "dirs": [0, 9]}), None),
    "packed matlab": (matfile(pres=VALUES[:9, 0], fs=2), {"z": 1}),
    "workbook": (workbook([["pres", "u", "v"], *VALUES[:9].tolist()]), SETUP | {"fs": 2}),
}
SPLICES = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b"\0",
    b"\xff",
    b"-",
    b"e308",
    b"9" * 30,
    b"nan",
    b"#",
    b"\t",
    b" ",
    b"[",
    b"\n\n",
]


def mutants(seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        content = bytearray(seed)
        for _ in range(chance.choice([1, 2, 5, 30])):
            at, splice = chance.randrange(len(content)), chance.choice([*SPLICES, chance.randbytes(1)])
            content[at : at + chance.choice([len(splice), len(splice), 0, 9])] = splice
        yield upload(bytes(content[: chance.choice([None, None, None, chance.randrange(len(content))])]))


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_records_raise_only_input_errors(kind, count=40):
    seed, setup = SEEDS[kind]
    assert len(read_instrument(upload(seed), setup).data) >= 9
    for file in mutants(seed, count):
        for use in (
            read_instrument,
            preview,
            lambda *given: list(read_pieces(*given)),
            lambda f, _: stored_settings(f),
        ):
            with contextlib.suppress(InputError), warnings.catch_warnings(action="error"):
                use(file, setup)


def test_damaged_setups_raise_only_input_errors(count=300):
    seed = dump_setup(SETUP | {"fs": 2, "start": times()[0], "current": [0, 1], "missing": [9], "time": [1]})
    assert parse_setup(upload(seed))["fs"] == 2
    for file in mutants(seed.encode(), count):
        with contextlib.suppress(InputError):
            read_instrument(upload(STAMPED), file)


@pytest.mark.parametrize(
    "odd", [[], [[1], 2], {"a": 1}, "x", "", -1, 1e308, 10**400, float("nan"), True], ids=range(10)
)
def test_odd_setup_values_raise_only_input_errors(odd):
    from seaspec.io.records.setup import _SENSOR_KEYS, _SETUP_KEYS

    setups = [SETUP | {key: odd} for key in _SETUP_KEYS]
    setups += [SETUP | {"sensor": [SETUP["sensor"][0] | {key: odd}]} for key in _SENSOR_KEYS]
    for setup in setups:
        with contextlib.suppress(InputError):
            assert read_instrument(upload(STAMPED), setup).fs > 0


def sheet_of(rows):
    with (
        zipfile.ZipFile(io.BytesIO(workbook([[1]]))) as book,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as new,
    ):
        for name in set(book.namelist()) - {"xl/theme/theme1.xml"}:
            sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
            new.writestr(name, sheet if name.endswith("sheet1.xml") else book.read(name))
    return upload(stream.getvalue())


CELL = "<c><v>1.5</v></c>"


@pytest.mark.parametrize(
    "rows",
    [
        f"<row>{CELL * 10}</row>" * 101,
        f"<row>{CELL * 100}</row>" + f"<row>{CELL}</row>" * 10,
        "<row/>" * 100 + f"<row>{'<c/>' * 9}{CELL}</row>",
        f'<row r="100"><c r="J100"><v>1</v></c>{CELL}</row>',
        f"<x:row>{'<x:c><x:v>1</x:v></x:c>' * 10}</x:row>" * 101,
    ],
    ids=["full", "ragged", "empty", "mixed", "prefixed"],
)
def test_cells_without_addresses_count(rows, monkeypatch):
    monkeypatch.setattr("seaspec.io.tables.workbook.MAX_SHEET_CELLS", 1000)
    assert_refused_unread(sheet_of(rows), "limit of 1,000 cells")


def test_a_sheet_at_the_limit_opens(monkeypatch):
    monkeypatch.setattr("seaspec.io.tables.workbook.MAX_SHEET_CELLS", 1000)
    assert len(preview(sheet_of(f"<row>{CELL * 10}</row>" * 100)).columns) == 10
