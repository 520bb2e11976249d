"""The mean, the variance and the quantiles of a life, of a lone distribution or of a count."""

import math
from decimal import Decimal

import numpy as np

from reldsl.evaluator.arithmetic.decimals import complement
from reldsl.evaluator.vocabulary.law import Law, Lifetime
from reldsl.evaluator.words.counts import Count
from reldsl.evaluator.words.distributions import Normal
from reldsl.explain.notation.conversions import Terms
from reldsl.explain.notation.terms import INFINITY, Term, apply, multiple, named, term, total
from reldsl.explain.parts.lives import described, life_of
from reldsl.explain.problem import Problem
from reldsl.explain.steps import NUMERICALLY, Line, Table, maths
from reldsl.explain.topics import lifetimes, means

_MEAN, _VARIANCE, _SQUARE = r"E[T]", r"\mathrm{Var}", r"E[T^2]"


def _lone(problem: Problem) -> Law | None:
    value = problem.values.of(problem.evaluation.subject)
    return value if isinstance(value, Lifetime | Count) else None


def _may_be_negative(law: Law | None) -> bool:
    return isinstance(law, Lifetime) and law.built.log_chances(np.array([-1e-300]))[1][0] > -np.inf


def _of_count(problem: Problem, law: Count, order: int) -> Term:
    m, (title, name) = Terms(), [("Mean", "E[N]"), ("Variance", _VARIANCE)][order - 1]
    text = f"The count is {described(law.title, law.parameters(m))}."
    return problem.add(title, text, Line(name, m.read(law.moments()[order - 1], **law.parameters(m))))


def mean(problem: Problem) -> None:
    law = _lone(problem)
    if isinstance(law, Count):
        _of_count(problem, law, 1)
    elif law and _may_be_negative(law):
        life = life_of(law)
        problem.steps += life.preamble
        text = f"The distribution is {life.description}. Its mean takes in the values below 0."
        if isinstance(law, Normal):
            problem.add("Mean", text, Line(_MEAN, life.parameters["mean"]))
        else:
            line = Line(_MEAN, term(problem.model.mean()), r"\int_{-\infty}^\infty t\,f(t)\,dt")
            problem.add("Mean", f"{text} {NUMERICALLY}", line)
    else:
        means.mttf(problem)


def variance(problem: Problem) -> Term:
    law = _lone(problem)
    if isinstance(law, Count):
        return _of_count(problem, law, 2)
    if law and (life := life_of(law)).variance:
        problem.steps += life.preamble
        text = f"The distribution is {life.description}. Its variance has a formula."
        return problem.add("Variance", text, Line(_VARIANCE, life.variance))
    mean(problem)
    centre, found = named(_MEAN, problem.model.mean()), problem.model.variance()
    if math.isinf(found):
        return problem.add("Variance", "The tail is too heavy for it to be finite.", Line(_VARIANCE, INFINITY))
    square, general = term((centre**2 + found).value), r"\int_0^\infty 2t\,R(t)\,dt"
    text = f"By parts, the mean of the square is an area too. {NUMERICALLY}"
    if _may_be_negative(law):
        text, general = NUMERICALLY, r"\int_{-\infty}^\infty t^2 f(t)\,dt"
    elif not problem.system.is_repairable and (sums := means.exponential_terms(problem.system)):
        text = "By parts, the mean of the square is an area too. That under $2t\\,e^{-at}$ is $2/a^2$."
        square = total(multiple(1 if c > 0 else -1, term(2 * abs(c)) / term(rate) ** 2) for rate, c in sums.items())
    squares = problem.add("The mean square", text, Line(_SQUARE, square, general))
    return problem.add("Variance", "Take the square of the mean from that.", Line(_VARIANCE, squares - centre**2))


def sd(problem: Problem) -> None:
    line = Line(r"\sigma_T", apply("sqrt", variance(problem)))
    problem.add("Standard deviation", "It is the square root of the variance.", line)


def quantile(problem: Problem, share: Decimal) -> None:
    law, found, level = _lone(problem), problem.model.quantile(share), maths(term(share))
    if isinstance(law, Count):
        rows = [[term(k), term(law.built.chance_between(0, k))] for k in range(max(0, int(found) - 3), int(found) + 1)]
        text = f"The count is {described(law.title, law.parameters(Terms()))}. "
        text += f"Add up the chances of its values until they first reach {level}."
        problem.add("The quantile", text, Line("k", term(found)), table=Table(["$k$", r"$P(N \le k)$"], rows))
    elif law and found <= 0:
        life = life_of(law)
        problem.steps += life.preamble
        text = f"The distribution is {life.description}. We want the value at which $F$ reaches {level}."
        formula = life.time_at(named("r", complement(share))) if life.time_at else term(found)
        problem.add("The quantile", text + " A numerical search finds it." * (not life.time_at), Line("x", formula))
    else:
        text = f"When a share {level} have failed, a share {maths(term(complement(share)))} still work."
        problem.add("From failed to working", text)
        lifetimes.reliable_life(problem, complement(share))
