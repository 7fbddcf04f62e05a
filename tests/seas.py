"""Random seas and layouts, and a linear simulator that shares no code with the product."""

from dataclasses import dataclass

import numpy as np

from seaspec import InstrumentData

G = 9.81
THETA = np.radians(np.arange(0, 360, 2.0))


@dataclass
class System:
    hs: float
    fp: float
    direction: float  # of travel, degrees anticlockwise from +x
    spread: float = 20.0  # degrees, at the peak
    shape: str = "cos2s"  # or "sech2", or "normal"
    widening: float = 0.0  # the spread grows as (f / fp) ** ±widening away from the peak
    veer: float = 0.0  # degrees of turn for each doubling of frequency
    gamma: float = 3.3

    def density(self, f):
        """m²/Hz in each direction of THETA."""

        def jonswap(r):
            peak = np.exp(-((r - 1) ** 2) / (2 * np.where(r < 1, 0.07, 0.09) ** 2))
            return r**-5 * np.exp(-1.25 / r**4) * self.gamma**peak

        fine, r = np.linspace(0.3, 12, 2000), f[:, None] / self.fp
        energy = jonswap(r) / np.trapezoid(jonswap(fine), fine * self.fp) * self.hs**2 / 16
        sigma = np.minimum(np.radians(self.spread) * np.maximum(r, 1 / r) ** self.widening, 0.8)
        off = (THETA - np.radians(self.direction + self.veer * np.log2(r)) + np.pi) % (2 * np.pi) - np.pi
        lobe = {
            "cos2s": lambda: np.abs(np.cos(off / 2)) ** (2 * (2 / sigma**2 - 1)),
            "sech2": lambda: np.cosh(0.9 * off / sigma) ** -2,
            "normal": lambda: np.exp(-((off / sigma) ** 2) / 2),
        }[self.shape]()
        return energy * lobe / lobe.sum(axis=1, keepdims=True)


def density(sea, f):
    return sum(system.density(f) for system in sea)


def wavenumber(omega, depth, along=0.0):
    """By bisection, for waves that the current does not block."""
    low, high = 0 * omega * along, 4 * (omega**2 / G + omega / np.sqrt(G * depth)) + 0 * along
    for _ in range(45):
        k = (low + high) / 2
        short = np.sqrt(G * k * np.tanh(k * depth)) + k * along < omega
        low, high = np.where(short, k, low), np.where(short, high, k)
    return np.where(np.abs(np.sqrt(G * k * np.tanh(k * depth)) + k * along - omega) < 1e-6, k, np.nan)


def response(kind, omega, sigma, k, z, depth):
    kh = np.minimum(k * depth, 300)
    kz = np.maximum(kh - k * (depth - z), 0)
    c, s = np.cosh(kz) / np.sinh(kh), np.sinh(kz) / np.sinh(kh)
    heading = np.cos(THETA) if kind.endswith("x") else np.sin(THETA)
    vertical = {"elev": 1, "pres": np.cosh(kz) / np.cosh(kh), "vels": -1j * omega, "accs": -(omega**2)}
    vertical |= {"velz": -1j * sigma * s, "accz": -omega * sigma * s}
    horizontal = {"vel": sigma * c, "acc": -1j * omega * sigma * c, "slp": 1j * k, "dsp": 1j * c}
    return vertical[kind] if kind in vertical else horizontal[kind[:3]] * heading


def record(sea, sensors, depth, fs=2.0, samples=4096, noise=0.01, seed=0, current=(0, 0), **more):
    """What `sensors`, a list of (type, x, y, z), read in `sea`. `noise` is a share of each variance."""
    rng = np.random.default_rng(seed)
    f = np.fft.rfftfreq(samples, 1 / fs)[1:-1]
    f = f[f < 8 * max(system.fp for system in sea)]
    omega = 2 * np.pi * f[:, None]
    along = current[0] * np.cos(THETA) + current[1] * np.sin(THETA) if any(current) else 0.0
    k = wavenumber(omega, depth, along)
    draws = rng.normal(size=(len(f), len(THETA), 2)) @ [1, 1j]
    amplitude = np.sqrt(density(sea, f) * fs / samples) * draws * np.isfinite(k)
    k = np.nan_to_num(k, nan=1.0)
    columns = []
    for kind, x, y, z in sensors:
        shift = np.exp(1j * k * (x * np.cos(THETA) + y * np.sin(THETA))) if x or y else 1
        felt = (amplitude * response(kind, omega, omega - k * along, k, z, depth) * shift).sum(axis=1)
        columns.append(np.fft.fft(np.append(0, felt), samples).real)  # Re Σ a·exp(−iωt)
    data = np.column_stack(columns)
    data += np.sqrt(noise) * data.std(axis=0) * rng.normal(size=data.shape)
    layout = np.array([sensor[1:] for sensor in sensors], float).T
    return InstrumentData(data, layout, [sensor[0] for sensor in sensors], depth, fs, **more)


