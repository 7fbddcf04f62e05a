"""A small invented hindcast, stored as WAVEWATCH III stores one."""

import numpy as np
import xarray as xr

LATS, LONS = np.arange(40, 45.1, 0.5), np.arange(-12, -5.9, 0.5)
STEPS = 8  # three-hourly
PACKING = {"phs": 0.002, "ptp": 0.01, "pdir": 0.1, "pspr": 0.1}


def swell_hs(step, lat, lon):
    """Different at every time and place, so that a wrong index shows."""
    return 1 + 0.1 * step + 0.4 * (lat - 40) + 0.02 * (lon + 12)


def hindcast(month=1, spreads=False):
    """A swell from 290°, a wind sea from 180° at odd steps, and land east of 7° W."""
    step, lat, lon = np.meshgrid(np.arange(STEPS), LATS, LONS, indexing="ij")
    sea = np.where(lon > -7, np.nan, 1)
    windy = np.where(step % 2, sea, np.nan)
    fields = {"phs0": 0.8 * windy, "ptp0": 5 * windy, "pdir0": 180 * windy}
    fields |= {"phs1": swell_hs(step, lat, lon) * sea, "ptp1": 13 * sea, "pdir1": 290 * sea}
    fields |= {"pspr0": 30 * windy, "pspr1": 12 * sea} if spreads else {}
    units = {"phs": "m", "ptp": "seconds", "pdir": "degree", "pspr": "degree"}
    times = np.datetime64(f"2019-{month:02}-01", "ns") + np.arange(STEPS) * np.timedelta64(3, "h")
    dims = ("time", "latitude", "longitude")
    return xr.Dataset(
        {name: (dims, values, {"units": units[name[:-1]]}) for name, values in fields.items()},
        {"time": times, "latitude": LATS.astype("f4"), "longitude": LONS.astype("f4")},
    )


def save(dataset, path, **options):
    """Packed into shorts, with land and absent partitions masked."""
    encoding = {
        name: {"dtype": "i2", "scale_factor": PACKING[name[:-1]], "_FillValue": -32767} for name in dataset
    }
    encoding["time"] = {"units": "days since 1990-01-01 00:00:00", "dtype": "f8"}
    dataset.to_netcdf(path, encoding=encoding, **options)
    return path


def save_by_variable(dataset, folder, prefix="WW3-GLOB-30M_201901"):
    folder.mkdir(parents=True, exist_ok=True)
    return [save(dataset[[name]], folder / f"{prefix}_{name}.nc") for name in dataset]
