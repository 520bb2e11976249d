"""Arithmetic on signs and logarithms, which neither overflows nor underflows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial, reduce
from typing import Any

import numpy as np

from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.arrays import WithoutCancelling
from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.evaluator.arithmetic.functions import FUNCTIONS, Function
from reldsl.language import tree
from reldsl.lifetimes.logs import log_one_minus_exp, log_power


@dataclass(frozen=True)
class Wide:
    """A number as its sign and the logarithm of its size. It has no value where either is NaN."""

    sign: Any
    log: Any
    rest: "Wide | None" = None  # 1 minus it, if that is known with digits of its own

    @classmethod
    def of(cls, x: Any) -> "Wide":
        return cls(np.sign(x), np.log(np.abs(x)))

    @property
    def value(self) -> Any:
        return self.sign * np.exp(self.log)

    @property
    def complement(self) -> "Wide":
        rest = self.rest or ONE + -self
        return Wide(rest.sign, rest.log, self)

    def where(self, condition: Any, other: "Wide") -> "Wide":
        return Wide(np.where(condition, self.sign, other.sign), np.where(condition, self.log, other.log))

    def __neg__(self) -> "Wide":
        return Wide(-self.sign, self.log)

    def __add__(self, other: "Wide") -> "Wide":
        larger, smaller = np.maximum(self.log, other.log), np.minimum(self.log, other.log)
        apart = np.where(smaller == -np.inf, larger, larger + log_one_minus_exp(smaller - larger))
        log = np.where(self.sign * other.sign < 0, apart, np.logaddexp(self.log, other.log))
        return Wide(np.where(self.log >= other.log, self.sign, other.sign) * (log != -np.inf), log)

    def __mul__(self, other: "Wide") -> "Wide":
        return Wide(self.sign * other.sign, self.log + other.log)

    def __truediv__(self, other: "Wide") -> "Wide":
        return Wide(self.sign / other.sign * np.abs(other.sign), self.log - other.log)

    def __pow__(self, exponent: Any) -> "Wide":
        sign = np.where((self.sign == 0) & (exponent < 0), np.nan, np.power(self.sign, exponent))
        return Wide(sign, log_power(self.log, exponent))


ZERO, ONE = Wide(np.float64(0), -np.inf), Wide(np.float64(1), 0.0)


class Logarithms(Fold[Wide]):
    def __init__(self, named: Mapping[str, Wide]) -> None:
        self.named = named

    def literal(self, node: tree.Number) -> Wide:
        size = abs(node.value)
        if Decimal("0.999") < size < Decimal("1.001"):
            return Wide(np.sign(float(node.value)), np.log1p(float(decimals.EXACT.subtract(size, 1))))
        if size and not float(size):
            return Wide(np.copysign(1, float(node.value)), float(decimals.ln(size)))
        return Wide.of(np.float64(node.value))

    def name(self, node: tree.Name) -> Wide:
        return self.named[node.name]

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Wide]]) -> Wide:
        match node:
            case tree.Sum([("+", tree.Number(1)), ("-", _)]):
                return operands[1][1].complement
            case tree.Sum():
                return reduce(Wide.__add__, [x if sign == "+" else -x for sign, x in operands])
        return reduce(lambda product, x: product * x[1] if x[0] == "*" else product / x[1], operands, ONE)

    def power(self, base: Wide, exponent: Wide) -> Wide:
        value = exponent.value
        return base ** np.where(np.isclose(value, np.round(value), rtol=1e-14, atol=0), np.round(value), value)

    def call(self, function: Function, *arguments: Wide) -> Wide:
        if function.name in _WITHOUT_LEAVING_LOGARITHMS:
            return _WITHOUT_LEAVING_LOGARITHMS[function.name](*arguments)
        return Wide.of(function.floats(*[argument.value for argument in arguments]))


def _furthest(side: int, *numbers: Wide) -> Wide:
    return reduce(lambda a, b: a.where(((a + -b).sign == side) | np.isnan(a.sign), b), numbers)


def _gamma(x: Any) -> Wide:
    from scipy.special import gammaln, gammasgn

    return Wide(gammasgn(x), gammaln(x))


def _choose(n: Wide, k: Wide) -> Wide:
    from scipy.special import betaln

    log = -np.log1p(n.value) - betaln(n.value - k.value + 1, k.value + 1)
    return Wide(1.0, log).where((k.sign >= 0) & (k.value <= n.value * (1 + 1e-14)), ZERO)


def _phi(x: Any) -> Wide:
    from scipy.special import log_ndtr

    return Wide(1.0, log_ndtr(x), Wide(1.0, log_ndtr(-x)))


def _erfc(x: Wide) -> Wide:
    return Wide(1.0, np.log(2) + _phi(-np.sqrt(2) * x.value).log, Wide.of(FUNCTIONS["erf"].floats(x.value)))


_WITHOUT_LEAVING_LOGARITHMS: dict[str, Callable[..., Wide]] = {
    "exp": lambda x: Wide(x.sign * 0 + 1, x.value),
    "ln": lambda x: Wide.of(np.where(x.sign > 0, x.log, np.nan)),
    "sqrt": lambda x: x**0.5,
    "abs": lambda x: Wide(np.abs(x.sign), x.log),
    "min": partial(_furthest, -1),
    "max": partial(_furthest, 1),
    "gamma": lambda x: _gamma(x.value),
    "factorial": lambda n: _gamma(n.value + 1),
    "choose": _choose,
    "phi": lambda x: _phi(x.value),
    "erfc": _erfc,
    "erf": lambda x: _erfc(x).complement,
}


def carefully(expression: tree.Expression, named: Mapping[str, Any]) -> Any:
    """In floats, unless something overflows or has no value. NaN then marks the points at which it has none."""
    try:
        with np.errstate(all="raise", under="ignore"):
            return _Finite(named).fold(expression)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            return Logarithms({name: Wide.of(x) for name, x in named.items()}).fold(expression).value


class _Finite(WithoutCancelling):
    def call(self, function: Function, *arguments: Any) -> Any:
        """SciPy's functions overflow without a word."""
        value = super().call(function, *arguments)
        if np.isinf(value).any():
            raise FloatingPointError
        return value
