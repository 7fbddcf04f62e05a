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
    shape: str = "cos2s"  # or "sech2", "normal" or "forked"
    widening: float = 0.0  # the spread grows as (f / fp) ** ±widening away from the peak
    veer: float = 0.0  # degrees of turn for each doubling of frequency
    gamma: float = 3.3
    skew: float = 0.0  # one flank is wider, and the other narrower, by about this share
    lumps: int = 0  # if not 0, the seed of smooth random bumps and hollows, as a wave model's spectra have

    def density(self, f):
        """m²/Hz in each direction of THETA."""

        def jonswap(r):
            peak = np.exp(-((r - 1) ** 2) / (2 * np.where(r < 1, 0.07, 0.09) ** 2))
            return r**-5 * np.exp(-1.25 / r**4) * self.gamma**peak

        fine, r = np.linspace(0.3, 12, 2000), f[:, None] / self.fp
        energy = jonswap(r) / np.trapezoid(jonswap(fine), fine * self.fp) * self.hs**2 / 16
        sigma = np.minimum(np.radians(self.spread) * np.maximum(r, 1 / r) ** self.widening, 0.8)
        off = (THETA - np.radians(self.direction + self.veer * np.log2(r)) + np.pi) % (2 * np.pi) - np.pi
        sigma = sigma * np.exp(self.skew * np.tanh(np.sin(off) / sigma)) if self.skew else sigma
        lobe = {
            "forked": lambda: _forked(off, r, self.spread),
            "cos2s": lambda: np.abs(np.cos(off / 2)) ** (2 * (2 / sigma**2 - 1)),
            "sech2": lambda: np.cosh(0.9 * off / sigma) ** -2,
            "normal": lambda: np.exp(-((off / sigma) ** 2) / 2),
        }[self.shape]()
        if self.lumps:
            lobe = lobe * _lumps(self.lumps, r)
        return energy * lobe / lobe.sum(axis=1, keepdims=True)


@dataclass
class ModelSea:
    """A sea as a wave model holds it: on 24 directions by frequencies 10 % apart, and linear between them.

    Its swells have lost their tails, and a faint remnant of older seas comes from all sides.
    """

    wind_seas: list
    swells: list
    width: float  # of a swell's spectrum, in ln f
    remnant: float  # as a share of the energy at each frequency

    @property
    def fp(self):
        return max(system.fp for system in self.wind_seas + self.swells)

    def density(self, f):
        grid = 0.035 * 1.1 ** np.arange(42)
        energy = density(self.wind_seas, grid)
        for swell in self.swells:
            above = np.log(grid / swell.fp)
            level = np.exp(-((above / self.width / np.where(above > 0, 1.5, 1)) ** 2) / 2)
            lobe = swell.density(np.maximum(grid, 0.6 * swell.fp))
            level *= swell.hs**2 / 16 / np.trapezoid(level, grid)
            energy = energy + level[:, None] * lobe / lobe.sum(axis=1, keepdims=True)
        energy += self.remnant * energy.mean(axis=1, keepdims=True) * _lumps(1, grid[:, None] / self.fp) ** 3
        off = (THETA - np.radians(np.arange(0, 360, 15))[:, None] + np.pi) % (2 * np.pi) - np.pi
        tents = np.maximum(1 - np.abs(off) / np.radians(15), 0)
        sectors = np.abs(off) < np.radians(7.6)
        coarse = energy @ sectors.T / sectors.sum(axis=1)
        return np.transpose([np.interp(f, grid, column, left=0, right=0) for column in coarse.T]) @ tents


def _forked(off, r, spread):
    """Two normal lobes that part above the peak (Ewans 1998), stretched to about `spread` at the peak."""
    apart = np.where(r < 1, 14.93, np.exp(5.453 - 2.75 / r))
    width = np.where(r < 1, 11.38 + 5.357 * np.maximum(r, 0.7) ** -7.929, 32.13 - 15.39 / r**2)
    angle = np.degrees(off) * 18 / spread
    return sum(np.exp(-(((angle + side * apart / 2) / width) ** 2) / 2) for side in (-1, 1))


def _lumps(seed, r):
    """A factor of about e^±0.4 that changes over some 20° and a third of the frequency."""
    rng = np.random.default_rng(seed)
    turns, rates, phases = rng.integers(1, 7, 12), rng.normal(0, 3, 12), rng.uniform(0, 2 * np.pi, 12)
    waves = np.exp(1j * (rates * np.log(r) + phases)) @ np.exp(1j * np.outer(turns, THETA))
    return np.exp(0.4 * waves.real / np.sqrt(6))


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


