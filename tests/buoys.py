"""A sea with known moments, and each agency's and maker's files of it, written from their descriptions."""

import functools
import json
import operator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from seaspec import BuoyMoments

FREQS = np.arange(3, 41) / 100
START = "2021-05-17T10:00"


@dataclass
class Sea:
    """Arrays are (hour, freq). `first` and `second` are the means of exp(iα) and exp(2iα), α coming from."""

    times: pd.DatetimeIndex
    freqs: np.ndarray
    density: np.ndarray
    first: np.ndarray
    second: np.ndarray

    @property
    def polar(self):
        """NDBC's five quantities."""
        return {
            "density": self.density,
            "alpha1": np.angle(self.first, deg=True) % 360,
            "alpha2": np.angle(self.second, deg=True) / 2 % 360,
            "r1": abs(self.first),
            "r2": abs(self.second),
        }

    @property
    def spread(self):
        return np.degrees(np.sqrt(2 * (1 - abs(self.first))))

    @property
    def nautical(self):
        return {"a1": self.first.real, "b1": self.first.imag, "a2": self.second.real, "b2": self.second.imag}

    @property
    def cartesian(self):
        """A wave from α travels along (east, north) = (−sin α, −cos α)."""
        a1, b1, a2, b2 = self.nautical.values()
        return {"a1": -b1, "b1": -a1, "a2": -a2, "b2": b2}

    @property
    def moments(self):
        return BuoyMoments(self.freqs, self.density, **self.nautical, times=self.times)


def sea(bearings=(0, 90, 180, 270, 240), *, freqs=FREQS, start=START, width=20, side_lobe=0.25):
    """An hour for each mean bearing, with Hs 2 m and Tp 10 s.

    A side lobe skews the spreading, so that a mirrored second moment shows.
    """
    shape = freqs**-5.0 * np.exp(-1.25 * (0.1 / freqs) ** 4)
    density = np.tile(shape / (shape @ np.gradient(freqs)) / 4, (len(bearings), 1))
    first, second = (
        (1 - side_lobe + side_lobe * np.exp(1j * n * np.radians(50)))
        * np.exp(-((n * np.radians(width)) ** 2) / 2)
        for n in (1, 2)
    )
    turn = np.exp(1j * (np.radians(bearings) - np.angle(first)))[:, None] * np.ones(len(freqs))
    times = pd.date_range(start, periods=len(bearings), freq="h")
    return Sea(times, freqs, density, first * turn, second * turn**2)


def written(path, lines):
    path.write_text("\n".join(lines) + "\n")
    return path


def ndbc_real_time(folder, sea):
    """Newest first, as "value (frequency)"."""
    suffixes = {"density": "data_spec", "alpha1": "swdir", "alpha2": "swdir2", "r1": "swr1", "r2": "swr2"}
    paths = []
    for name, values in sea.polar.items():
        heading = "Sep_Freq  < spec_1" if name == "density" else f"{name}_1"
        lines = [f"#YY  MM DD hh mm {heading} (freq_1) ... >"]
        for time, row in zip(sea.times[::-1], np.nan_to_num(values[::-1], nan=999), strict=True):
            pairs = [f"{value:.3f} ({freq:.3f})" for value, freq in zip(row, sea.freqs, strict=True)]
            separation = ["9.999"] if name == "density" else []
            lines.append(" ".join([f"{time:%Y %m %d %H %M}", *separation, *pairs]))
        paths.append(written(folder / f"41010.{suffixes[name]}", lines))
    return paths


def ndbc_historical(folder, sea, header="#YY  MM DD hh mm", stamp="%Y %m %d %H %M"):
    """Whole degrees, and r in hundredths."""
    paths = []
    for letter, (name, values) in zip("wdijk", sea.polar.items(), strict=True):
        form = "%7.2f" if name == "density" else "%7.0f"
        rows = np.nan_to_num(100 * values if name in ("r1", "r2") else values, nan=999)
        lines = [header + "".join(f"{freq:.4f}".lstrip("0").rjust(7) for freq in sea.freqs)]
        lines += [
            f"{time:{stamp}}" + form * len(row) % tuple(row)
            for time, row in zip(sea.times, rows, strict=True)
        ]
        paths.append(written(folder / f"41010{letter}{sea.times[0].year}.txt", lines))
    return paths


