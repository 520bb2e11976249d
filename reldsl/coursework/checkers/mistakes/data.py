"""Mistakes with life data, in a fit or in an estimate that is worked out by hand."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, changed, named, told, unnamed, written
from reldsl.coursework.checkers.mistakes.probe import Attempt
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.words.distributions import Exponential
from reldsl.evaluator.words.fit import Fit
from reldsl.language import tree


def fits(case: Case) -> Iterator[Misreading]:
    for call in case.calls(Fit.name):
        failures, censored = (_times(case, named(call).get(name)) for name in ("failures", "censored"))
        if not (failures and censored):
            continue
        units = f"the {len(censored)} units that had" if censored[1:] else "the unit that had"
        advice = "This drops {0} not failed. A censored unit adds its running time, though it adds no failure."
        yield Misreading(told("censored units dropped", advice, units), call, changed(call, censored=None))
        advice = "This counts {0} not failed among the failures. A censored unit adds time, but no failure."
        new = changed(call, failures=tree.List((*failures, *censored), call.span), censored=None)
        yield Misreading(told("censored units taken as failures", advice, units), call, new)
        if [family.span.text.lower() for family in unnamed(call)] == [Exponential.name]:
            advice = "This miscounts the time on test. Each failed unit ran until its own failure, and no longer."
            longest = tree.Call("max", (*failures, *censored), call.span)
            for time in (longest, written("last/10^9", last=longest)):
                new = changed(call, failures=tree.List((time,) * len(failures), call.span))
                yield Misreading(told("time on test miscounted", advice), call, new)


def _times(case: Case, node: tree.Expression | None) -> list[tree.Expression]:
    if isinstance(node, tree.List):
        return list(node.items)
    times = case.values.of(node) if node else None
    return [tree.Number(x, node.span) for x in times if isinstance(x, Decimal)] if node and type(times) is list else []


def by_hand(case: Case) -> Iterator[Attempt]:
    """Where the key is arithmetic that gives the Kaplan-Meier estimate from the spec's data."""
    fits = [law for law in case.values.named.values() if isinstance(law, Fit) and law.censored and not law.unknown]
    for law in fits[:1] if not case.request.name and len(case.key) == 1 else ():
        failures, censored = np.sort(plain(law.failures)), np.array(plain(law.censored))
        at_risk = np.arange(len(failures), 0, -1) + (censored >= failures[:, None]).sum(axis=1)
        for place in np.flatnonzero(np.isclose(np.cumprod(1 - 1 / at_risk), case.key[0]))[:1]:
            failed, left, units = place + 1, at_risk[place] - 1, at_risk[0] + (censored < failures[0]).sum()
            rule = "A censored unit is at risk until it leaves, and is no failure."
            for label, advice, share in [
                (
                    "censored units taken as survivors",
                    "This keeps every censored unit at risk to the end.",
                    1 - failed / units,
                ),
                ("censored units taken as failures", "This counts a censored unit as failed.", left / units),
                ("censored units dropped", "This drops the censored units.", 1 - failed / len(failures)),
                ("censored units dropped", "This drops the units that left early.", left / (left + failed)),
            ]:
                yield told(label, f"{advice} {rule}"), advice, partial(np.array, [share])


def time_on_test(case: Case) -> Iterator[Misreading]:
    """Where the answer rests on a sum such as `t1 + t2 + (n - 2)*stop`."""
    for total in case.nodes:
        match total:
            case tree.Sum([*failed, ("+", tree.Product([(_, tree.Sum([(_, n), ("-", r)])), ("*", stop)]) as rest)]):
                if case.values.known_number(r) != len(failed):
                    continue
                terms = case.figure(n), case.figure(stop)
                advice = (
                    "This drops the units that had not failed. Each adds its running time[ of {1}], but no failure."
                )
                yield Misreading(
                    told("censored units dropped", advice, *terms), total, total._replace(terms=(*failed,))
                )
                advice = "This runs all[ {0}] units to the end[, at {1}]. A failed unit ran only until it failed."
                mistake = told("time on test miscounted", advice, *terms)
                yield Misreading(mistake, total, written("n*stop", n=n, stop=stop))
                advice = "This leaves out the time for which the failed units ran."
                yield Misreading(told("time on test miscounted", advice), total, rest)
                advice = "This counts all[ {0}] units as failures. A censored unit adds time, but no failure."
                mistake = told("censored units taken as failures", advice, *terms)
                yield Misreading(mistake, total, written("total*r/n", total=total, r=r, n=n))
