"""`integral`, `average` and `sum`, each at every point of a sweep at once."""

from __future__ import annotations

from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.questions.budget import as_first_of, budget, spend
from reldsl.evaluator.questions.sorts import sort_of
from reldsl.evaluator.questions.sweep import CURVES, TOTALS, Sweep
from reldsl.evaluator.vocabulary.question import QUESTIONS, Ranged, over_ranges, question, subject_of
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in
from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import log_of, quietly
from reldsl.lifetimes.measures import thinned
from reldsl.lifetimes.numerical.quadrature import TOLERANCE, log_integrals

_ROUGH = 1e-3  # the tolerance for a curve that is simulated, and so is all steps
_FIRST_TERMS = 1024
_PER_INTEGRAL = 200  # points, at the least
_MOST_NUMBERS = 12
_FAR = np.array([1e20, 1e40, 1e60])


@question("integral(reliability(t), t in [0, 100])", ranged=over_ranges, takes_of=False)
def integral(model: Any, ranged: Ranged) -> float:
    """The area under an expression. An end of the interval may be `inf`."""
    return _once(_integrals, model, ranged)


@question("average(unreliability(t), t in [0, 100])", ranged=over_ranges, takes_of=False)
def average(model: Any, ranged: Ranged) -> float:
    """That area over the length of the interval; or a sum over the number of its terms."""
    return _once(_averages, model, ranged)


@question("sum(k * probability(N == k), k in 0 to 9)", ranged=over_ranges, takes_of=False)
def sum_(model: Any, ranged: Ranged) -> float:
    """The sum over whole numbers. The last may be `inf`, if the terms die away."""
    total = _once(_sums, model, ranged)
    return int(total) if abs(total) < 2**53 and sort_of(model.evaluation, ranged.expression).is_count else total


def _once(total: Any, model: Any, ranged: Ranged) -> float:
    with budget():
        return float(total(Sweep(model.evaluation), ranged)[0])


def _first_range(ranged: Ranged, word: str) -> tuple[tree.Range, tree.Expression]:
    """The outermost range, and all that is inside it."""
    expression, (first, *others), constraints = ranged
    if constraints:
        raise SpecError(f"`{word}` takes no constraint. Put its limits in the range.", constraints[0].span)
    if first.is_whole == (word == "integral") and word != "average":
        name, ends = first.variable.name, (first.low.span.text, first.high.span.text)
        form = (
            f"an interval, as in `{name} in [{{}}, {{}}]`"
            if first.is_whole
            else f"whole numbers, as in `{name} in {{}} to {{}}`"
        )
        raise SpecError(f"`{word}` runs over {form.format(*ends)}.", first.span)
    return first, tree.Call(word, (expression, *others), expression.span) if others else expression


@quietly
def _sums(sweep: Sweep, ranged: Ranged, word: str = "sum") -> Array:
    over, term = _first_range(ranged, word)
    low, high = sweep.ends(over)
    is_endless, totals, count = high == np.inf, np.zeros(sweep.size), _FIRST_TERMS
    while True:
        high = np.where(is_endless, low + count - 1, high)
        terms, owners = sweep.over(over.variable.name, low, high)
        values = terms.defined(term)
        totals += np.bincount(owners, values, sweep.size)
        # An endless sum stops once the later half of its latest terms adds nothing.
        is_late = terms.points[over.variable.name] >= (low + count / 2)[owners]
        is_endless &= np.bincount(owners, np.abs(values) * is_late, sweep.size) >= 1e-16 * np.abs(totals)
        is_endless &= np.isfinite(totals)
        if not is_endless.any():
            return totals
        low, count = high + 1, 2 * count


def _averages(sweep: Sweep, ranged: Ranged) -> Array:
    over = ranged.ranges[0]
    low, high = sweep.ends(over)
    lengths = high - low + over.is_whole
    if np.isinf(lengths).any() or not (sweep.varying(over) or lengths.all()):
        raise SpecError("An average needs a range whose length is finite and above 0. Change its ends.", over.span)
    with np.errstate(all="ignore"):
        return (_sums if over.is_whole else _integrals)(sweep, ranged, "average") / lengths