def moored(buoy, seed, sway=0.05):
    """The record of a heave, x and y buoy, spoilt as a mooring spoils it.

    The horizontal motion is a third too large, 15° late, and has a further share of its variance as `sway`
    at the waves' own frequencies.
    """
    rng = np.random.default_rng(seed)
    waves = np.fft.rfft(buoy.data[:, 1:], axis=0)
    sway = np.sqrt(sway / 4) * np.linalg.norm(waves, axis=1, keepdims=True)
    waves = (
        1.33 * np.exp(-1j * np.radians(15)) * (waves + sway * (rng.normal(size=(*waves.shape, 2)) @ [1, 1j]))
    )
    return buoy.replace(data=np.column_stack([buoy.data[:, 0], np.fft.irfft(waves, len(buoy.data), axis=0)]))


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
    """One of SEAS, of which half change their spread and direction with frequency, or of NATURAL_SEAS."""
    if kind in NATURAL_SEAS:
        return _natural_sea(rng, kind)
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


def _natural_sea(rng, kind):
    uniform, first = rng.uniform, rng.uniform(0, 360)

    def swell(direction, fp=(0.06, 0.1)):
        shape = rng.choice(["cos2s", "sech2", "normal"])
        return System(uniform(0.6, 1.3), uniform(*fp), direction, uniform(8, 16), shape, uniform(0, 0.7))

    def wind_sea(direction, shape, veer):
        hs, fp, spread = uniform(0.8, 1.5), uniform(0.11, 0.19), uniform(17, 27)
        return System(hs, fp, direction, spread, shape, uniform(0.4, 1.1), veer, uniform(1.5, 3.3))

    def lumpy(direction):
        fp, shape = np.exp(uniform(np.log(0.06), np.log(0.2))), rng.choice(["cos2s", "sech2", "normal"])
        spread, lumps = uniform(9, 20) + 70 * (fp - 0.06), int(rng.integers(1, 2**31))
        changes = uniform(0, 1), rng.normal(0, 18), uniform(1, 3), rng.normal(0, 0.25)
        return System(uniform(0.4, 1.5), fp, direction, spread, shape, *changes, lumps)

    def modelled():
        wind_seas = [lumpy(first), wind_sea(first + rng.normal(0, 50), "cos2s", rng.normal(0, 25))]
        wind_seas[1].spread, wind_seas[1].gamma = uniform(22, 38), uniform(1, 2)
        swells = [lumpy(first + rng.normal(0, 90)) for _ in range(rng.integers(1, 5))]
        for each in swells:
            each.spread *= uniform(1, 2)  # a model's coarse directions diffuse a swell
        return ModelSea(wind_seas[rng.integers(2) :], swells, uniform(0.1, 0.22), uniform(0, 0.06))

    def swell_or_none():
        return [swell(first + uniform(60, 300))][: rng.integers(2)]

    return {
        "forking": lambda: [wind_sea(first, "forked", 0), *swell_or_none()],
        "veering": lambda: [
            wind_sea(first, rng.choice(["cos2s", "sech2"]), rng.choice([-1, 1]) * uniform(25, 60)),
            *swell_or_none(),
        ],
        "three systems": lambda: [
            wind_sea(first, rng.choice(["forked", "sech2", "cos2s"]), rng.normal(0, 12)),
            swell(first + uniform(60, 150), (0.06, 0.08)),
            swell(first - uniform(60, 150), (0.075, 0.11)),
        ],
        "confused": lambda: [lumpy(first + rng.normal(0, 70)) for _ in range(rng.integers(1, 6))],
        "model-like": lambda: [modelled()],
    }[kind]()


SEAS = ["wind sea", "swell", "crossing", "mixed"]
NATURAL_SEAS = ["forking", "veering", "three systems", "confused", "model-like"]
COUNTABLE_SEAS = [*SEAS, *NATURAL_SEAS[:3]]  # the others have no true count of systems


def random_case(rig, kind, seed):
    """A random sea of `kind`, and its record by `rig` with 0.3 to 2 % noise."""
    rng = np.random.default_rng([seed, list(RIGS).index(rig), [*SEAS, *NATURAL_SEAS].index(kind)])
    sea = random_sea(rng, kind)
    return sea, record(sea, *RIGS[rig](rng), noise=rng.uniform(0.003, 0.02), seed=rng.integers(2**32))


def misplaced(true, estimate):
    """Half the L1 distance between the spreadings, weighted by the true S(f); 1 where nothing was found."""
    weight, found = true.sum(axis=1, keepdims=True), estimate.sum(axis=1, keepdims=True)
    gap = np.abs(true / np.maximum(weight, 1e-300) - estimate / np.maximum(found, 1e-300)).sum(axis=1) / 2
    return float(np.average(np.where(found[:, 0] > 0, gap, 1), weights=weight[:, 0]))
