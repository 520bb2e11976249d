"""`solve(m, reliability(100) == 0.5)`: the value of a named number at which a question meets a target."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.arithmetic import complement
from reldsl.evaluator.questions import QUESTIONS, as_call
from reldsl.language import tree

if TYPE_CHECKING:
    from reldsl.evaluator.model import Model

_MEETS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
_OPPOSITE = {"reliability": "unreliability", "unreliability": "reliability"}
_ROUNDING = 1e-12  # so that parallel(3 of 0.9) is found to reach 0.999
_TRIED_IN_TURN = 32
_LARGEST_WHOLE = 2**50


class _Gap:
    """By how much the answer exceeds the target, as a share of their size, for a trial value of the name."""

    def __init__(self, model: Model, name: str, asked: tree.Call, target: tree.Expression) -> None:
        self.model, self.name, self.asked, self.target = model, name, asked, target
        self.first_error: SpecError | None = None
        self.answers: list[float] = []

    def __call__(self, value: float) -> float | None:
        """None where the value makes no sense in the spec, such as a probability above 1."""
        try:
            trial = self.model.given(**{self.name: value})
            target, asked, sign = trial.evaluation.values.known_number(self.target), self.asked, 1
            if asked.word in _OPPOSITE and Decimal("0.5") < target <= 1:
                # The digits of a chance near 1 are in its complement.
                target, asked, sign = complement(target), asked._replace(word=_OPPOSITE[asked.word]), -1
            answer = trial.ask(asked)
        except LimitError:
            if not self.answers:
                raise
            return None
        except SpecError as error:
            self.first_error = self.first_error or error
            return None
        if not isinstance(answer, int | float):
            raise SpecError("`solve` needs a question whose answer is a single number.", self.asked.span)
        self.answers.append(answer if sign > 0 else 1 - answer)
        size = abs(answer) + abs(float(target))
        return sign * (1.0 if math.isinf(answer) else (answer - float(target)) / size if size else 0.0)

    def failure(self, wanted: str, place: tree.Expression) -> SpecError:
        if not self.answers and self.first_error:
            return self.first_error
        low, high = min(self.answers), max(self.answers)
        found = f"it stays at {low:.6g}" if low == high else f"the values tried gave {low:.6g} to {high:.6g}"
        return SpecError(f"No {wanted} of `{self.name}` meets this target: {found}. Change the target.", place.span)


def solve(model: Model, name: str, goal: tree.Comparison) -> float | int:
    if len(goal.operators) != 1 or goal.operators[0] == "!=":
        raise SpecError(f"`solve` needs one `==`, `>=` or `<=`. {QUESTIONS['solve'].usage}", goal.span)
    (asked, target), (sign,) = goal.sides, goal.operators
    if isinstance(asked, tree.Number):
        asked, target, sign = target, asked, sign.translate(str.maketrans("<>", "><"))
    call = as_call(asked)
    if call.word == "solve":
        raise SpecError("`solve` cannot hold another `solve`. Ask them one after the other.", call.span)
    model.evaluation.check_can_be_given(name)
    gap = _Gap(model, name, call, target)
    if sign != "==":
        found: float | None = _least_whole(gap, _MEETS[sign])
    else:
        value = model.evaluation.values.named.get(name)
        start = float(value) if isinstance(value, Decimal) else 0.5
        if (
            start.is_integer()
            and gap(start + 0.5) is None
            and gap.first_error
            and "whole number" in gap.first_error.message
        ):
            advice = "Write `>=` in place of `==` for the least that will do"
            raise SpecError(f"`{name}` is a whole number, so it may step over the target. {advice}.", goal.span)
        found = _root(gap, start)
    if found is None:
        raise gap.failure("value" if sign == "==" else "whole value", goal)
    return found


def _least_whole(gap: _Gap, meets: Callable[[float, float], bool]) -> int | None:
    """The first few are tried in turn. From there on the answer is taken to move one way, so steps double."""

    def is_met(n: int) -> bool:
        excess = gap(n)
        return excess is not None and meets(excess if abs(excess) > _ROUNDING else 0, 0)

    low, high = -1, 0
    while not is_met(high):
        low, high = high, high + 1 if high < _TRIED_IN_TURN else 2 * high
        if high > _LARGEST_WHOLE:
            return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_met(middle) else (middle, high)
    return high


def _outwards(start: float, upwards: bool) -> Iterator[float]:
    """Trial values ever further from the start, through 0 and on to the end of the range of numbers."""
    factors = [2 ** (k / 4) for k in (1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512, 1024, 2048, 3600)]
    if start and (start > 0) == upwards:
        yield from (start * factor for factor in factors if math.isfinite(start * factor))
        return
    yield from (start / factor for factor in factors if start)
    yield 0.0
    unit = (abs(start) or 1.0) * (1 if upwards else -1)
    yield from (unit * factor for factor in [2**-30, 2**-10, 0.25, 1, *factors] if math.isfinite(unit * factor))


def _root(gap: _Gap, start: float) -> float | None:
    """Walk out both ways at once until the gap changes sign, so that the nearest root is the one found."""
    walks = [_outwards(start, upwards) for upwards in (True, False)]
    at_start = gap(start)
    if at_start == 0:
        return start
    last = dict.fromkeys(walks, (start, at_start))
    while last:
        for walk, (before, gap_before) in list(last.items()):
            if (value := next(walk, None)) is None:
                del last[walk]
                continue
            last[walk] = value, gap_here = value, gap(value)
            ends = [(before, gap_before), (value, gap_here)]
            if (gap_before is None) != (gap_here is None):
                valid, invalid = ends if gap_here is None else ends[::-1]
                ends = [valid, _edge(gap, valid, invalid[0])]
            (a, gap_a), (b, gap_b) = ends
            if (
                gap_a is not None
                and gap_b is not None
                and gap_a * gap_b <= 0
                and (root := _refined(gap, a, b)) is not None
            ):
                return root
    return None


def _edge(gap: _Gap, valid: tuple[float, float | None], invalid: float) -> tuple[float, float | None]:
    """Close in on the edge of the values that make sense, stopping early if the gap changes sign."""
    sign = valid[1] or 0
    for _ in range(55):
        middle = (valid[0] + invalid) / 2
        if (excess := gap(middle)) is None:
            invalid = middle
        else:
            valid = middle, excess
            if excess * sign <= 0:
                break
    return valid


def _refined(gap: _Gap, a: float, b: float) -> float | None:
    """The root between a and b, or None if the answer only jumps over the target there."""
    from scipy.optimize import brentq

    if a * b > 0 and not 0.01 < a / b < 100:
        middle = math.copysign(math.sqrt(abs(a)) * math.sqrt(abs(b)), a)
        return _refined(gap, a, middle) if (gap(a) or 0) * (gap(middle) or 0) <= 0 else _refined(gap, middle, b)
    root = brentq(lambda value: gap(value) or 0.0, a, b, xtol=1e-300, rtol=1e-15, maxiter=500, disp=False)
    excess = gap(root)
    return root if excess is not None and abs(excess) < 1e-3 else None