@quietly
def _integrals(sweep: Sweep, ranged: Ranged, word: str = "integral") -> Array:
    """The areas above and below 0 are found apart, each in logarithms."""
    over, expression = _first_range(ranged, word)
    low, high = sweep.ends(over)
    # Where the rows share all but their ends, as in age replacement, one look at the curve serves them all.
    is_one_curve = not set(sweep.varying(expression)) - {over.variable.name}

    def at(x: Array, rows: Indices) -> Sweep:
        return sweep.rows(np.broadcast_to(rows, x.shape).ravel(), {over.variable.name: x.ravel()})

    looked = np.arange(1 if is_one_curve else sweep.size)
    first, last = (np.array([low.min()]), np.array([high.max()])) if is_one_curve else (low, high)
    count = 1000 if len(looked) == 1 and not _moves_a_system(sweep, over, expression) else 40
    with as_first_of(_PER_INTEGRAL * (len(sweep.points) + 1)):
        spend(points=sweep.size)
    landmarks, breaks = _features(sweep, over, expression)
    x = _probes(first, last, count, _numbers_in(sweep, expression))
    with as_first_of(1 + _PER_INTEGRAL * sweep.size / x.size):
        heights = at(x, looked[:, None]).of(expression).reshape(x.shape)
    humps, spikes = _peaks(x, np.nan_to_num(np.abs(heights), posinf=0))
    landmarks, breaks = (
        np.hstack([own, np.broadcast_to(found, (sweep.size, found.shape[1]))])
        for own, found in ((landmarks, humps), (breaks, spikes))
    )
    diverges = _diverges(at, expression, high == np.inf)
    high = np.where(diverges, np.maximum(low, _FAR[0]), high)
    tolerance, is_signed = TOLERANCE if sweep.evaluation.is_exact else _ROUGH, [False]

    def log_heights(x: Array, rows: Indices) -> Array:
        values = at(x, rows).defined(expression).reshape(x.shape)
        is_signed[0] |= bool((values < 0).any())
        return log_of(np.abs(values))

    log_sizes = log_integrals(log_heights, low, high, landmarks, breaks, tolerance)
    areas = np.where(diverges, np.inf, np.exp(log_sizes))
    if not is_signed[0]:
        return areas
    if np.isinf(areas).any():
        raise SpecError("This integral has no finite value, and its curve goes below 0. Shorten the interval.")

    def log_below(x: Array, rows: Indices) -> Array:
        return log_of(-at(x, rows).defined(expression).reshape(x.shape)) - log_sizes[rows]

    shares = np.exp(log_integrals(log_below, low, high, landmarks, breaks, tolerance, np.log(tolerance / 100)))
    return np.where((areas > 0) & (np.abs(1 - 2 * shares) > 1e-13), areas * (1 - 2 * shares), 0.0)


def _numbers_in(sweep: Sweep, expression: tree.Expression) -> list[float]:
    """A narrow peak is likely to be at one of the numbers that the expression is written with."""
    values = sweep.evaluation.values
    numbers: list[object] = [node.value for node in nodes_in([expression]) if isinstance(node, tree.Number)]
    numbers += [values.named.get(name) for name in sorted(sweep.rests_on(expression))]
    return [float(number) for number in numbers if isinstance(number, Decimal)][:_MOST_NUMBERS]


def _probes(low: Array, high: Array, count: int, numbers: list[float]) -> Array:
    """Points inside each interval, spread evenly and also by orders of magnitude."""
    low, high = np.maximum(low, -1e12)[:, None], np.minimum(high, np.maximum(1e12, 1e3 * low))[:, None]
    origin, shares = np.clip(0, low, high), np.geomspace(1e-18, 1, count, endpoint=False)
    evenly = low + (high - low) * np.linspace(0, 1, count + 2)[1:-1]
    sides = [origin + (end - origin) * shares for end in (low, high) if (end != origin).any()]
    written = np.where((low < numbers) & (numbers < high), numbers, evenly[:, :1])
    return np.sort(np.clip(np.hstack([evenly, *sides, written]), np.nextafter(low, high), np.nextafter(high, low)))


