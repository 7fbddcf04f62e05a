import numpy as np
import pandas as pd
import pytest

from seaspec import (
    EstimationParameters,
    InputError,
    dirspec,
    estimate_series,
    infospec,
    read_moments,
    readspec,
    register_method,
)
from seaspec.estimation.methods import METHODS
from seaspec.io.source import Upload
from seaspec.qc.flags import Flag
from seaspec.series import record_at, survey
from tests import buoys


def off(bearings, wanted):
    return abs((np.asarray(bearings) - wanted + 180) % 360 - 180)


@pytest.fixture
def gappy():
    """From the east; missing; without directions; from 240°."""
    sea = buoys.sea([90, 0, 0, 240])
    sea.density[1] = np.nan
    sea.first[2] = sea.second[2] = np.nan
    return sea


@pytest.fixture
def capon():
    """A user's method that inverts the cross-spectra without a guard."""

    def method(cross, transfer):
        return 1 / np.einsum("fit,fij,fjt->ft", transfer.conj(), np.linalg.inv(cross), transfer).real

    register_method("capon", method)
    yield
    del METHODS["CAPON"]


@pytest.mark.parametrize("method", ["DFTM", "EMLM", "IMLM", "EMEP", "BDM", "JOINT", "CAPON"])
def test_a_series_holds_what_dirspec_gives_for_each_hour(method, gappy, capon):
    params = EstimationParameters(method)
    series = estimate_series(gappy.moments[::-1], params)
    assert (series.time.values == gappy.times).all()
    assert series.hsig.values == pytest.approx([2, np.nan, 2, 2], nan_ok=True)
    assert series.quality_flag.values.tolist() == [0, Flag.MISSING, 0, 0]
    assert np.isnan(series.dm.values).tolist() == [False, True, True, False]
    assert off(series.dm[[0, 3]], [90, 240]).max() < 4
    assert series.efth[1].isnull().all()
    alone = dirspec(gappy.moments[3], params)[0].to_xarray().efth.squeeze()
    np.testing.assert_allclose(series.efth[3], alone, atol=1e-3 * float(alone.max()))


def test_a_written_series_opens_in_wavespectra(gappy, tmp_path):
    from wavespectra import read_wavespectra

    estimate_series(buoys.cdip_netcdf(tmp_path, gappy), output=tmp_path / "out.nc").close()
    with read_wavespectra(str(tmp_path / "out.nc")) as stored:
        assert float(stored.spec.hs(tail=False)[3]) == pytest.approx(2, rel=1e-3)
        assert float(stored.spec.dm()[3]) == pytest.approx(240, abs=0.5)
        assert float(stored.dpt[3]) == 263


def test_uploads_can_be_surveyed_and_one_hour_taken(gappy, tmp_path):
    uploads = [Upload(path.name, path.read_bytes()) for path in buoys.ndbc_real_time(tmp_path, gappy)]
    assert survey(uploads).is_series
    assert off(dirspec(record_at(uploads, gappy.times.values[3]))[1].dm, 240) < 1


def test_readspec_estimates_the_first_hour_with_data_or_the_one_asked_for(gappy, tmp_path):
    gappy.density[0] = np.nan
    paths = buoys.ndbc_historical(tmp_path, gappy)
    assert readspec(paths).time.hour == 12
    last = infospec(readspec(paths, time=3))
    assert (last.dm, last.dspr) == pytest.approx((240, gappy.spread[3, 0]), abs=1)
    with pytest.raises(InputError, match="no spectrum"):
        readspec(paths, time=1)


@pytest.mark.parametrize("arguments", [{"window": "30min"}, {"fs": 2}])
def test_what_only_suits_samples_is_refused(arguments, gappy):
    with pytest.raises(InputError, match="finished spectra"):
        estimate_series(gappy.moments, **arguments)


@pytest.mark.parametrize("method", ["EMEP", "BDM"])
@pytest.mark.parametrize("pattern", ["44097.*", "42098w9999.nc"])
def test_real_buoys_keep_their_own_figures(method, pattern, reference):
    moments = read_moments((reference / "instruments").glob(pattern))
    series = estimate_series(moments, EstimationParameters(method), scheduler="synchronous")
    energy = moments.density * np.gradient(moments.freqs)
    first = np.nansum(energy * (moments.a1 + 1j * moments.b1), axis=1) / energy.sum(axis=1)
    assert series.hsig.values == pytest.approx(4 * np.sqrt(energy.sum(axis=1)), rel=0.001)
    assert np.nanmax(off(series.dm, np.angle(first, deg=True))) < 2
    assert np.nanmax(abs(series.dspr - np.degrees(np.sqrt(2 - 2 * abs(first))))) < 3


def test_real_time_files_agree_with_ndbcs_summary(reference):
    folder = reference / "instruments"
    series = estimate_series(folder.glob("44097.*"))
    summary = pd.read_csv(folder / "44097_summary.txt", sep=r"\s+", skiprows=[1])
    stamps = summary.iloc[:, :5].set_axis(["year", "month", "day", "hour", "minute"], axis=1)
    # Of the summary's two rows an hour, the spectrum is the one at 26 minutes past.
    stated = summary.set_index(pd.to_datetime(stamps) - pd.Timedelta("26min")).reindex(series.time.values)
    assert stated.WVHT.count() == 24
    assert np.nanmax(abs(series.hsig - stated.WVHT.values)) < 0.1
    assert np.nanmedian(off(series.dpm, stated.MWD.values)) < 2


def test_real_gaps(reference):
    year = read_moments(reference / "instruments/46042w1996.txt.gz")
    heights = 4 * np.sqrt(year.density @ np.gradient(year.freqs))
    assert (len(year), np.isnan(heights).sum(), year.time.year) == (8712, 112, 1996)
    assert np.nanmean(heights) == pytest.approx(2.19, abs=0.005)
    series = estimate_series(reference / "instruments/42098w9999.nc", EstimationParameters("EMLM"))
    assert (int(series.hsig.count()), int(series.dm.count())) == (100, 89)
    assert float(series.hsig[0]) == pytest.approx(0.179, abs=0.001)
