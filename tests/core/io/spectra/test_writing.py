import csv
import io
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import wavespectra
import xarray as xr

from seaspec import InputError, SpectralMatrix, __version__, readspec, writespec
from seaspec.io.source import Upload
from seaspec.io.spectra import EXPORTS, export_bytes, read_spectra
from tests.spectra import TIME, swell, three_hours

ESTIMATE = swell(time=TIME, attrs={"method": "BDM", "nfft": 512, "notes": ["=cmd(),=1+1\n@SUM(A1) <b>é"]})


def test_a_spec_file_is_diwasps_stream_of_numbers(tmp_path):
    spectrum = SpectralMatrix([0.1, 0.2], [-180, 0, 180], [[1, 2, 1], [4, 5, 4]], 45)
    writespec(spectrum, tmp_path / "a.SPEC")
    assert np.loadtxt(tmp_path / "a.SPEC").tolist() == [
        45,
        2,
        3,
        0.1,
        0.2,
        -180,
        0,
        180,
        999,
        1,
        2,
        1,
        4,
        5,
        4,
    ]
    assert readspec(tmp_path / "a.SPEC").dirs.tolist() == [-180, 0, 180]


def test_wavespectra_reads_our_swan_file(tmp_path):
    writespec(three_hours(), tmp_path / "a.sp2")
    theirs = wavespectra.read_swan(str(tmp_path / "a.sp2")).squeeze()
    assert theirs.spec.hs(tail=False).values == pytest.approx([1, 2, 3], rel=1e-4)
    assert theirs.spec.dm().values == pytest.approx(300)
    assert np.array_equal(theirs.time, three_hours().time)


@pytest.mark.parametrize("key", ["netcdf", "swan", "spectrum_csv"])
def test_times_sites_and_missing_spectra_come_back(key):
    efth = (three_hours().efth * xr.DataArray([1, 4], dims="site")).transpose("time", "site", ...)
    efth[1, 0] = np.nan
    back = read_spectra(Upload("a", export_bytes(efth.to_dataset(name="efth"), key)))
    xr.testing.assert_allclose(back.efth, efth, atol=1e-6)


@pytest.mark.parametrize("key", sorted(EXPORTS.keys() - {"spec"}))
def test_exports_record_the_settings_and_version(key):
    content = export_bytes(ESTIMATE, key)
    assert b"BDM" in content
    assert __version__.encode() in content


@pytest.mark.parametrize("key", ["spectrum_csv", "statistics_csv"])
def test_no_cell_is_a_formula(key):
    cells = [cell for row in csv.reader(io.StringIO(export_bytes(ESTIMATE, key).decode())) for cell in row]
    assert any("cmd" in cell for cell in cells)
    assert not [cell for cell in cells if re.match(r"\s*[=+@]", cell)]


def test_a_plain_csv_holds_one_spectrum_or_the_statistics_of_several(tmp_path):
    writespec(ESTIMATE, tmp_path / "one.csv")
    table = pd.read_csv(tmp_path / "one.csv", comment="#", index_col=["time", "frequency (Hz)"])
    assert table.stack().idxmax() == ("2024-03-01T12:00:00Z", 0.1, "300")
    writespec(three_hours(), tmp_path / "all.csv")
    table = pd.read_csv(tmp_path / "all.csv")
    assert table[["hsig", "tp", "dm", "depth"]].values == pytest.approx(
        np.array([[hs, 10, 300, 20] for hs in (1, 2, 3)])
    )


def test_figures_can_be_drawn_from_many_threads_and_of_any_spectrum():
    odd = [SpectralMatrix([0.1], [0], [[0]]), three_hours()]
    with ThreadPoolExecutor(4) as threads:
        drawn = list(threads.map(export_bytes, [ESTIMATE, ESTIMATE, *odd], ["png", "png", "svg", "pdf"]))
    assert drawn[0] == drawn[1] == export_bytes(ESTIMATE, "png")
    assert [content[:4] for content in drawn[1:]] == [b"\x89PNG", b"<?xm", b"%PDF"]


@pytest.mark.parametrize(
    ("name", "cause"), [("a.doc", "End its name"), ("a.spec", "holds one"), ("no/a.nc", "folder")]
)
def test_a_refused_export_leaves_nothing(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        writespec(three_hours(), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a\n=2+2", "a\r+2+2", "\t@SUM(A1)", "a;=2+2", "a\u2028-2+2", '"=2+2'])
@pytest.mark.parametrize("key", ["spectrum_csv", "statistics_csv"])
def test_no_name_becomes_a_formula_however_the_table_is_split(key, name):
    named = three_hours().assign(source=("time", [name] * 3), site_name=name).assign_attrs(notes=name)
    cells = re.split(r"[,;\t\r\n\u2028]", export_bytes(named, key).decode())
    assert any("2+2" in cell or "SUM" in cell for cell in cells)
    assert not [cell for cell in cells if re.match(r'[\s"]*([=@]|[-+]2\+)', cell)]
