"""Per-frequency measures of how far an estimate can be trusted."""

import numpy as np

from seaspec.arrays import Array
from seaspec.estimation.harmonics import fourier_basis
from seaspec.estimation.preparation import Analysis
from seaspec.estimation.problem import Solution
from seaspec.model.info import Diagnostics


def typical_misfit(found: Diagnostics) -> float:
    """The misfit averaged over the energy; NaN where there is none to measure."""
    weights = found.density * np.isfinite(found.misfit)
    return float(np.nan_to_num(found.misfit) @ weights / weights.sum()) if weights.any() else np.nan


def diagnose(analysis: Analysis, solution: Solution, spreading: Array, failed: Array) -> Diagnostics:
    """Gather the diagnostics of one method's `spreading`, before smoothing."""
    problem = analysis.problem
    density = analysis.density
    a1, b1, a2, b2 = fourier_basis(spreading.shape[1], 2)[1:] @ spreading.T
    return Diagnostics(
        freqs=problem.freqs,
        density=density,
        dof=np.full(len(density), 2 * problem.averages),
        a1=a1,
        b1=b1,
        a2=a2,
        b2=b2,
        misfit=problem.misfit(spreading),
        order=_unless_failed(solution.order, failed),
        prior_weight=_unless_failed(solution.prior_weight, failed),
        converged=~failed,
        check_ratio=analysis.check_ratio,
        sensors_used=analysis.felt,
        excluded=analysis.excluded,
    )


def _unless_failed(values: Array | None, failed: Array) -> Array:
    """A method's value at each frequency: NaN where it failed, or if it has none."""
    return np.where(failed, np.nan, np.nan if values is None else values)