def ndbc_dataset(sea):
    names = {
        "spectral_wave_density": "(meter * meter)/Hz",
        "mean_wave_dir": "degrees_true",
        "principal_wave_dir": "degrees_true",
        "wave_spectrum_r1": "",
        "wave_spectrum_r2": "",
    }
    dims = ("time", "frequency", "latitude", "longitude")
    variables = {
        name: (dims, values[..., None, None], {"units": unit}, {"_FillValue": 999.0})
        for (name, unit), values in zip(names.items(), sea.polar.values(), strict=True)
    }
    return xr.Dataset(variables, dict(zip(dims, (sea.times, sea.freqs, [28.9], [-78.5]), strict=True)))


def ndbc_netcdf(folder, sea):
    ndbc_dataset(sea).to_netcdf(folder / "41010w9999.nc")
    return [folder / "41010w9999.nc"]


def cdip_dataset(sea):
    dims = ("waveTime", "waveFrequency")
    variables = {f"wave{name.upper()}Value": (dims, values) for name, values in sea.nautical.items()} | {
        "waveEnergyDensity": (dims, sea.density, {"units": "meter^2 second"}),
        "waveMeanDirection": (dims, sea.polar["alpha1"], {"units": "degreeT"}),
        "waveBandwidth": ("waveFrequency", np.gradient(sea.freqs), {"units": "hertz"}),
        "waveFlagPrimary": ("waveTime", np.ones(len(sea.times), "i1")),
        "metaWaterDepth": ((), 263.0, {"units": "meter"}),
    }
    return xr.Dataset(variables, {"waveTime": sea.times, "waveFrequency": sea.freqs.astype("f4")})


def cdip_netcdf(folder, sea):
    cdip_dataset(sea).to_netcdf(folder / "067p1_rt.nc")
    return [folder / "067p1_rt.nc"]


def _spotter_spectra(sea):
    freqs = np.broadcast_to(sea.freqs, sea.density.shape)
    return {"f": freqs, "df": np.gradient(freqs, axis=1), **sea.cartesian, "varianceDensity": sea.density}


def spotter_json(folder, sea, buoy="SPOT-0070"):
    spectra = _spotter_spectra(sea)
    spectra["frequency"] = spectra.pop("f")
    entries = [
        {name: values[hour].tolist() for name, values in spectra.items()}
        | {"timestamp": f"{time:%Y-%m-%dT%H:%M:%S}.000Z", "latitude": -61.1, "longitude": 173.4}
        for hour, time in enumerate(sea.times)
    ]
    answer = {"data": {"spotterId": buoy, "waves": [], "frequencyData": entries}}
    return [written(folder / f"{buoy}.json", [json.dumps(answer)])]


def spotter_download(folder, sea):
    spectra = _spotter_spectra(sea)
    headings = [f"{name}_{index}" for name in spectra for index in range(len(sea.freqs))]
    lines = [",".join(["Battery Voltage (V)", "Epoch Time", "Significant Wave Height (m)", *headings])]
    for time, row in zip(sea.times, np.hstack(list(spectra.values())), strict=True):
        lines.append(",".join(["4.1", f"{time.timestamp():.0f}", "2.0", *(f"{value:.6f}" for value in row)]))
    return [written(folder / "SPOT-0070_download.csv", lines)]


def _on_card_freqs(sea, values):
    freqs = np.arange(128) * 2.5 / 256
    return freqs, np.array([np.interp(freqs, sea.freqs, row, left=0, right=0) for row in values])


