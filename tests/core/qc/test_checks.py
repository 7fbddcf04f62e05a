import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InputError, InstrumentData, read_instrument
from seaspec.qc.checks import check_record


def sea(seed=0, n=4096, fs=2.0, peak=0.12):
    """A Gaussian sea of unit variance with a Pierson-Moskowitz spectrum and 1 % noise in amplitude."""
    rng = np.random.default_rng(seed)
    f = np.maximum(np.fft.rfftfreq(n, 1 / fs), 1e-3) / peak
    amplitude = np.sqrt(f**-5 * np.exp(-1.25 / f**4))
    surface = np.fft.irfft(amplitude * (rng.normal(size=len(f)) + 1j * rng.normal(size=len(f))), n)
    return surface / surface.std() + 0.01 * rng.normal(size=n)


def gauges(*channels, fs=2.0, **more):
    count = len(channels)
    return InstrumentData(np.column_stack(channels), np.zeros((3, count)), ["elev"] * count, 20, fs, **more)


def spans(checked, kind):
    return [(fault.start, fault.stop) for fault in checked.faults if fault.kind == kind]


def stokes(seed):
    """Sharp crests and flat troughs: second and third harmonics bound to a narrow sea."""
    spectrum = np.fft.fft(sea(seed))
    spectrum[np.abs(np.fft.fftfreq(4096, 0.5) - 0.13) > 0.06] = 0
    wave = 2 * np.fft.ifft(spectrum)
    return (wave + 0.12 * wave**2 + 0.02 * wave**3).real


def rogue(seed):
    """A crest of 6.5 standard deviations, shaped as the most likely extreme of its sea."""
    shape = np.fft.irfft(np.abs(np.fft.rfft(sea(seed))) ** 2)
    return sea(seed) + (6.5 - sea(seed)[2000]) * np.roll(shape / shape[0], 2000)


T = np.arange(4096) / 2.0
CNOIDAL = np.cosh(1.66 * ((T + 0.1) % 11.3 - 5.65)) ** -2.0  # 1 m solitary crests in 2 m of water
CLEAN = {
    "sea": (sea, 2),
    "slow sampling": (lambda s: sea(s, fs=1, peak=0.2), 1),
    "tank": (lambda s: 0.02 * sea(s, 12000, 40, 0.83), 40),
    "rounded tank": (lambda s: (0.01 * sea(s, 24000, 100, 0.83)).round(3), 100),
    "tank starting from rest": (
        lambda s: sea(s, 12000, 40, 0.83) * np.clip(np.arange(12000) / 400 - 20, 0.01, 1),
        40,
    ),
    "sinusoid": (lambda s: np.sin(2 * np.pi * T / (2 + s / 2) + s * np.pi / 4), 2),
    "rounded sinusoid": (lambda s: np.sin(2 * np.pi * T / (4 + 4 * s) + s).round(2), 2),
    "coarse": (lambda s: np.round(sea(s, peak=0.07) * (0.4 + s / 4)), 2),
    "tide": (lambda s: 0.03 * sea(s, 200_000) + 10 + 3 * np.sin(np.arange(200_000) / 14_230 + s), 2),
    "rising tide": (lambda s: 0.02 * sea(s) + 10 + 4 * np.sin(T / 7115 + s), 2),
    "growing storm": (lambda s: sea(s, fs=1.28, peak=0.2) * np.exp(T / 600), 1.28),
    "stokes": (stokes, 2),
    "rogue": (rogue, 2),
    "cnoidal": (lambda s: (CNOIDAL + 0.001 * s * sea(s)).round(3), 2),
    "bores": (lambda s: -(T % (9.3 + s)) / 10 + 0.02 * sea(s), 2),
    "noise": (lambda s: np.random.default_rng(s).normal(size=4096), 2),
    "999 m down": (lambda s: (999 + 0.05 * sea(s)).round(3), 2),
}


@pytest.mark.parametrize("case", CLEAN)
def test_real_waves_raise_no_alarm(case):
    make, fs = CLEAN[case]
    for seed in range(8):
        values = make(seed)
        checked = check_record(gauges(values, fs=fs))
        assert (seed, checked.faults, checked.notes, checked.good_fraction) == (seed, [], [], 1)
        assert checked.usable.all()
        assert np.array_equal(checked.data[:, 0], values)


