import json

import pytest
from click.testing import CliRunner

from seaspec import infospec, read_instrument, readspec
from seaspec.cli import main
from seaspec.synthesis.instruments import INSTRUMENTS


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split())


@pytest.mark.parametrize("instrument", [name for name in INSTRUMENTS if name != "line"])
def test_estimate_reads_back_what_makespec_writes(run, instrument):
    made = run(
        f"makespec --system 1.5,9,300,s=30 --instrument {instrument} --noise 0.01 --seed 1 -o sea --json"
    )
    assert json.loads(made.stdout)["hsig"] == pytest.approx(1.5)
    assert infospec(readspec("sea.nc")).dm == pytest.approx(300)
    found = json.loads(run("estimate sea.csv --setup sea.toml --json").stdout)
    assert found["hsig"] == pytest.approx(1.5, rel=0.04) and found["dm"] == pytest.approx(300, abs=4)


def test_diwasps_settings_and_format(run):
    run("makespec --hrms 1 --freqlph 0.05,0.125,0.3 --theta 80,100 --spread 25,25 -o sea.spec")
    info = infospec(readspec("sea.spec"))
    assert (info.hsig, info.tp, info.dm) == pytest.approx((2**0.5, 8, 180), rel=0.03)


def test_a_setup_file_describes_the_instrument(run, tmp_path):
    (tmp_path / "rig.toml").write_text(
        'depth = 6\nxaxisdir = 20\ncurrent = [0.3, 0]\n[[sensor]]\ncolumn = 1\ntype = "pres"\nunit = "kPa"\n'
        'x = 4\nz = 1\n[[sensor]]\ncolumn = 2\ntype = "elev"\n'
    )
    assert run("makespec --hsig 1 --setup rig.toml --depth 7 --fs 4 --ndat 600 -o v1.5").exit_code == 0
    record = read_instrument("v1.5.csv", "v1.5.toml")
    assert record.layout.tolist() == [[4, 0], [0, 0], [1, 7]] and record.data.shape == (600, 2)
    assert (record.fs, record.xaxisdir, record.current) == (4, 20, (0.3, 0))
    assert "overwritten" in run("makespec --hsig 1 --setup rig.toml -o rig").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Describe the sea"),
        ("--system 1,8", "Hs,Tp,direction"),
        ("--system 1,8,0,width=3", "Hs,Tp,direction"),
        ("--system 1,eight,0", "tp must"),
        ("--system 1,0.8,0", "Nyquist"),
        ("--system 1,8,0 --theta 3", "different seas"),
        ("--hsig 1 --theta 0,90 --weights 1,-1", "negative"),
        ("--hsig 1 --theta 0,90 --spread 1,2,3", "equal length"),
        ("--hsig 1 --freqlph 0.1,0.5,0.3", "outside the band"),
        ("--hsig 1 --depth -3", "depth"),
        ("--hsig 1 --setup none.toml", "Cannot read"),
        ("--hsig 1 -o missing/sea", "missing"),
        ("--hsig 1 -o .", "folder"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, options, message):
    result = run(f"makespec -o sea {options}")
    assert result.exit_code == 2 and message in result.stderr
    assert list(tmp_path.iterdir()) == []
