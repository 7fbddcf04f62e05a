"""The Whittle likelihood of the bands' cross-spectra, with its gradient and Fisher information."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.methods.joint.lobes import LOG_LIMIT, Lobes, Trait
from seaspec.estimation.methods.joint.observations import CAUTION, LOADING, Observations
from seaspec.estimation.problem import adjoint

ERROR_TERMS = 2  # the logarithms of a factor on the noise floor, and of the variance that obeys no theory


def split(values: Array) -> tuple[Array, Array]:
    """values[..., curve] as the traits [..., lobe, trait] and the error terms that follow them."""
    traits = values[..., :-ERROR_TERMS]
    return traits.reshape(*values.shape[:-1], -1, len(Trait)), values[..., -ERROR_TERMS:]


class Whittle:
    """cost = Σ n·(ln det C + tr C⁻¹Ĉ), for C = level·(Σ H·Hᴴ·D + errors) at each band's likeliest level."""

    def __init__(self, seen: Observations, values: Array) -> None:
        traits, log_errors = split(values)
        self._seen = seen
        self.lobes = Lobes(traits, seen.angles, len(seen.angles))
        sizes = np.exp(np.minimum(log_errors, LOG_LIMIT))
        self._errors = np.stack([seen.noise, seen.unit], axis=1) * sizes[..., None, None]
        signal = (self.lobes.parts.sum(axis=1, keepdims=True) @ seen.kernel).view(complex)
        model = signal.reshape(seen.cross.shape) + self._errors.sum(axis=1) + LOADING * seen.unit
        self._identity = seen.active[:, None] * np.eye(seen.active.shape[1])
        self._empty = np.eye(seen.active.shape[1]) - self._identity
        root = np.linalg.cholesky(model + self._empty)
        self._whitening = np.linalg.inv(root)
        white = self._whitening @ seen.cross @ adjoint(self._whitening)
        self._channels = np.maximum(seen.active.sum(axis=1), 1)
        level = np.maximum(np.einsum("bii->b", white).real / self._channels, 1e-100)
        self._white = white / level[:, None, None]
        log_det = 2 * np.log(np.einsum("bii->bi", root).real).sum(axis=1)
        self.cost = float(seen.counts @ (log_det + self._channels * np.log(level)))

    def misfit(self) -> float:
        """Pearson's χ² for each entry: about 1 where sampling alone parts the record from the model."""
        squares = np.sum(np.abs(self._white - self._identity) ** 2, axis=(1, 2))
        return float(self._seen.counts @ squares / CAUTION / max(self._seen.entries.sum(), 1))

    def linearise(self) -> tuple[Array, Array]:
        """The gradient (band, curve) of the cost, and its expected Hessian (band, curve, curve)."""
        bands, size = self._seen.active.shape
        slopes = self.lobes.derivatives().reshape(bands, -1, len(self._seen.angles)) @ self._seen.kernel
        changes = np.concatenate([slopes.view(complex).reshape(bands, -1, size, size), self._errors], axis=1)
        # W·X·Wᴴ for every X at once, as two products a band.
        half = (changes.reshape(bands, -1, size) @ adjoint(self._whitening)).reshape(changes.shape)
        white = adjoint(half).reshape(bands, -1, size) @ adjoint(self._whitening)
        white = white.reshape(bands, -1, size * size).view(float)
        residual = (self._identity - self._white).reshape(bands, -1).view(float)
        gradient = (white @ residual[..., None])[..., 0]
        # Whatever a change does to the trace, the band's level takes back.
        traces = white[..., :: 2 * size + 2].sum(axis=2) / np.sqrt(self._channels)[:, None]
        information = white @ white.swapaxes(1, 2) - traces[:, :, None] * traces[:, None]
        counts = self._seen.counts[:, None]
        return counts * gradient, counts[..., None] * information