@pytest.mark.parametrize("at", [0, 1, 1000, 4093])
@pytest.mark.parametrize("shape", [[7], [-40], [8, 8], [30, -30], [9, 12, 9], [2e6]])
def test_a_spike_is_found_where_it_was_put_and_repaired(at, shape):
    clean = sea()
    values = clean.copy()
    values[at : at + len(shape)] += shape
    checked = check_record(gauges(sea(1), values))
    [fault] = checked.faults
    assert (fault.kind, fault.channel, fault.repaired) == ("spike", 1, True)
    assert at - 1 <= fault.start <= at < at + len(shape) <= fault.stop <= at + len(shape) + 1
    assert np.abs(checked.data[:, 1] - clean).max() < 2
    assert checked.usable.all()
    assert "Repaired 1 spike in elev2" in checked.notes[0]


@pytest.mark.parametrize("share", [0.002, 0.02, 0.06])
def test_many_spikes_leave_the_wave_height_right(share):
    rng, clean = np.random.default_rng(1), sea()
    hit = rng.random(4096) < share
    checked = check_record(gauges(clean + hit * rng.choice([-1, 1], 4096) * rng.uniform(10, 30, 4096)))
    assert checked.data[checked.usable].std() == pytest.approx(clean.std(), rel=0.01)


@pytest.mark.parametrize("mark", [np.nan, np.inf, -9999, -999.99, float(np.float32(-999.99)), 9999, 9.97e36])
def test_missing_values_are_bridged_when_short_and_unusable_when_long(mark):
    clean = sea()
    values = clean.copy()
    values[100:102] = values[2000:2200] = mark
    checked = check_record(gauges(values))
    assert [fault[2:] for fault in checked.faults] == [(100, 102, True), (2000, 2200, False)]
    assert np.array_equal(np.flatnonzero(~checked.usable), np.arange(2000, 2200))
    assert checked.data[100:102, 0] == pytest.approx(clean[100:102], abs=0.3)
    assert np.abs(checked.data).max() < 5
    assert checked.good_fraction == 1 - 202 / 4096


def test_bridging_keeps_the_height_that_straight_lines_lose():
    clean = sea(fs=1.28, peak=0.15)
    missing = np.arange(4096) % 25 >= 23
    straight = np.interp(T, T[~missing], clean[~missing])
    bridged = check_record(gauges(np.where(missing, np.nan, clean), fs=1.28)).data[:, 0]
    assert abs(bridged.std() - clean.std()) < min(0.01, abs(straight.std() - clean.std()) / 2)


@pytest.mark.parametrize("length", [20, 300, 3000])
@pytest.mark.parametrize("decimals", [1, 6])
def test_a_flat_line_is_unusable(length, decimals):
    values = sea().round(decimals)
    values[500 : 500 + length] = values[500]
    checked = check_record(gauges(values))
    [(start, stop)] = spans(checked, "flat line")
    assert (start, stop) == pytest.approx((500, 500 + length), abs=2)
    assert not checked.usable[start:stop].any()
    assert checked.notes[0].startswith("Poor record: only 26 %") == (length == 3000)


def test_clipped_crests_are_restored():
    clean = sea()
    clipped = np.clip(clean, -2, 1.8)
    checked = check_record(gauges(clipped))
    assert {fault.kind for fault in checked.faults} == {"clipping"}
    assert checked.good_fraction == np.mean(clipped == clean)
    assert clipped.std() < 0.97 * clean.std()
    assert checked.data.std() == pytest.approx(clean.std(), rel=0.01)


@pytest.mark.parametrize("step", [2.5, -6, 100])
@pytest.mark.parametrize("at", [150, 1777, 3900])
def test_a_mean_shift_costs_only_the_samples_around_it(step, at):
    checked = check_record(gauges(sea() + step * (np.arange(4096) >= at) + T / 1000))
    assert len(spans(checked, "mean shift")) == 1
    assert not checked.usable[at - 1 : at + 1].any()
    assert checked.usable.mean() > 0.98


