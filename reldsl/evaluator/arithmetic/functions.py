"""The table of functions. Each row has what every back end needs."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from reldsl.evaluator.arithmetic import decimals

LARGEST, LARGEST_SHAPE = 1e20, 1e3  # Past these sizes, mpmath may take minutes over an exact value.
_DIGITS = 400  # enough to take the smallest float from 1
_SHORT = 30  # SymPy writes a gamma function out in full, however long that is.


class NoValue(ArithmeticError):
    """A function has no real value for its arguments, or none within reach."""


class Function(NamedTuple):
    name: str
    latex: str  # what comes before its brackets, or all of it with `#` as the argument, or nothing if it is set by hand
    floats: Callable[..., Any]  # over arrays
    precisely: Callable[..., Any]  # at one point, to hundreds of digits
    symbolic: Callable[..., Any]  # from the SymPy module and the arguments
    decimal: Callable[..., Decimal] | None = None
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


def in_mpmath(name: str, largest: float = LARGEST) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        library = precise_library()
        if largest < abs(arguments[0]) < np.inf or any(map(library.isnan, arguments)):
            raise NoValue
        try:
            value = getattr(library, name)(*arguments)
        except (ValueError, library.NoConvergence):
            raise NoValue from None
        if not isinstance(value, library.mpf):
            raise NoValue
        return value

    return function


_gamma = _scipy("gamma")
_TABLE = [
    Function(
        "exp",
        "",
        np.exp,
        lambda x: in_mpmath("exp")(x if x > -LARGEST else -np.inf),
        lambda s, x: s.exp(x),
        decimals.exp,
    ),
    Function("ln", r"\ln", np.log, in_mpmath("ln", np.inf), lambda s, x: s.log(x), decimals.ln),
    Function("sqrt", "", np.sqrt, in_mpmath("sqrt", np.inf), lambda s, x: s.sqrt(x), decimals.sqrt),
    Function(
        "min",
        r"\min",
        lambda *x: reduce(np.minimum, x),
        lambda *x: min(x),
        lambda s, *x: s.Min(*x),
        lambda *x: min(x),
        0,
    ),
    Function(
        "max",
        r"\max",
        lambda *x: reduce(np.maximum, x),
        lambda *x: max(x),
        lambda s, *x: s.Max(*x),
        lambda *x: max(x),
        0,
    ),
    Function(
        "gamma", r"\Gamma", _gamma, in_mpmath("gamma"), lambda s, x: s.gamma(x, evaluate=not x.is_number or x <= _SHORT)
    ),
    Function(
        "uppergamma",
        r"\Gamma",
        lambda a, x: _scipy("gammaincc")(a, x) * _gamma(a),
        in_mpmath("gammainc", LARGEST_SHAPE),
        lambda s, a, x: s.uppergamma(a, x, evaluate=bool(a.is_Integer and a <= _SHORT)),
        takes=2,
    ),
    Function("factorial", "", lambda n: _gamma(n + 1), in_mpmath("factorial"), lambda s, n: s.factorial(n)),
    Function("choose", "", _scipy("binom"), in_mpmath("binomial"), lambda s, n, k: s.binomial(n, k), takes=2),
    Function("erf", r"\mathrm{erf}", _scipy("erf"), in_mpmath("erf"), lambda s, x: s.erf(x)),
    Function("erfc", r"\mathrm{erfc}", _scipy("erfc"), in_mpmath("erfc"), lambda s, x: s.erfc(x)),
    Function("phi", r"\Phi", _scipy("ndtr"), in_mpmath("ncdf"), lambda s, x: 1 - s.erfc(x / s.sqrt(2)) / 2),
    Function(
        "normal_score",  # that a standard normal value passes with this chance
        r"\Phi^{-1}(1 - #)",
        lambda r: -_scipy("ndtri")(r),
        lambda r: precise_library().mpf(_scipy("ndtri")(float(1 - r)) if r > 0.5 else -_scipy("ndtri")(float(r))),
        lambda s, r: s.sqrt(2) * s.erfcinv(2 * r),
    ),
    Function(
        "normal_density",
        r"\varphi",
        lambda x: np.exp(-x * x / 2) / np.sqrt(2 * np.pi),
        in_mpmath("npdf"),
        lambda s, x: s.exp(-(x**2) / 2) / s.sqrt(2 * s.pi),
    ),
]
FUNCTIONS = {function.name: function for function in _TABLE}
IN_SPECS = [function.name for function in _TABLE if function.decimal]
# Words arrive in lower case, so Γ is γ.
FUNCTIONS |= {"log": FUNCTIONS["ln"], "γ": FUNCTIONS["gamma"], "φ": FUNCTIONS["phi"]}
