"""Linear waves at one point, written out from the textbook, and the files that hold them."""

import numpy as np
from scipy.optimize import newton

from seaspec.io.records import read_instrument
from tests.core.io.records.samples import upload

AIR = 10.0803  # 101325 Pa in metres of sea water


def linear_sea(hs=1.5, tp=9.0, depth=8.0, z=0.5, fs=2.0, samples=1024, spread=0.4, noise=0.0, seed=0):
    """Heave, sway, pressure head and velocity of a sea that travels toward 30° left of east."""
    rng = np.random.default_rng(seed)
    freqs = np.fft.rfftfreq(samples, 1 / fs)[1:]
    omega = 2 * np.pi * freqs
    k = newton(
        lambda k: 9.81 * k * np.tanh(k * depth) - omega**2, omega**2 / 9.81 + omega / (9.81 * depth) ** 0.5
    )
    kh = np.minimum(k * depth, 300)
    amplitudes = np.sqrt(freqs**-5 * np.exp(-1.25 * (freqs * tp) ** -4.0)) * np.exp(
        2j * np.pi * rng.random(len(k))
    )
    theta = np.radians(30) + spread * rng.normal(size=len(k))
    decay = np.cosh(kh * z / depth)
    responses = {"heave": 1, "p": decay / np.cosh(kh)}
    for sway, velocity, share in (("east", "u", np.cos(theta)), ("north", "v", np.sin(theta))):
        responses[sway] = -1j * share / np.tanh(kh)
        responses[velocity] = omega * share * decay / np.sinh(kh)
    series = {name: np.fft.irfft(np.append(0, amplitudes * gain)) for name, gain in responses.items()}
    scale = hs / 4 / series["heave"].std()
    sea = {name: values * scale + rng.normal(0, noise, samples) for name, values in series.items()}
    return sea | {"p": sea["p"] + depth - z}


def as_text(columns, above=()):
    rows = np.column_stack(list(columns.values()))
    return [*above, ";".join(columns), *(";".join(f"{value:.10g}" for value in row) for row in rows)]


def read_columns(columns, above=(), **setup):
    return read_instrument(upload(as_text(columns, above)), **({"fs": 2} | setup))


def by_type(record):
    return dict(zip(record.datatypes, record.data.T, strict=True))