@pytest.mark.parametrize("length", [10, 40, 100, 150, 400])
def test_a_long_excursion_never_shares_a_segment_with_good_data(length):
    values = sea()
    values[1000 : 1000 + length] += 25
    checked = check_record(gauges(values))
    segments = np.lib.stride_tricks.sliding_window_view(
        np.where(checked.usable, checked.data[:, 0], np.nan), 128
    )
    assert np.nanmax(segments.std(axis=1)) < 2
    assert checked.usable.mean() > 0.85


def test_the_instruments_own_flags_are_obeyed():
    flagged = np.isin(np.arange(4096), [7, *range(3000, 3100)])
    checked = check_record(gauges(sea(), sea(1), flagged=flagged), start=1)
    assert spans(checked, "flagged") == [(5, 6), (2998, 3098)] * 2
    assert (checked.offset, np.count_nonzero(~checked.usable)) == (2, 100)


def test_without_repair_spikes_stay_and_gaps_are_unusable():
    values = sea()
    values[50], values[900] = 30, np.nan
    instrument = gauges(values)
    checked = check_record(instrument, repair=False)
    assert checked.data[50, 0] == 30
    assert np.flatnonzero(~checked.usable).tolist() == [900]
    assert [(fault.kind, fault.repaired) for fault in checked.faults] == [
        ("missing", False),
        ("spike", False),
    ]
    assert "repair is off" in checked.notes[1]
    check_record(instrument)
    assert np.array_equal(instrument.data[:, 0], values, equal_nan=True)


@pytest.mark.parametrize(("dead", "cause"), [(3.0, "constant at 3"), (np.nan, "missing"), (-9999, "missing")])
def test_a_dead_channel_is_refused_by_name(dead, cause):
    with pytest.raises(InputError, match=f"'east'.*{cause}"):
        check_record(gauges(sea(), np.full(4096, dead), names=["up", "east"]))


@pytest.mark.parametrize(("start", "end"), [(3000, None), (100, 50), (None, 0), (1e308, None), (-5, None)])
def test_a_stretch_outside_the_record_is_refused(start, end):
    with pytest.raises(InputError, match="runs from 0 to 2048 s"):
        check_record(gauges(sea()), start=start, end=end)


@given(st.integers(0, 10_000), st.sampled_from([2, 3, 9, 40, 300, 2000]), st.booleans())
def test_any_damage_gives_finite_data_whatever_the_column_order(seed, n, repair):
    rng = np.random.default_rng(seed)
    data = np.column_stack([sea(seed + k)[:n] for k in range(3)])
    for _ in range(rng.integers(12) if n > 9 else 0):
        start = rng.integers(4, n)
        data[start : start + rng.choice([1, 2, 5, 50, 900]), rng.integers(3)] = rng.choice(
            [np.nan, 0, 40, -9999]
        )
    one = check_record(gauges(*data.T, names="abc"), repair=repair)
    other = check_record(gauges(*data.T[::-1], names="cba"), repair=repair)
    assert np.isfinite(one.data).all()
    assert np.array_equal(one.data, other.data[:, ::-1])
    assert np.array_equal(one.usable, other.usable)
    assert one.notes == other.notes


def test_reference_records_raise_no_alarm(reference):
    known = [
        (path, path.with_name(path.name.split("-")[0] + ".toml"))
        for path in reference.glob("known-seas/*.csv")
    ]
    field = [
        (path, None) for pattern in ("*.raw", "000?_FLT.CSV") for path in reference.glob(f"field/{pattern}")
    ]
    records = [*known, *field, (reference / "field/staffs.csv", reference / "field/staffs.toml")]
    assert len(records) == 27
    for path, setup in records:
        kinds = {fault.kind for fault in check_record(read_instrument(path, setup)).faults}
        assert kinds <= ({"flagged"} if "FLT" in path.name else set()), path  # a Spotter marks a few itself


def test_gps_spikes_are_flagged_and_kept_out(reference):
    record = read_instrument(reference / "field/spiky_FLT.csv")
    checked = check_record(record)
    assert any("spikes" in note for note in checked.notes)
    assert np.nanmax(np.abs(record.data[:, 0])) > 10 > 3 > np.abs(checked.data[checked.usable, 0]).max()
