"""A formula for R or F, with its complement and its slope, each to digits of its own."""

from functools import cache, reduce
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.arrays import Precise
from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.evaluator.arithmetic.functions import Function, NoValue, precise_library
from reldsl.evaluator.arithmetic.logarithms import ONE, ZERO, Logarithms, Wide
from reldsl.language import tree
from reldsl.language.parser import parse_items
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly

_parsed = cache(parse_items)
_LOG_TAIL, _LOG_LEAST = np.log(1e-4), np.log(1e-300)
_TRIED = 10.0 ** np.arange(-15, 22, 1.5)


class ChanceCurve:
    """At some times, it gives the sign and the logarithm of R, of F and of f.

    Most formulas keep their digits in logarithms. One that cancels in a tail, as t/(1 + t) does, is worked out there
    in long decimals, a point at a time.
    """

    @quietly
    def __init__(self, expression: tree.Expression, is_cdf: bool) -> None:
        self.expression, self.is_cdf = expression, is_cdf
        quick = self._quickly(_TRIED)
        self.cancels = [False, False]  # where R is small, and where F is
        for side in (0, 1):
            for i in np.flatnonzero(quick[side, 1] < _LOG_TAIL)[:: 1 - 2 * side][:6]:
                slow = self._slowly(_TRIED[i])
                if slow is not None and slow[side, 0] > 0 and slow[side, 1] > _LOG_LEAST:
                    self.cancels[side] |= not np.allclose(slow[:, 1], quick[:, 1, i], rtol=1e-13, atol=1e-11)

    @quietly
    def __call__(self, t: Array) -> Any:
        times = np.ravel(t)
        rows = self._quickly(times)
        for i in np.flatnonzero((rows[:2, 1] < _LOG_TAIL)[self.cancels].any(axis=0)):
            if (slow := self._slowly(times[i])) is not None:
                rows[..., i] = slow
        return rows.reshape(3, 2, *np.shape(t))

    def _in_order(self, value: Any, complement: Any, slope: Any) -> tuple[Any, Any, Any]:
        return (complement, value, slope) if self.is_cdf else (value, complement, -slope)

    def _quickly(self, t: Array) -> Array:
        value, slope = _Slopes(Wide.of(t)).fold(self.expression)
        three = self._in_order(value, value.complement, slope or ZERO)
        return np.array([np.broadcast_arrays(x.sign, x.log, t)[:2] for x in three])

    def _slowly(self, t: float) -> Array | None:
        exact = precise_library()
        for digits in (60, 400):
            with exact.workdps(digits):
                step = exact.mpf(t) * 1e-18 or exact.mpf(1e-200)
                try:
                    value, later = (Precise({tree.TIME: exact.mpf(t) + x}).fold(self.expression) for x in (0, step))
                except (NoValue, ZeroDivisionError):
                    return None
                three, least = self._in_order(value, 1 - value, (later - value) / step), exact.mpf(10) ** (35 - digits)
            if min(map(abs, three[:2])) > least:
                break
        with exact.workdps(20):
            rows = [(exact.sign(x), exact.ln(abs(x))) if abs(x) > least * least else (0, -np.inf) for x in three]
        return np.array(rows, dtype=float) if min(map(abs, three[:2])) > least else None


class _Slopes(Fold[tuple[Wide, Wide | None]]):
    """The value and the slope in the one name. What does not hold the name has no slope."""

    def __init__(self, x: Wide) -> None:
        self.x, self.plain = x, Logarithms({})

    def literal(self, node: tree.Number) -> tuple[Wide, Wide | None]:
        return self.plain.literal(node), None

    def name(self, node: tree.Name) -> tuple[Wide, Wide | None]:
        return self.x, ONE

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Any]]) -> tuple[Wide, Wide | None]:
        plain, parts = [(sign, x) for sign, (x, _) in operands], []
        for i, (sign, (x, slope)) in enumerate(operands):
            if slope and isinstance(node, tree.Sum):
                parts.append(slope if sign == "+" else -slope)
            elif slope:
                others = self.plain.chain(node, plain[:i] + plain[i + 1 :])
                parts.append(others * slope if sign == "*" else -(others * slope / x / x))
        return self.plain.chain(node, plain), reduce(Wide.__add__, parts) if parts else None

    def power(self, base: Any, exponent: Any) -> tuple[Wide, Wide | None]:
        (x, slope), (n, growth) = base, exponent
        value = self.plain.power(x, n)
        parts = [_through(n * self.plain.power(x, Wide.of(n.value - 1)), slope)] if slope else []
        parts += [value * Wide.of(x.log) * growth] if growth else []
        return value, reduce(Wide.__add__, parts) if parts else None

    def call(self, function: Function, *arguments: Any) -> tuple[Wide, Wide | None]:
        values, slopes = zip(*arguments, strict=True)
        value = self.plain.call(function, *values)
        if not any(slopes):
            return value, None
        if not function.takes:
            slope = ZERO
            for x, own in arguments:
                slope = (own or ZERO).where((x.sign == value.sign) & (x.log == value.log), slope)
            return value, slope
        if not function.slope or any(slopes[:-1]):
            raise SpecError(f"The slope of `{function.name}` is not known, so this curve has no density. Rewrite it.")
        named = {"a": values[0], "x": values[-1], "pi": Wide.of(np.pi)}
        return value, _through(Logarithms(named).fold(_parsed(function.slope)[0]), slopes[-1])


def _through(outer: Wide, inner: Wide) -> Wide:
    """The chain rule. Where the inside stays as it is, so does the whole."""
    return ZERO.where(inner.sign == 0, outer * inner)
