"""Each text format, written here as its own description lays it out."""

import gc
import subprocess
import sys
import warnings

import numpy as np
import pytest

from seaspec import InputError, infospec, readspec, writespec
from seaspec.io.source import Upload
from seaspec.io.spectra import read_spectra
from tests.core.io.spectra.test_reading import EFTH, S_F, assert_is_the_swell, joined, triaxys, ww3_text
from tests.spectra import FREQS, TIME, swell

BEARINGS = EFTH.dir.values


def upload(text, name="sea.txt"):
    return Upload(name, text.encode())


def listed(keyword, values):
    return f"{keyword}\n{len(values)}\n{joined(values, chr(10))}\n"


def swan(body, quantities, directions="", coding=1):
    header = f"SWAN 1\n$ a comment\nTIME\n{coding}\nLONLAT\n1\n3.0 52.0\n{listed('AFREQ', FREQS)}{directions}"
    columns = "".join(f"{name}\n{unit}\n{exception}\n" for name, unit, exception in quantities)
    return f"{header}QUANT\n{len(quantities)}\n{columns}{body}"


def table(density):
    rows = np.rint(density / density.max() * 9999).astype(int)
    return f"FACTOR\n{density.max() / 9999:.8E}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


VARIANCE = [("VaDens", "m2/Hz/degr", -99)]
NAUTICAL = listed("NDIR", BEARINGS)


@pytest.mark.parametrize(
    ("coding", "stamp"),
    [
        (1, "20240301.120000"),
        (2, "01-Mar-24 12:00:00"),
        (3, "03/01/24.12:00:00"),
        (5, "24/03/01 12:00:00"),
        (6, "2403011200"),
    ],
)
def test_swan_times_follow_their_coding_option(coding, stamp):
    text = swan(f"{stamp}   date and time\n{table(EFTH.values)}", VARIANCE, NAUTICAL, coding)
    assert readspec(upload(text)).time == TIME


def test_swan_energy_on_cartesian_directions():
    body = "20240301.120000\n" + table(EFTH.values * 1025 * 9.81)
    text = swan(body, [("EnDens", "J/m2/Hz/degr", -99)], listed("CDIR", 270 - BEARINGS))
    assert_is_the_swell(readspec(upload(text)))


def test_swan_tells_calm_from_missing_and_leaves_out_a_cut_off_time():
    bodies = ["ZERO\n", "NODATA\n", table(EFTH.values), table(EFTH.values)[:300]]
    text = swan(
        "".join(f"2024030{day}.120000\n{body}" for day, body in enumerate(bodies, 1)), VARIANCE, NAUTICAL
    )
    dataset = read_spectra(upload(text))
    assert dataset.spec.hs(tail=False).values[[0, 2]] == pytest.approx([0, 2], rel=1e-3)
    assert dataset.efth[1].isnull().all()
    assert "cut off in its last time" in dataset.attrs["notes"]


@pytest.mark.parametrize(("name", "mean"), [("NDIR", 300), ("CDIR", -30)])
def test_swan_in_one_dimension_keeps_its_direction_and_spread(name, mean):
    rows = "".join(f"{s:.4E} {mean} 20\n" if s > 1e-9 else "-99 -999 -9\n" for s in S_F)
    quantities = [("VaDens", "m2/Hz", -99), (name, "degr", -999), ("DSPRDEGR", "degr", -9)]
    spectrum = readspec(upload(swan(f"20240301.120000\nLOCATION 1\n{rows}", quantities)))
    assert_is_the_swell(spectrum)
    assert infospec(spectrum).dspr == pytest.approx(20)


@pytest.mark.parametrize("stamp", ["22:00(GMT+10:00)", "04:00(PST)", "08:30(UTC-03:30)", "12:00"])
def test_a_triaxys_time_is_in_its_zone(stamp):
    assert readspec(upload(triaxys().replace("12:00(UTC)", stamp))).time == TIME


def test_a_cut_off_triaxys_file_is_refused_and_closed(tmp_path):
    (tmp_path / "cut.DIRSPEC").write_text(triaxys()[:2000])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResourceWarning)
        with pytest.raises(InputError, match="cut off"):
            readspec(tmp_path / "cut.DIRSPEC")
        gc.collect()
    assert not [warning for warning in caught if "cut.DIRSPEC" in str(warning.message)]


def test_wavewatch_stations_are_chosen_by_name():
    second = ww3_text()[ww3_text().index("'buoy") :].replace("buoy", "pier").replace("487.9", " 12.0")
    text = ww3_text().replace("     1 'points'", "     2 'points'") + "\n" + second
    spectrum = readspec(upload(text), site="PIER")
    assert_is_the_swell(spectrum)
    assert spectrum.depth == 12


def wavesmon():
    header = "% Directional Spectrum\n% 36 Directions and 27 Frequencies\n% Units are mm^2/(Hz) per cycle\n"
    header += "% Frequency Bands are 0.01 Hz wide(first frequency band is centered at 0.04)\n"
    header += "% The first direction slice begins at 0 degrees\n"
    return header + "".join(" ".join(f"{value:.0f}" for value in row) + "\n" for row in EFTH.values * 360e6)


def test_wavesmon_gives_the_time_in_its_name():
    spectrum = readspec(upload(wavesmon(), "DSpec2403011200.txt"))
    assert_is_the_swell(spectrum)
    assert spectrum.time == TIME


def test_a_real_wavesmon_file_gives_the_instruments_own_statistics(reference):
    info = infospec(readspec(reference / "instruments/DSpec1404180021.txt"))
    assert (info.hsig, info.tp, info.dtp) == pytest.approx((2.54, 11.6, 268), rel=0.02)


def test_reading_and_partitioning_leave_the_root_logger_alone(tmp_path):
    writespec(swell(), tmp_path / "sea.sp2")
    program = """
import logging, sys, seaspec
from seaspec.model.partitioning import wave_systems
wave_systems(seaspec.readspec(sys.argv[1]))
assert (logging.root.level, logging.root.handlers) == (logging.WARNING, [])
"""
    subprocess.run([sys.executable, "-c", program, tmp_path / "sea.sp2"], check=True, timeout=120)
