"""The functions that an answer may use: in floats over arrays, and at one point to hundreds of digits."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

_DIGITS = 400  # enough to take the smallest float from 1
# Past these sizes, mpmath may take minutes over an exact value.
_LARGEST, _LARGEST_SHAPE = 1e20, 1e3


class NoValue(ArithmeticError):
    """A function has no real value for its arguments, or none within reach."""


class Function(NamedTuple):
    in_floats: Callable[..., Any]
    precisely: Callable[..., Any]
    takes: int = 1  # or 0, for any number of values


@cache
def precise_library() -> Any:
    from mpmath import MPContext

    library = MPContext()
    library.dps = _DIGITS
    return library


def _scipy(name: str) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        from scipy import special

        return getattr(special, name)(*arguments)

    return function


def _mpmath(name: str, largest: float = _LARGEST) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        library = precise_library()
        if not (abs(arguments[0]) <= largest and all(map(library.isfinite, arguments))):
            raise NoValue
        try:
            value = getattr(library, name)(*arguments)
        except (ValueError, library.NoConvergence):
            raise NoValue from None
        if not isinstance(value, library.mpf):
            raise NoValue
        return value

    return function


def _exp(x: Any) -> Any:
    return _mpmath("exp")(max(x, -_LARGEST))


def _power(base: Any, exponent: Any) -> Any:
    if base > 0:
        return _exp(exponent * precise_library().ln(base))
    return _mpmath("power", np.inf)(base, exponent if abs(exponent) < _LARGEST_SHAPE else precise_library().nan)


POWER = Function(np.power, _power, 2)
_LN = Function(np.log, _mpmath("ln", np.inf))
_GAMMA = Function(_scipy("gamma"), _mpmath("gamma"))
_PHI = Function(_scipy("ndtr"), _mpmath("ncdf"))

# Words arrive in lower case, so Γ is γ.
FUNCTIONS = {
    "exp": Function(np.exp, _exp),
    "ln": _LN,
    "log": _LN,
    "sqrt": Function(np.sqrt, _mpmath("sqrt", np.inf)),
    "min": Function(lambda *values: reduce(np.minimum, values), lambda *values: min(values), 0),
    "max": Function(lambda *values: reduce(np.maximum, values), lambda *values: max(values), 0),
    "gamma": _GAMMA,
    "γ": _GAMMA,
    "uppergamma": Function(
        lambda a, x: _scipy("gammaincc")(a, x) * _GAMMA.in_floats(a), _mpmath("gammainc", _LARGEST_SHAPE), 2
    ),
    "factorial": Function(lambda n: _GAMMA.in_floats(n + 1), _mpmath("factorial")),
    "erf": Function(_scipy("erf"), _mpmath("erf")),
    "erfc": Function(_scipy("erfc"), _mpmath("erfc")),
    "phi": _PHI,
    "φ": _PHI,
}
