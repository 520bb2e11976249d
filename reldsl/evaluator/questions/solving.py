"""`solve(m, reliability(100) == 0.5)`: the value of a named number at which a question meets a target."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import Protocol, Self

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.arithmetic.decimals import complement
from reldsl.evaluator.arithmetic.exact import Unknown, known
from reldsl.evaluator.arithmetic.functions import ROUNDING
from reldsl.evaluator.questions.budget import budget, spend
from reldsl.evaluator.questions.sorts import sort_of
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.resolver import uses_of
from reldsl.evaluator.specs.wording import refuse_other_words
from reldsl.evaluator.vocabulary.parameters import NotWhole
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.language import tree

_NOISE = 1e-10  # in an answer that is good to nine digits or more
_LAST_DIGIT, _UNDERFLOW = 1e-15, 1e-200
_HALVINGS = 55
_TRIED_IN_TURN = 32
_LARGEST_WHOLE = 2**50


class Model(Protocol):
    evaluation: Evaluation

    def given(self, /, **numbers: float) -> Self: ...


class _Gap:
    """By how much the answer exceeds the target, as a share of their size, for a trial value of the name."""

    def __init__(self, model: Model, name: str, asked: tree.Expression, target: tree.Expression) -> None:
        self.model, self.name, self.asked, self.target = model, name, asked, target
        self.is_chance = sort_of(model.evaluation, asked).is_chance
        self.first_error: SpecError | None = None
        self.answers: list[float] = []  # each as the question gives it, or as its complement if `is_complement`
        self.is_complement = False
        self.tried: dict[float, float] = {}  # the gap at each value that made sense
        self.limit = ""  # where the answer approaches the target, if it never gets there

    def __call__(self, value: float) -> float | None:
        """None where the value makes no sense in the spec, such as a probability above 1."""
        spend(trials=1)
        try:
            values = self.model.given(**{self.name: value}).evaluation.values
            found, wanted, sign = values.of(self.asked), values.known_number(self.target), 1
            found = known(found) if isinstance(found, Unknown) else found
        except LimitError:
            if not self.answers:
                raise
            return None
        except SpecError as error:
            self.first_error = self.first_error or error
            return None
        if not isinstance(found, Decimal):
            raise SpecError("`solve` needs a question whose answer is a single number.", self.asked.span)
        if self.is_chance and Decimal("0.5") < wanted <= 1:
            # The digits of a chance near 1 are in its complement.
            found, wanted, sign = complement(found), complement(wanted), -1
        answer, target = float(found), float(wanted)
        self.answers.append(answer)
        self.is_complement = sign < 0
        size = abs(answer) + abs(target)
        self.tried[value] = sign * (
            math.copysign(1, answer - target) if math.isinf(size) else (answer - target) / size if size else 0.0
        )
        return self.tried[value]

    def failure(self, wanted: str, place: tree.Expression) -> SpecError:
        if not self.answers and self.first_error:
            return self.first_error
        answers = [1 - answer for answer in self.answers] if self.is_complement else self.answers
        low, high = min(answers), max(answers)
        found = f"it stays at {low:.6g}" if low == high else f"the values tried gave {low:.6g} to {high:.6g}"
        found = f"the answer only comes ever closer {self.limit}" if self.limit else found
        return SpecError(f"No {wanted} of `{self.name}` meets this target: {found}. Change the target.", place.span)


def solve(model: Model, name: str, goal: tree.Comparison) -> float | int:
    if len(goal.operators) != 1 or goal.operators[0] == "!=":
        raise SpecError(f"`solve` needs one `==`, `>=` or `<=`. {QUESTIONS['solve'].usage}", goal.span)
    (asked, target), (sign,) = goal.sides, goal.operators
    if isinstance(asked, tree.Number):
        asked, target, sign = target, asked, sign.translate(str.maketrans("<>", "><"))
    evaluation = model.evaluation
    refuse_other_words(asked, lambda text: text == name or evaluation.values.has(text), lambda: ())
    if any(call.word == "solve" for call in uses_of([goal]).questions):
        raise SpecError("`solve` cannot hold another `solve`. Give the inner one a name of its own.", goal.span)
    evaluation.check_can_be_given(name)
    gap = _Gap(model, name, asked, target)
    if sign != "==":
        with budget():
            found: float | None = _least_whole(gap, tree.COMPARISONS[sign])
    else:
        value = model.evaluation.values.named.get(name)
        start = float(value) if isinstance(value, Decimal) else 0.5
        if start.is_integer() and gap(start + 0.5) is None and isinstance(gap.first_error, NotWhole):
            advice = "Write `>=` in place of `==` for the least that will do"
            raise SpecError(f"`{name}` is a whole number, so it may step over the target. {advice}.", goal.span)
        with budget():
            found = _root(gap, start)
    if found is None:
        raise gap.failure("value" if sign == "==" else "whole value", goal)
    return found


def _least_whole(gap: _Gap, meets: Callable[[float, float], bool]) -> int | None:
    """The first few are tried in turn. From there on the answer is taken to move one way, so steps double."""

    def is_met(n: int) -> bool:
        excess = gap(n)
        return excess is not None and meets(excess if abs(excess) > ROUNDING else 0, 0)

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
    """Walk out both ways at once, so that the nearest root is the one found."""
    at_start = gap(start)
    if at_start is not None and abs(at_start) < _LAST_DIGIT:
        return start
    walks = [_roots_along(gap, start, at_start, upwards) for upwards in (True, False)]
    found = (root for step in zip_longest(*walks) for root in step if root is not None)
    root = next(found, start if _is_flat(at_start) else None)
    return _at_a_turn(gap, start) if root is None and not gap.limit else root


def _at_a_turn(gap: _Gap, start: float) -> float | None:
    """The answer may reach the target and turn back between two trial values. If so, that is near the best of them."""
    from scipy.optimize import minimize_scalar

    values = sorted(gap.tried)
    best = min(range(len(values)), key=lambda place: abs(gap.tried[values[place]]), default=0)
    if not 0 < best < len(values) - 1:
        return None
    ends, sign = (values[best - 1], values[best + 1]), math.copysign(1, gap.tried[values[best]])
    precision = {"xatol": 1e-9 * (ends[1] - ends[0])}
    turn = float(minimize_scalar(lambda x: sign * (gap(x) or 0), bounds=ends, method="bounded", options=precision).x)
    if _is_flat(excess := gap(turn)):
        return _roundest(gap, turn)
    return _refined(gap, ends[start > turn], turn) if excess and sign * excess < 0 else None


def _is_flat(excess: float | None) -> bool:
    return excess is not None and abs(excess) <= _NOISE


def _roots_along(gap: _Gap, start: float, at_start: float | None, upwards: bool) -> Iterator[float | None]:
    """A root or None for each step. A gap within the noise has no sign, so the walk hurries on to see what follows."""
    clear: tuple[float, float] | None = None  # the last value at which the gap had a sign
    flat: list[float] = []  # the values since then
    for value, excess in _valid_steps(gap, start, at_start, upwards):
        if excess is not None and abs(excess) <= _NOISE:
            flat.append(value)
            continue
        if clear and excess is not None and clear[1] * excess < 0:
            root = _refined(gap, clear[0], value)
            yield 0.0 if root is not None and 0 in flat and _is_flat(gap(root / 2)) else root
        else:
            yield _touched(gap, clear[0] if clear else None, flat) if flat else None
        clear, flat = None if excess is None else (value, excess), []
    if flat:
        yield _touched(gap, clear[0] if clear else None, flat)


def _valid_steps(
    gap: _Gap, start: float, at_start: float | None, upwards: bool
) -> Iterator[tuple[float, float | None]]:
    """The trial values with their gaps, and among them the edges of the values that make sense."""
    last = start, at_start
    yield last
    for value in _outwards(start, upwards):
        here = value, gap(value)
        if (last[1] is None) != (here[1] is None):
            valid, invalid = (last, here) if here[1] is None else (here, last)
            yield _edge(gap, valid, invalid[0])
        yield (last := here)


def _edge(gap: _Gap, valid: tuple[float, float | None], invalid: float) -> tuple[float, float | None]:
    """Close in on the edge of the values that make sense, stopping early if the gap changes sign."""
    sign = valid[1] or 0
    for _ in range(_HALVINGS):
        middle = (valid[0] + invalid) / 2
        if (excess := gap(middle)) is None:
            invalid = middle
        else:
            valid = middle, excess
            if excess * sign < 0 and not _is_flat(excess):
                break
    return valid


def _touched(gap: _Gap, clear: float | None, flat: list[float]) -> float | None:
    """Where the answer reaches the target without crossing it; or None if it only comes ever closer."""
    if clear is None:
        return 0.0 if 0 in flat else _roundest(gap, flat[0])
    outside, inside = clear, flat[0]
    for _ in range(_HALVINGS):
        is_wide = outside * inside > 0
        middle = math.copysign(abs(outside) ** 0.5 * abs(inside) ** 0.5, inside) if is_wide else (outside + inside) / 2
        outside, inside = (outside, middle) if _is_flat(gap(middle)) else (middle, inside)
    # Just short of a true root the answer misses by a good deal. On the way to a limit, it is nearly there already.
    excess = gap(inside + math.copysign(inside / 100, clear - inside))
    if excess is not None and abs(excess) > 100 * _NOISE and abs(gap.answers[-1]) > _UNDERFLOW:
        return _roundest(gap, inside)
    if 0 in flat or (math.isclose(flat[-1], 1) and _is_flat(gap(1))):
        return 0.0 if 0 in flat else 1.0  # the ends of a probability's range
    gap.limit = "as it grows without end" if abs(inside) > abs(clear) else "as it shrinks to 0, which it cannot be"
    return None


def _roundest(gap: _Gap, root: float) -> float:
    """The number with the fewest digits that is close by and meets the target as well."""
    nearby = (float(f"{root:.{digits}g}") for digits in range(1, 16))
    return next((value for value in nearby if math.isclose(value, root, rel_tol=1e-3) and _is_flat(gap(value))), root)


def _refined(gap: _Gap, a: float, b: float) -> float | None:
    """The root between a and b, or None if the answer only jumps over the target there."""
    from scipy.optimize import brentq

    if a * b > 0 and not 0.01 < a / b < 100:
        middle = math.copysign(math.sqrt(abs(a)) * math.sqrt(abs(b)), a)
        return _refined(gap, a, middle) if (gap(a) or 0) * (gap(middle) or 0) <= 0 else _refined(gap, middle, b)
    root = brentq(lambda value: gap(value) or 0.0, a, b, xtol=1e-300, rtol=1e-15, maxiter=500, disp=False)
    excess = gap(root)
    return root if excess is not None and abs(excess) < 1e-3 else None