def _peaks(x: Array, sizes: Array) -> tuple[Array, Array]:
    """For each row, some points that share out its area; and its highest spikes, which are narrower than the probes."""
    areas = np.cumsum(sizes * np.gradient(x, axis=1), axis=1)
    places = np.hstack(
        [(areas < share * areas[:, -1:]).sum(axis=1, keepdims=True) for share in (0.001, 0.3, 0.9, 0.9999)]
    )
    padded = np.pad(sizes, ((0, 0), (2, 2)), constant_values=np.inf)
    is_spike = (sizes >= np.maximum(padded[:, 1:-3], padded[:, 3:-1])) & (
        sizes > 1.5 * np.maximum(padded[:, :-4], padded[:, 4:])
    )
    tops = np.argsort(-sizes * is_spike, axis=1)[:, :4]
    spikes = np.where(np.take_along_axis(is_spike, tops, axis=1), np.take_along_axis(x, tops, axis=1), np.nan)
    return np.take_along_axis(x, np.minimum(places, x.shape[1] - 1), axis=1), spikes[:, : is_spike.sum(axis=1).max()]


def _curves_in(sweep: Sweep, expression: tree.Expression) -> list[tuple[tree.Expression, tree.Call]]:
    """The time of each curve that the expression asks for, and a question about the same system with no time."""
    found: list[tuple[tree.Expression, tree.Call]] = []
    for call in sweep.questions_behind(expression):
        written = QUESTIONS[call.word].bind_all(call) if call.word in CURVES else {}
        if "t" in written:
            time = tree.Sum(tuple(("+", written[name]) for name in ("t", "age") if name in written), call.span)
            of = tuple(tree.Named(OF, written[name], call.span) for name in written if name == OF)
            found.append((time, tree.Call("mttf", of, call.span)))
    return found


def _moves_a_system(sweep: Sweep, over: tree.Range, expression: tree.Expression) -> bool:
    calls = sweep.questions_behind(expression)
    curves = _curves_in(sweep, expression)
    return len(curves) < len(calls) or any(over.variable.name in sweep.rests_on(x) for _, x in curves)


def _features(sweep: Sweep, over: tree.Range, expression: tree.Expression) -> tuple[Array, Array]:
    """Where the lifetimes in an expression change, and where they jump, if their times move evenly with the name."""
    name, every = over.variable.name, np.arange(sweep.size)
    landmarks, breaks = [np.empty((sweep.size, 0))], [np.empty((sweep.size, 0))]
    for time, about in _curves_in(sweep, expression):
        if name not in sweep.rests_on(time) or name in sweep.rests_on(about):
            continue
        with suppress(SpecError):  # The time may hold the name of an inner range. Any other fault is reported later.
            first, second, third = (sweep.rows(every, {name: np.full(sweep.size, x)}).of(time) for x in (0.0, 1.0, 2.0))
            pace = np.where(np.isclose(third - second, second - first), second - first, np.nan)[:, None]
            names = sweep.varying(about)
            rows, codes = sweep.distinct(names)
            trials = [sweep.trial(row, names) for row in rows]
            lives = [(x.about(of) if (of := subject_of(about)) else x).system.unrepaired for x in trials]
            for found, points in ((landmarks, [x.landmarks() for x in lives]), (breaks, [x.breaks() for x in lives])):
                own = [thinned(each, 12) for each in points]
                table = np.array([np.pad(x, (0, max(map(len, own)) - len(x)), constant_values=np.nan) for x in own])
                found.append((table[codes] - first[:, None]) / pace)
    return np.hstack(landmarks), np.hstack(breaks)


def _diverges(at: Any, expression: tree.Expression, is_endless: Any) -> Any:
    """Whether a curve follows a power of -1 or above for ever. Further out it would underflow, and seem to end."""
    rows = np.flatnonzero(is_endless)
    if len(rows):
        x = np.tile(_FAR, (len(rows), 1))
        first, second = np.diff(np.log(x * np.abs(at(x, rows[:, None]).of(expression).reshape(x.shape))), axis=1).T
        is_endless[rows] = (second > -1e-9) & (np.abs(second - first) < 1e-6)
    return is_endless


TOTALS |= {"integral": _integrals, "average": _averages, "sum": _sums}
