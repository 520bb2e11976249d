"""Misreadings of a stress and a strength."""

from collections.abc import Iterator

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, changed, named, told, unnamed, written
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.words.counts import Poisson
from reldsl.evaluator.words.distributions import Normal
from reldsl.evaluator.words.loads import Cascade, EachCycle, StressStrength
from reldsl.language import tree

_MOST_UNITS = 5


def interference(case: Case) -> Iterator[Misreading]:
    for call in case.calls(StressStrength.name):
        sides = {side: _drawn(case, named(call)[side]) for side in ("stress", "strength")}
        if all(isinstance(law, tree.Call) and law.word == Normal.name for law in sides.values()):
            yield from _margins(case, call, named(sides["stress"]), named(sides["strength"]))
        for side, law in sides.items():
            if mean := named(law).get("mean"):
                advice = f"This treats the {side} as fixed at its mean[ of {{0}}]. Its scatter matters too."
                yield Misreading(
                    told("scatter ignored", advice, case.figure(mean)), call, changed(call, **{side: mean})
                )
        if cycles := named(call).get("cycles"):
            yield from _cycles(case, call, cycles)


def _drawn(case: Case, node: tree.Expression) -> tree.Expression:
    """The distribution, whether it is drawn once or on each cycle."""
    node = case.followed(node)
    return case.followed(node.arguments[0]) if isinstance(node, tree.Call) and node.word == EachCycle.name else node


def _margins(
    case: Case, call: tree.Call, stress: dict[str, tree.Expression], strength: dict[str, tree.Expression]
) -> Iterator[Misreading]:
    rule = "For the margin, add the squares of the standard deviations[ {0} and {1}], and take the root of the sum."
    for label, advice, sd in [
        ("standard deviations added", "This adds the standard deviations.", "a + b"),
        ("variances subtracted", "This subtracts the variances, as if they were the means.", "sqrt(abs(a^2 - b^2))"),
        ("standard deviations subtracted", "This subtracts the standard deviations.", "abs(a - b)"),
        ("variance and sd confused", "This divides the margin by its variance.", "a^2 + b^2"),
    ]:
        margin = written(f"normal(mean=m, sd={sd})", m=strength["mean"], a=stress["sd"], b=strength["sd"])
        mistake = told(label, f"{advice} {rule}", case.figure(stress["sd"]), case.figure(strength["sd"]))
        yield Misreading(mistake, call, changed(call, stress=stress["mean"], strength=margin))


def _cycles(case: Case, call: tree.Call, cycles: tree.Expression) -> Iterator[Misreading]:
    once, figure = changed(call, cycles=None), case.figure(cycles)
    advice = "This is the result for one load only. The part must withstand all[ {0}] of them."
    yield Misreading(told("repeated loads ignored", advice, figure), call, once)
    if case.values.kind(cycles) is Kind.NUMBER:
        advice = "This treats the[ {0}] loads as independent trials. What is drawn only once is the same in them all."
        yield Misreading(told("loads taken as independent", advice, figure), call, _repeated(once, cycles))
        advice = "This adds the chances of failing at each of the[ {0}] loads, which is only an approximation."
        new = written("fails(n*unreliability(of=block))", n=cycles, block=once)
        yield Misreading(told("cut probabilities added", advice, figure), call, new)
    arrivals = case.followed(cycles)
    if isinstance(arrivals, tree.Call) and arrivals.word == Poisson.name and (rate := named(arrivals).get("rate")):
        advice = "This ignores how often the loads come[: {0} in each unit of time, on average]."
        new = changed(call, cycles=changed(arrivals, rate=written("1")))
        yield Misreading(told("rate of loads ignored", advice, case.figure(rate)), call, new)


def _repeated(block: tree.Expression, times: tree.Expression) -> tree.Expression:
    return written("series(n of block)", n=times, block=block)


def cascades(case: Case) -> Iterator[Misreading]:
    for call in case.calls(Cascade.name):
        given = named(call)
        if attacks := given.get("attacks"):
            once, figure = changed(call, attacks=None), case.figure(attacks)
            advice = "This treats the[ {0}] attacks as independent. A unit that one attack breaks stays broken."
            yield Misreading(told("damage ignored", advice, figure), call, _repeated(once, attacks))
            advice = "This is the result for one attack only. The system must withstand all[ {0}] of them."
            yield Misreading(told("repeated loads ignored", advice, figure), call, once)
        if weakening := given.get("attenuation"):
            figure = case.figure(weakening)
            advice = "This ignores the attenuation: each broken unit weakens the stress[, to {0} of what it was]."
            yield Misreading(told("attenuation ignored", advice, figure), call, changed(call, attenuation=None))
            advice = (
                "This uses the share of the stress that is lost. It is the share that is left[, {0},] that goes on."
            )
            new = changed(call, attenuation=written("1 - k", k=weakening))
            yield Misreading(told("attenuation misapplied", advice, figure), call, new)
        units = [unit for argument in unnamed(call) for unit in _each(case, argument)]
        if not attacks and len(units) <= _MOST_UNITS:
            trial = "stress_strength(stress=accelerated(stress, factor=1/k^{}), strength=unit)"
            parts = {"stress": given["stress"], "k": weakening or written("1")}
            trials = tuple(written(trial.format(i), unit=unit, **parts) for i, unit in enumerate(units))
            advice = (
                "This treats the units as if each met a stress of its own. It is the same stress, "
                "and one that has broken a unit is likely to be large."
            )
            yield Misreading(told("loads taken as independent", advice), call, tree.Call("parallel", trials, call.span))
            advice = "This is the result for the first unit alone. If it breaks, the next may still hold."
            yield Misreading(told("part left out", advice), call, trials[0])


def _each(case: Case, argument: tree.Expression) -> list[tree.Expression]:
    if isinstance(argument, tree.Copies):
        return [case.followed(argument.original)] * case.values.whole_number(argument.number, "A count")
    return [argument]
