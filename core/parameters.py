"""The estimation settings: the one declaration behind the library, widgets, options and links."""

import math
import numbers
import reprlib
from typing import Any

import param

from seaspec.errors import InputError
from seaspec.limits import MAX_DRES, MAX_ITER, MAX_NFFT
from seaspec.methods import METHODS

ADVANCED = 10  # settings with this precedence or more fold away in the dashboard


class _Checked(param.Parameter):
    """Accepts the usual spellings of a value, and refuses the rest with an InputError."""

    __slots__ = ()

    def __set__(self, obj: Any, value: Any) -> None:
        super().__set__(obj, self._tidy(value))

    def _tidy(self, value: Any) -> Any:
        return value

    def _wanted(self) -> str:
        low, high = getattr(self, "bounds")  # noqa: B009
        kind = "a whole number" if isinstance(self, param.Integer) else "a number"
        span = f"of at least {low}" if high is None else f"from {low} to {high}"
        return f"{kind} {span}" + (", or left out to be chosen from the data" if self.allow_None else "")

    def _validate(self, value: Any) -> None:
        try:
            if isinstance(self, param.Number) and value is not None and not _is_number(value):
                raise ValueError
            super()._validate(value)
        except ValueError:
            raise InputError(
                f"{self.name} must be {self._wanted()}, but it is {reprlib.repr(value)}."
            ) from None


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and -math.inf < value < math.inf  # type: ignore[operator]


class _Number(_Checked, param.Number):
    def _tidy(self, value: Any) -> Any:
        return float(value) if _is_number(value) and abs(value) < 1e300 else value


class _Integer(_Checked, param.Integer):
    def _tidy(self, value: Any) -> Any:
        return int(value) if _is_number(value) and value == int(value) else value


class _Switch(_Checked, param.Boolean):
    def _tidy(self, value: Any) -> Any:
        spellings = {"ON": True, "TRUE": True, "1": True, "OFF": False, "FALSE": False, "0": False}
        return spellings.get(str(value).strip().upper(), value)

    def _wanted(self) -> str:
        return "True or False (or 'ON' or 'OFF')"


class _Method(_Checked, param.Selector):
    def _tidy(self, value: Any) -> Any:
        name = str(value).strip().upper()
        if name in METHODS and name not in self.objects:  # registered after this class was defined
            self.objects = list(METHODS)
        return name if name in METHODS else value

    def _wanted(self) -> str:
        return f"one of {', '.join(METHODS)}"


class EstimationParameters(param.Parameterized):
    """How to estimate a spectrum. A setting left at None is chosen from the data.

    Examples
    --------
    >>> EstimationParameters(method="bdm", smooth="OFF").replace(nfft=256).as_dict(changed=True)
    {'method': 'BDM', 'nfft': 256, 'smooth': False}
    """

    method: Any = _Method(
        default="EMEP",
        objects=list(METHODS),
        label="Method",
        precedence=1,
        doc="How the directions are worked out from the cross-spectra.",
    )
    nfft: Any = _Integer(
        None,
        bounds=(16, MAX_NFFT),
        label="Segment length (samples)",
        precedence=2,
        doc="Longer segments separate frequencies better but give a noisier spectrum.",
    )
    fmin: Any = _Number(
        None,
        bounds=(0, None),
        step=0.01,
        label="Lowest frequency (Hz)",
        precedence=3,
        doc="Energy below this frequency is left out.",
    )
    fmax: Any = _Number(
        None,
        bounds=(0, None),
        step=0.01,
        label="Highest frequency (Hz)",
        precedence=4,
        doc="Energy above this frequency is left out.",
    )
    smooth: Any = _Switch(
        True,
        label="Smooth",
        precedence=5,
        doc="Average the directional spread over five neighbouring bins; S(f) is unchanged.",
    )
    pool: Any = _Number(
        30.0,
        bounds=(0, 100),
        step=5,
        label="Pooling (± % of frequency)",
        precedence=ADVANCED,
        doc="Borrow from neighbouring frequencies whose directions agree; 0 treats each alone.",
    )
    dres: Any = _Integer(
        180,
        bounds=(8, MAX_DRES),
        label="Directions",
        precedence=ADVANCED + 1,
        doc="The number of directions in the calculation.",
    )
    iter: Any = _Integer(
        100,
        bounds=(1, MAX_ITER),
        label="Iterations",
        precedence=ADVANCED + 2,
        doc="Corrections for IMLM; the most steps that one EMEP or BDM fit may take.",
    )
    min_gain: Any = _Number(
        0.1,
        bounds=(0.001, 1),
        step=0.01,
        label="Depth cut-off",
        precedence=ADVANCED + 3,
        doc="Stop using a sensor where it feels less than this share of the surface motion.",
    )
    min_snr: Any = _Number(
        2.0,
        bounds=(0, 100),
        step=0.5,
        label="Noise cut-off",
        precedence=ADVANCED + 4,
        doc="Stop amplifying a sensor where its signal is under this many times its noise; 0 never stops.",
    )
    repair: Any = _Switch(
        True,
        label="Repair faults",
        precedence=ADVANCED + 5,
        doc="Bridge spikes and short gaps by interpolation.",
    )
    start: Any = _Number(
        None,
        bounds=(0, None),
        step=10,
        label="Start (s)",
        precedence=ADVANCED + 6,
        doc="Analyse from this many seconds into the record.",
    )
    end: Any = _Number(
        None,
        bounds=(0, None),
        step=10,
        label="End (s)",
        precedence=ADVANCED + 7,
        doc="Analyse up to this many seconds into the record.",
    )

    def __init__(self, method: str = "EMEP", **settings: Any) -> None:
        for name in settings.keys() - type(self).param.objects(instance=False).keys():
            raise InputError(f"There is no setting {name!r}. The settings are: {', '.join(SETTINGS)}.")
        super().__init__(method=method, **settings)

    def as_dict(self, *, changed: bool = False) -> dict[str, Any]:
        """The settings as plain values; with `changed`, only those that differ from their defaults."""
        values = {name: getattr(self, name) for name in SETTINGS}
        return {name: value for name, value in values.items() if not changed or value != SETTINGS[name]}

    def replace(self, **changes: Any) -> "EstimationParameters":
        """An independent copy with some settings changed."""
        return EstimationParameters(**self.as_dict(changed=True) | changes)


SETTINGS = {
    name: spec.default for name, spec in EstimationParameters.param.objects().items() if name != "name"
}
