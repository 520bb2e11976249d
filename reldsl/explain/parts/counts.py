"""A count in words, and the chance of each of its values."""

from __future__ import annotations

from collections.abc import Callable
from functools import singledispatch

import numpy as np

from reldsl.evaluator.words.counts import Binomial, Count, Geometric, Poisson
from reldsl.explain.notation.conversions import Terms
from reldsl.explain.notation.terms import Term, TooLong, apply, exp, term
from reldsl.explain.steps import givens
from reldsl.explain.systems.groups import binomial_term

Masses = Callable[[int], Term]


@singledispatch
def count_formulas(law: Count, t: Term) -> tuple[str, Masses]:
    if law.unknown:
        raise TooLong
    return f"a `{law.name}` count", lambda k: term(float(np.exp(law.built.log_masses(np.array(float(k))))))


@count_formulas.register
def _binomial(law: Binomial, t: Term) -> tuple[str, Masses]:
    n, p = (law.parameter(Terms(), name) for name in ("n", "p"))
    return (
        f"binomial with {givens([n, p])}",
        lambda k: binomial_term(int(n.value), k, p, 1 - p) if k else (1 - p) ** n.meaning,
    )


@count_formulas.register
def _geometric(law: Geometric, t: Term) -> tuple[str, Masses]:
    p = law.parameter(Terms(), "p")
    return f"geometric from 0, with {givens([p])}", lambda k: p * (1 - p) ** k


@count_formulas.register
def _poisson(law: Poisson, t: Term) -> tuple[str, Masses]:
    given = law.parameter(Terms(), "rate" if law.is_timed else "mean")
    mean, words = (given * t, r"$\nu t$, where ") if law.is_timed else (given, "")
    return f"Poisson with mean {words}{givens([given])}", lambda k: exp(-mean) * mean**k / apply("factorial", k)