def together(kinds, z):
    return [(kind, 0, 0, z) for kind in kinds.split()]


def ring(count, radius, kind, z):
    angles = 2 * np.pi * np.arange(count) / count
    return [(kind, radius * np.cos(a), radius * np.sin(a), z) for a in angles]


def _scattered(rng, kinds, radius, z):
    spots = np.array([(x, y) for _, x, y, _ in ring(len(kinds), radius, "", 0)])
    spots = spots * rng.uniform(0.4, 1.2, (len(kinds), 1)) + rng.normal(0, radius / 8, spots.shape)
    return [(kind, x, y, z) for kind, (x, y) in zip(kinds, spots, strict=True)]


# Each gives (sensors, depth).
RIGS = {
    "PUV": lambda rng: (together("pres velx vely", rng.uniform(0.3, 1.5)), rng.uniform(5, 10)),
    "heave, pitch, roll": lambda rng: (together("elev slpx slpy", 50), 50),
    "displacement buoy": lambda rng: (together("elev dspx dspy", 200), 200),
    "accelerometer buoy": lambda rng: (together("accs accx accy", 80), 80),
    "pressure triangle": lambda rng: (_scattered(rng, ["pres"] * 3, 6, 0.3), rng.uniform(6, 10)),
    "irregular array": lambda rng: (_scattered(rng, ["elev"] * rng.integers(4, 8), 10, 15), 15),
    "mixed sensors": lambda rng: (together("pres velx vely", 1) + _scattered(rng, ["elev", "pres"], 8, 1), 9),
}


def random_sea(rng, kind):
    """One of four kinds of sea. Half have a spread and direction that change with frequency."""
    natural = rng.random() < 0.5

    def system(fp, spread, direction):
        shape = rng.choice(["cos2s", "sech2", "normal"]) if natural else "cos2s"
        changes = (rng.uniform(0.3, 1.1), rng.normal(0, 12)) if natural else (0, 0)
        return System(
            rng.uniform(0.8, 1.5), rng.uniform(*fp), direction, rng.uniform(*spread), shape, *changes
        )

    first = rng.uniform(0, 360)
    second = first + rng.choice([-1, 1]) * rng.uniform(60, 170)
    return {
        "wind sea": lambda: [system((0.12, 0.18), (18, 32), first)],
        "swell": lambda: [system((0.06, 0.1), (8, 15), first)],
        "crossing": lambda: [system((0.1, 0.125), (12, 22), first), system((0.1, 0.125), (12, 22), second)],
        "mixed": lambda: [system((0.06, 0.09), (8, 15), first), system((0.14, 0.2), (18, 30), second)],
    }[kind]()


SEAS = ["wind sea", "swell", "crossing", "mixed"]


def random_case(rig, kind, seed):
    """A random sea of `kind`, and its record by `rig` with 0.3 to 2 % noise."""
    rng = np.random.default_rng([seed, list(RIGS).index(rig), SEAS.index(kind)])
    sea = random_sea(rng, kind)
    return sea, record(sea, *RIGS[rig](rng), noise=rng.uniform(0.003, 0.02), seed=rng.integers(2**32))


def misplaced(true, estimate):
    """Half the L1 distance between the spreadings, weighted by the true S(f); 1 where nothing was found."""
    weight, found = true.sum(axis=1, keepdims=True), estimate.sum(axis=1, keepdims=True)
    gap = np.abs(true / np.maximum(weight, 1e-300) - estimate / np.maximum(found, 1e-300)).sum(axis=1) / 2
    return float(np.average(np.where(found[:, 0] > 0, gap, 1), weights=weight[:, 0]))
