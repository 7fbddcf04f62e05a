import ftplib
import json

import pytest
import wavespectra
from click.testing import CliRunner

from seaspec.cli import main
from tests.core.io.hindcast.ftp import local_archive
from tests.core.synthesis.hindcast import hindcast, save_by_variable, swell_hs


@pytest.fixture
def visits():
    return []


@pytest.fixture
def run(tmp_path, monkeypatch, visits):
    """Run the command with the archive set to a server of our own, the only one that FTP can then reach."""
    monkeypatch.chdir(tmp_path)
    with local_archive(tmp_path / "ftp", monkeypatch, on_connect=lambda _: visits.append(1)) as url:
        settings = {"SEASPEC_ARCHIVE": url, "SEASPEC_CACHE": str(tmp_path / "cache")}
        assert ftplib.FTP.connect.__name__ == "connect_only_to_ours"
        yield lambda line: CliRunner().invoke(main, ["reconstruct", *line.split()], env=settings)


def rows(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_typed_partitions(run):
    (row,) = rows(run("--partition 4,14,270 --partition 3,7,270 --partition 0,0,0 --json"))
    assert (row["hsig"], row["dm"]) == pytest.approx((5, 270))


def test_local_files_never_touch_the_archive(run, tmp_path, visits):
    files = " ".join(path.name for path in save_by_variable(hindcast(), tmp_path))
    result = run(f"{files} --lat 41 --lon 350 --time 2019-01-01T06:00/ -o out.nc --json")
    assert len(rows(result)) == 6 and visits == []
    with wavespectra.read_wavespectra("out.nc") as written:
        assert float(written.spec.hs(tail=False)[0]) == pytest.approx(swell_hs(2, 41, -10), abs=0.003)


def test_a_month_is_downloaded_when_asked_and_then_kept(run, tmp_path, visits):
    for _ in range(2):
        (row,) = rows(run("--download 2019-01 --lat 41 --lon -10 --time 2019-01-01T12:20 --json"))
        assert row["hsig"] == pytest.approx(swell_hs(4, 41, -10), abs=0.003)
        assert row["time"].startswith("2019-01-01T12:00")
    assert len(visits) == 1 and len(list((tmp_path / "cache").rglob("*.nc"))) == 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "in one way"),
        ("--partition 1,8,0 --download 2019-01", "in one way"),
        ("--partition 1,8", "triples"),
        ("--download 2019-01", "needs --lat and --lon"),
        ("--download 2019-01 --lat 100 --lon 0", "swapped"),
        ("--download 2019-01 --lat 41 --lon -10 --time 2019-03-01", "outside"),
    ],
)
def test_mistakes_are_found_before_any_download(run, tmp_path, visits, options, message):
    result = run(f"{options} -o out.nc")
    assert result.exit_code == 2 and message in result.stderr
    assert visits == [] and not (tmp_path / "out.nc").exists()
