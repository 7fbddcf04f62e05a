"""What is reported about the two wave trains in a flume."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seaspec.arrays import Array


@dataclass(frozen=True, eq=False)
class Reflection:
    """Incident and reflected waves along a line of gauges, as `reflection` returns them.

    Attributes
    ----------
    kr : float
        The reflection coefficient: reflected over incident wave height.
    hsig_incident, hsig_reflected : float
        4√m₀ of each train in metres, over the frequencies that were separated.
    incident_from : float
        The bearing that the incident waves come from, in degrees.
    freqs : numpy.ndarray
        Frequencies in Hz.
    incident, reflected : numpy.ndarray
        Each train's spectrum in m²/Hz; NaN where the spacing cannot separate them.
    kr_by_frequency : numpy.ndarray
        NaN also where there are too few incident waves to divide by.
    band : tuple of float
        The lowest and highest frequency in Hz of the unbroken band that the spacing allows
        and that holds most of the waves.
    notes : list of str
        Every repair, cut-off and doubt.
    """

    kr: float
    hsig_incident: float
    hsig_reflected: float
    incident_from: float
    freqs: Array = field(repr=False)
    incident: Array = field(repr=False)
    reflected: Array = field(repr=False)
    kr_by_frequency: Array = field(repr=False)
    band: tuple[float, float]
    notes: list[str]

    def as_dict(self) -> dict[str, Any]:
        """Give the same as plain values.

        Returns
        -------
        dict
            Fit for JSON: arrays become lists, and NaN becomes None.
        """
        return {name: _plain(value) for name, value in vars(self).items()}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.where(np.isnan(value), np.array(None), value).tolist()
    return list(value) if isinstance(value, tuple | list) else value
