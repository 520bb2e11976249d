"""How much each component matters: one part worked in full, and then a table of them all."""

from collections.abc import Iterator

from reldsl.evaluator.questions.answers import IMPORTANCE_MEASURES
from reldsl.explain.notation.terms import Term, TooLong, named, term
from reldsl.explain.problem import FEW_STEPS, Problem
from reldsl.explain.steps import MOST_ROWS, Line, Table, View, counted, givens, maths, names
from reldsl.explain.systems import families
from reldsl.explain.systems.methods import MOST_CASES
from reldsl.explain.systems.tangles import FAILS, WORKS, Tangle, subscript
from reldsl.explain.topics.availability import availability_leaf

_MOST_PARTS = 14
_SYMBOLS = {"birnbaum": "I^B", "structural": "I^S", "criticality": "I^C", "fussell_vesely": "I^{FV}"}


def _family(tangle: Tangle) -> families.Family:
    """The minimal sets on the tangle's side, if they are few enough to work with for every part."""
    if not 0 < len(tangle.parts) <= _MOST_PARTS:
        raise TooLong
    family = tangle.family(tangle.side)
    if families.count_cases(family, MOST_CASES) > MOST_CASES:
        raise TooLong
    return family


def _cases(tangle: Tangle) -> Iterator[tuple[Term, Term]]:
    """For each part, the system's chance when that part does as the tangle's side says, and when it does not."""
    family = _family(tangle)
    for part in range(len(tangle.parts)):
        with_it, without = (families.chance(families.given(family, part, x), tangle.chances) for x in (True, False))
        yield with_it, without


def birnbaum_terms(tangle: Tangle) -> list[Term]:
    return [with_it - without for with_it, without in _cases(tangle)]


def importance(problem: Problem, measure: str = "birnbaum", t: float | None = None) -> None:
    measure = measure.lower()
    symbol = _SYMBOLS.get(measure, rf"\mathrm{{{measure.upper()}}}")
    start = len(problem.steps)
    try:
        tangle = _tangle(problem, measure, t)
        worked = _lines(tangle, measure, symbol)
    except TooLong:
        del problem.steps[start:]
        found = {name: term(value) for name, value in problem.model.importance(measure, t).items()}
        ranked = _ranked(found)[: MOST_ROWS // 2]
        what = f"the computer finds the measure for every part, and the table has the {len(ranked)} that matter most. "
        table = Table(["Part", f"${symbol}$"], [[f"`{name}`", found[name]] for name in ranked])
        why = f"This system has {counted(len(found), 'component')}"
        problem.summarise(
            what + IMPORTANCE_MEASURES[measure], why, table=table, outcome=found, conclusion=_verdict(found)
        )
        return
    found = {label: lines[-1].result for label, lines in worked.items()}
    ranked = _ranked(found)
    first = tangle.parts[tangle.labels.index(ranked[0])]
    text = f"{IMPORTANCE_MEASURES[measure]}\n\nTake `{ranked[0]}`. "
    if measure == "fussell_vesely":
        cuts = [cut for cut in tangle.family(FAILS) if tangle.labels.index(ranked[0]) in cut]
        text += f"$C$ is the chance that one of its minimal cuts has failed: {', '.join(map(tangle.set_text, cuts))}."
    else:
        text += "Work the system out again with its state fixed: $X = 1$ for working, and $X = 0$ for failed."
    problem.add("The measure", text, *worked[ranked[0]], view=View(marked=(first,), t=t))
    headings = [f"${line.name.replace(subscript(ranked[0]), '_i')}$" for line in worked[ranked[0]]]
    rows = [[f"`{label}`", *[line.result for line in worked[label]]] for label in ranked]
    table = Table(["Part $i$", *headings], rows)  # type: ignore[arg-type]
    problem.add(
        "Every part",
        "Do the same for each part, and rank them.",
        table=table,
        outcome=found,
        conclusion=_verdict(found),
    )


def _tangle(problem: Problem, measure: str, t: float | None) -> Tangle:
    """Writes the steps for the system's own chance, where the measure needs it."""
    side = problem.side if measure in ("birnbaum", "structural") else FAILS
    if measure == "structural":
        problem.add("Even chances", "Let every part work with chance $1/2$, so that all states are equally likely.")
        return problem.tangle(lambda _, label: named(side.small_letter + subscript(label), 0.5), side)
    time = None if t is None else named("t", t)
    is_repairable = problem.system.is_repairable
    leaf = availability_leaf(problem, time, side) if is_repairable else problem.leaf_at(time or term(0), side)
    tangle = problem.tangle(leaf, side, most_steps=FEW_STEPS)
    state = "is down" if is_repairable and not side.works else f"{side.verb}s"
    text = f"The chance that each part {state}{f' at {givens([time])}' if time else ''} is {givens(tangle.chances)}. "
    whole = Line(side.letter, families.chance(_family(tangle), tangle.chances))
    problem.add("The system", text + f"From those follows the chance that the system {state}.", whole)
    return tangle


def _lines(tangle: Tangle, measure: str, symbol: str) -> dict[str, list[Line]]:
    side, worked = tangle.side, {}
    cases = list(_cases(tangle))
    whole = named(side.letter, families.chance(tangle.family(side), tangle.chances))
    for part, (label, (with_it, without)) in enumerate(zip(tangle.labels, cases, strict=True)):
        tag = subscript(label)
        high = Line(f"{side.letter}(X{tag} = {int(side is WORKS)})", with_it)
        low = Line(f"{side.letter}(X{tag} = {int(side is FAILS)})", without)
        gap = high.result - low.result
        if measure == "fussell_vesely":
            cut = Line("C" + tag, families.chance([c for c in tangle.family(FAILS) if part in c], tangle.chances))
            worked[label] = [cut, Line(symbol + tag, cut.result / whole)]
            continue
        lines, formula = {
            "criticality": ([high, low], gap * tangle.chances[part] / whole),
            "raw": ([high], high.result / whole),
            "rrw": ([low], whole / low.result),
        }.get(measure, ([high, low], gap))
        worked[label] = [*lines, Line(symbol + tag, formula)]
    return worked


def _ranked(found: dict[str, Term]) -> list[str]:
    return sorted(found, key=lambda name: -float(f"{float(found[name]):.10g}"))


def _verdict(found: dict[str, Term]) -> str:
    ranked = _ranked(found)
    best = [name for name in ranked if f"{float(found[name]):.10g}" == f"{float(found[ranked[0]]):.10g}"]
    return f"{names(best)} {'matters' if len(best) == 1 else 'matter'} most, at {maths(found[best[0]])}" if best else ""
