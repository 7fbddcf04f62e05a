"""Where a fit starts: steady von Mises lobes, fitted to another method's spreading."""

from collections.abc import Iterator

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.gains import shares
from seaspec.estimation.methods.joint.lobes import Trait
from seaspec.estimation.methods.joint.observations import Observations

ROUNDS = 15  # of expectation-maximisation
NEW_LOBE = 12.0  # the concentration that a lobe is born with
CONCENTRATIONS = (2.0, 100.0)  # spreads of 40° to 6°: from a broad wind sea to a narrow swell
SMOOTHING = 0.1  # in ln f, of the lobes' shares


def first_guesses(seen: Observations) -> Iterator[Array]:
    """Traits (band, lobe, trait) for one lobe, then two, and so on.

    Each new lobe starts where those before it leave most of the energy unexplained.
    """
    circle = np.exp(1j * seen.angles)
    importance = np.sqrt(seen.energy)[:, None]  # a weak system must still be found
    near = shares(np.exp(-(((seen.log_freqs[:, None] - seen.log_freqs) / SMOOTHING) ** 2) / 2))
    headings, concentrations = np.zeros(0, complex), np.zeros(0)
    portions, mixture = np.zeros((len(near), 0)), np.zeros(seen.guess.shape)
    while True:
        missing = np.maximum(near @ (seen.guess - mixture), 0) @ _von_mises(circle, NEW_LOBE, circle)
        best = np.argmax((importance * missing**2).sum(axis=0))
        headings = np.append(headings, circle[best])
        concentrations = np.append(concentrations, NEW_LOBE)
        portions = shares(
            np.column_stack([portions, missing[:, best] / missing[:, best].max(initial=1e-12)]) + 0.01
        )
        for _ in range(ROUNDS):
            lobes = _von_mises(headings, concentrations[:, None], circle)
            mixture = portions @ lobes
            excess = seen.guess / (mixture + 0.01 / len(circle))
            moments = shares((importance * portions).T @ excess * lobes) @ circle
            portions = shares(near @ (portions * (excess @ lobes.T)) + 1e-3)
            headings = np.exp(1j * np.angle(moments))
            concentrations = np.clip(0.5 / (1 + 1e-6 - np.abs(moments)), *CONCENTRATIONS)
        traits = np.zeros((*portions.shape, len(Trait)))
        traits[..., Trait.LOG_WEIGHT] = np.log(portions) - np.log(portions).mean(axis=1, keepdims=True)
        traits[..., Trait.DIRECTION] = np.angle(headings)
        traits[..., Trait.LOG_CONCENTRATION] = np.log(concentrations)
        yield traits


def _von_mises(headings: Array, concentrations: Array | float, circle: Array) -> Array:
    return shares(np.exp(concentrations * ((headings[:, None].conj() * circle).real - 1)))
