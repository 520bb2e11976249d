"""The table of functions. Each row has what every back end needs."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial, reduce
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from reldsl.evaluator.arithmetic import decimals

LARGEST, LARGEST_SHAPE = 1e20, 1e3  # Past these sizes, mpmath may take minutes over an exact value.
ROUNDING = 1e-12  # Answers that differ by a smaller share are taken as equal.
_DIGITS = 400  # enough to take the smallest float from 1
_SHORT = 30  # SymPy writes a gamma function out in full, however long that is.


class NoValue(ArithmeticError):
    """A function has no real value for its arguments, or none within reach."""


class Function(NamedTuple):
    name: str
    latex: str  # what comes before its brackets; or all of it, with `#` as the argument; or nothing, if it is special
    floats: Callable[..., Any]  # over arrays
    precisely: Callable[..., Any]  # at one point, to hundreds of digits
    symbolic: str | Callable[..., Any]  # SymPy's name for it, or a function of that module and the arguments
    decimal: Callable[..., Decimal | None] = lambda *arguments: None  # or None, where `floats` has digits enough
    takes: int = 1  # or 0, for any number of values
    slope: str = ""  # in its last argument `x`; any before that is `a`


@cache
def precise_library() -> Any:
    from mpmath import MPContext

    library = MPContext()
    library.dps = _DIGITS
    return library


def _scipy(name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module("scipy.special"), name)(*arguments)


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


def _upper_gamma(shape: Any, x: Any) -> Any:
    return _scipy("gammaincc")(shape, x) * _gamma(shape)


def _exact_upper_gamma(sympy: Any, shape: Any, x: Any) -> Any:
    return sympy.uppergamma(shape, x, evaluate=bool(shape.is_Integer and shape <= _SHORT))


def _precise_score(r: Any) -> Any:
    return precise_library().mpf(_ndtri(float(1 - r)) if r > 0.5 else -_ndtri(float(r)))


def _whole(way: str) -> Callable[[Any], Any]:
    """A number within rounding of a whole one is that one, so that ceil(ln(0.001)/ln(0.1)) is 3."""

    def rounded(x: Any) -> Any:
        nearest = np.round(x)
        return np.where(np.abs(x - nearest) <= np.minimum(ROUNDING * np.abs(x), 1e-6), nearest, getattr(np, way)(x))

    return rounded


def _decimal_phi(x: Decimal) -> Decimal | None:
    return decimals.complement(Decimal(repr(float(_ndtr(-float(x)))))) if x > 0 else None


def _decimal_factorial(n: Decimal) -> Decimal | None:
    return Decimal(math.factorial(int(n))) if 0 <= n < 170 and decimals.is_whole(n) else None


def _decimal_choose(n: Decimal, k: Decimal) -> Decimal | None:
    are_small = all(0 <= x <= 1000 and decimals.is_whole(x) for x in (n, k))
    return Decimal(math.comb(int(n), int(k))) if are_small else None


def _upper_beta(a: Any, b: Any, x: Any) -> Any:
    return precise_library().betainc(b, a, 0, 1 - x, regularized=True)


def _bell(library: Any, x: Any) -> Any:
    return library.exp(-(x**2) / 2) / library.sqrt(2 * library.pi)


_gamma, _ndtr, _ndtri, _exp = _scipy("gamma"), _scipy("ndtr"), _scipy("ndtri"), in_mpmath("exp")
_TABLE = [
    Function("exp", "", np.exp, lambda x: _exp(-np.inf if x < -LARGEST else x), "exp", decimals.exp, slope="exp(x)"),
    Function("ln", r"\ln", np.log, in_mpmath("ln", np.inf), "log", decimals.ln, slope="1/x"),
    Function("sqrt", "", np.sqrt, in_mpmath("sqrt", np.inf), "sqrt", decimals.sqrt, slope="0.5/sqrt(x)"),
    Function("min", r"\min", lambda *x: reduce(np.minimum, x), lambda *x: min(x), "Min", lambda *x: min(x), 0),
    Function("max", r"\max", lambda *x: reduce(np.maximum, x), lambda *x: max(x), "Max", lambda *x: max(x), 0),
    Function("abs", r"\left|#\right|", np.abs, abs, "Abs", Decimal.copy_abs, slope="x/abs(x)"),
    Function(
        "floor", r"\left\lfloor #\right\rfloor", _whole("floor"), lambda x: _whole("floor")(float(x)).item(), "floor"
    ),
    Function(
        "ceil", r"\left\lceil #\right\rceil", _whole("ceil"), lambda x: _whole("ceil")(float(x)).item(), "ceiling"
    ),
    Function(
        "gamma", r"\Gamma", _gamma, in_mpmath("gamma"), lambda s, x: s.gamma(x, evaluate=(x > _SHORT) is not s.true)
    ),
    Function(
        "uppergamma",
        r"\Gamma",
        _upper_gamma,
        in_mpmath("gammainc", LARGEST_SHAPE),
        _exact_upper_gamma,
        takes=2,
        slope="-x^(a - 1)*exp(-x)",
    ),
    Function("factorial", "", lambda n: _gamma(n + 1), in_mpmath("factorial"), "factorial", _decimal_factorial),
    Function("choose", "", _scipy("binom"), in_mpmath("binomial"), "binomial", _decimal_choose, takes=2),
    Function("erf", r"\mathrm{erf}", _scipy("erf"), in_mpmath("erf"), "erf", slope="2*exp(-x^2)/sqrt(pi)"),
    Function("erfc", r"\mathrm{erfc}", _scipy("erfc"), in_mpmath("erfc"), "erfc", slope="-2*exp(-x^2)/sqrt(pi)"),
    Function(
        "phi",
        r"\Phi",
        _ndtr,
        in_mpmath("ncdf"),
        lambda s, x: 1 - s.erfc(x / s.sqrt(2)) / 2,
        _decimal_phi,
        slope="exp(-x^2/2)/sqrt(2*pi)",
    ),
]
FUNCTIONS = {function.name: function for function in _TABLE}
# Words arrive in lower case, so Γ is γ.
FUNCTIONS |= {"log": FUNCTIONS["ln"], "γ": FUNCTIONS["gamma"], "φ": FUNCTIONS["phi"]}
WRITTEN = list(FUNCTIONS)  # in specs and in answers

# These serve our own formulas. The second is the score that a standard normal value passes with a given chance.
_OWN = [
    Function("normal_density", r"\varphi", partial(_bell, np), in_mpmath("npdf"), _bell),
    Function(
        "normal_score",
        r"\Phi^{-1}(1 - #)",
        lambda r: -_ndtri(r),
        _precise_score,
        lambda s, r: s.sqrt(2) * s.erfcinv(2 * r),
    ),
    Function(
        "upperbeta",
        r"\bar I",
        _scipy("betaincc"),
        _upper_beta,
        lambda s, a, b, x: s.betainc_regularized(a, b, x, 1),
        takes=3,
    ),
]
FUNCTIONS |= {function.name: function for function in _OWN}
