"""The chance that a declared count or distribution meets a comparison."""

import math
from collections.abc import Callable

from reldsl.evaluator.vocabulary.law import Law
from reldsl.evaluator.words.counts import Binomial, Count
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import Terms
from reldsl.explain.notation.terms import Term, TooLong, named, term, total
from reldsl.explain.parts.lives import described, life_of
from reldsl.explain.parts.loads import Quantity, chance_below
from reldsl.explain.problem import Problem
from reldsl.explain.steps import Line, shown
from reldsl.language import tree

_SIGNS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_MOST_TERMS = 400
_MOST_TERMS_SHOWN = 12


def probability(problem: Problem, event: tree.Comparison) -> None:
    sides = [problem.values.of(side) for side in event.sides]
    letters = [
        (typeset.variable(side.name) if isinstance(side, tree.Name) else "XYZ"[i])
        if isinstance(value, Law)
        else shown(term(value))  # type: ignore[arg-type]
        for i, (side, value) in enumerate(zip(event.sides, sides, strict=True))
    ]
    chain = "".join(f" {_SIGNS[sign]} {letter}" for sign, letter in zip(event.operators, letters[1:], strict=True))
    name = f"P({letters[0]}{chain})"
    random = [(letter, value) for letter, value in zip(letters, sides, strict=True) if isinstance(value, Law)]
    if len(random) == 2:
        return _between_two(problem, name, random, event.operators[0])
    ((letter, law),) = random
    limits = sorted(float(value) for value in sides if not isinstance(value, Law))  # type: ignore[arg-type]

    def holds(x: float) -> bool:
        numbers = [x if isinstance(value, Law) else float(value) for value in sides]  # type: ignore[arg-type]
        return all(
            tree.COMPARISONS[sign](a, b) for sign, a, b in zip(event.operators, numbers, numbers[1:], strict=False)
        )

    if isinstance(law, Count):
        return _of_count(problem, name, letter, law, limits, holds)
    life = life_of(law)
    problem.steps += life.preamble
    tails = {x: Line(f"P({letter} > {shown(term(x))})", life.R(named("x", x))) for x in limits}
    problem.add(
        "The tail", f"${letter}$ is {life.description}. Find its chance of exceeding each limit $x$.", *tails.values()
    )
    ends, above = [-math.inf, *tails, math.inf], [term(1), *[line.result for line in tails.values()], term(0)]
    stretches = [above[i] - above[i + 1] for i in range(len(ends) - 1) if holds(math.nextafter(ends[i], math.inf))]
    problem.add(
        "The chance",
        "No single value has any chance, so only the stretch that is wanted counts.",
        Line(name, total(stretches)),
    )
    return None


def _between_two(problem: Problem, name: str, random: list[tuple[str, Law]], sign: str) -> None:
    left, right = (Quantity.of(law, letter) for letter, law in random)
    x, y = (left, right) if sign in ("<", ">=") else (right, left)
    text, lines = chance_below(f"P({x.letter} < {y.letter})", x, y)
    below = problem.add("One against the other", f"{left.description}, and {right.description}. {text}", *lines)
    if "=" in sign:
        problem.add("The complement", "We want the opposite event.", Line(name, 1 - below))


def _of_count(
    problem: Problem, name: str, letter: str, law: Count, limits: list[float], holds: Callable[[float], bool]
) -> None:
    words = described(law.title, law.parameters(Terms()))
    top = law.built.n if isinstance(law, Binomial) else math.inf
    last = int(min(top, max(limits[-1], 0) + 1))
    if last > 10**6:
        raise TooLong
    inside, outside = ([k for k in range(last + 1) if holds(k) == wanted] for wanted in (True, False))
    if top < math.inf and top - last <= _MOST_TERMS_SHOWN:
        (inside if holds(last + 1) else outside).extend(range(last + 1, int(top) + 1))
        is_reversed = len(outside) < len(inside)
    else:
        is_reversed = holds(last + 1)
    counts = outside if is_reversed else inside
    if len(counts) > _MOST_TERMS:
        raise TooLong
    lines = [Line(f"P({letter} = {k})", law.mass(Terms(), k, term(0))) for k in counts]
    text = f"${letter}$ is {words}. Find the chance of each value that is {'not ' * is_reversed}wanted."
    if is_long := len(lines) > _MOST_TERMS_SHOWN:
        text += f" There are {len(lines)} such values, and only the first are shown."
    problem.add("Each value", text, *lines[: 3 if is_long else None], is_summary=is_long)
    if len(lines) != 1 or is_reversed or lines[0].name != name:
        summed: Term = total(line.result for line in lines)
        summed = named(rf"\sum P({letter} = k)", summed) if len(lines) > 4 else summed
        text = "Add them, and take the sum from 1." if is_reversed else "No two can happen together, so add them."
        problem.add("The chance", text, Line(name, 1 - summed if is_reversed else summed))