def spotter_card(folder, sea):
    """Each bin's variances in mm², for a buoy that moves in circles."""
    a1, b1, a2, b2 = sea.cartesian.values()
    shares = {"Sxx_re": (1 + a2) / 2, "Syy_re": (1 - a2) / 2, "Szz_re": 1, "Sxy_re": b2 / 2}
    shares |= dict.fromkeys(["Szx_re", "Szy_re", "Sxx_im", "Syy_im", "Szz_im", "Sxy_im"], 0)
    shares |= {"Szx_im": a1, "Szy_im": b1}
    cross = np.stack([_on_card_freqs(sea, sea.density * share)[1] for share in shares.values()], axis=2)
    lines = [",".join(["type,millis,t0_GPS_Epoch_Time(s),tN_GPS_Epoch_Time(s),ens_count", *shares])]
    for time, row in zip(sea.times, 1e6 * 2.5 / 256 * cross, strict=True):
        stamp = f"SPEC_AVG,1000,{time.timestamp()},{time.timestamp() + 1800},16"
        lines.append(",".join([stamp, *(f"{value:.5g}" for value in row.ravel())]))
    return [written(folder / "0001_SPC.CSV", lines)]


def spotter_parsed(folder, sea):
    paths = []
    for name, values in ({"Szz": sea.density} | sea.cartesian).items():
        lines = [",".join(["# year,month,day,hour,min,sec,milisec,dof", *map(str, sea.freqs)])]
        for time, row in zip(sea.times, values, strict=True):
            lines.append(" , ".join([*map(str, time.timetuple()[:6]), "0", "32", *(f"{x:.3e}" for x in row)]))
        paths.append(written(folder / f"{name}.csv", lines))
    return paths


def datawell(folder, sea):
    """Skewness and kurtosis as Kuik, van Vledder and Holthuijsen (1988) define them."""
    m1 = abs(sea.first)
    centred = sea.second * (m1 / sea.first) ** 2
    skewness = -centred.imag / ((1 - centred.real) / 2) ** 1.5
    kurtosis = (6 - 8 * m1 + 2 * centred.real) / (2 * (1 - m1)) ** 2
    peak = sea.density.max()
    columns = np.stack([sea.density / peak, sea.polar["alpha1"], sea.spread, skewness, kurtosis], axis=2)
    header = f"10 200.0 7.545 {peak:.4E} 25.05 19.65 7 -0.17625 0.37500 0.26250 213.8 68.203".split()
    form = "{:.3f},{:.4E},{:.1f},{:.1f},{:.2f},{:.2f}"
    return [
        written(
            folder / f"buoy}}{time:%Y-%m-%dT%Hh%MZ}.spt",
            header + [form.format(freq, *row) for freq, row in zip(sea.freqs, rows, strict=True)],
        )
        for time, rows in zip(sea.times, columns, strict=True)
    ]


def nortek(folder, sea, scale=1):
    quantities = {"E": scale * sea.density} | {
        f"F,{name.upper()}": each for name, each in sea.nautical.items()
    }
    bodies = []
    for hour, time in enumerate(sea.times):
        stamp = f"{time:%m%d%y,%H%M%S},3"
        bodies.append(f"PNORW,{stamp},4,2.00,1.9,2.4,3.1,7.1,10.0,7.0,240,30,240,0.9,17.2,0,0,0.1,90,0000")
        for kind, values in quantities.items():
            cells = ",".join(f"{value:.4f}" for value in np.nan_to_num(values[hour], nan=-9))
            bodies.append(f"PNOR{kind},{stamp},{sea.freqs[0]:.2f},0.01,{len(sea.freqs)},{cells}")
    lines = [f"${body}*{functools.reduce(operator.xor, body.encode()):02X}" for body in bodies]
    return [written(folder / "awac.nmea", lines)]


def frame(sea, columns=None):
    """A row for each hour and frequency."""
    index = pd.MultiIndex.from_product([sea.times, sea.freqs], names=["time", "freq"])
    columns = columns or {"density": sea.density} | sea.nautical
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)


def table(folder, sea, columns=None, remarks=()):
    lines = frame(sea, columns).round(5).to_csv().splitlines()
    return [written(folder / "moments.csv", [*remarks, *lines])]


WRITERS = [
    ndbc_real_time,
    ndbc_historical,
    ndbc_netcdf,
    cdip_netcdf,
    spotter_json,
    spotter_download,
    spotter_card,
    spotter_parsed,
    datawell,
    nortek,
    table,
]
