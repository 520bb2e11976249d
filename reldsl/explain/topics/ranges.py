"""Integrals, sums and optima: the formula, the curve or the table, and the working at the best point."""

import numpy as np

from reldsl.evaluator.questions import optima
from reldsl.evaluator.questions.budget import budget
from reldsl.evaluator.questions.sorts import unit_of, unit_of_name
from reldsl.evaluator.questions.sweep import CURVES, Sweep
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.vocabulary.question import OPTIMA, Ranged, Request, subject_of
from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import named, term
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MOST_ROWS, NUMERICALLY, Chart, Line, Table, counted, maths, shown
from reldsl.explain.topics.expressions import Expressions, Work, code
from reldsl.explain.topics.lifetimes import curve
from reldsl.language import tree
from reldsl.prose import in_words

_POINTS = 121
_LONGEST_LABEL = 34


def total(work: Work, word: str, problem: Problem, ranged: Ranged) -> None:
    evaluation, (expression, ranges, _) = problem.evaluation, ranged
    found = evaluation.answer(Request(word, {"ranged": ranged}, expression.span))
    _curves_needed(problem, ranged)
    formula = Expressions(problem, work).in_symbols(tree.Call(word, (expression, *ranges), expression.span))
    line, over = Line("", formula, found=found), ranges[0]
    text = {
        "integral": f"This is the area under {code(expression)}.",
        "average": f"The average is the {'sum' if over.is_whole else 'area'} divided by the length of the range.",
        "sum": "Work out each term, and add them.",
    }[word]
    if not over.is_whole:
        problem.add(f"The {word}", f"{text} {NUMERICALLY}", line, view=chart_of(evaluation, word, ranged))
        return
    with budget():
        sweep = Sweep(evaluation)
        for each in ranges:
            low, high = sweep.ends(each)
            sweep = sweep.over(each.variable.name, low, np.minimum(high, low + MOST_ROWS))[0]
            sweep = sweep.rows(np.arange(min(sweep.size, MOST_ROWS + 1)))
        is_long = sweep.size > MOST_ROWS
        table = _table(sweep.rows(np.arange(6 if is_long else sweep.size)), [expression])
    problem.add(f"The {word}", text + " The table is only the start." * is_long, line, table=table, is_summary=is_long)


def optimum(work: Work, word: str, problem: Problem, ranged: Ranged) -> None:
    evaluation, (expression, ranges, constraints) = problem.evaluation, ranged
    found, best = _search(evaluation, word, ranged), "least" if word.startswith("min") else "greatest"
    writer = Expressions(problem, work).with_ranges(ranges)
    formula = writer.fold(expression)
    conditions = [f"${writer.as_latex(constraint)}$" for constraint in constraints]
    text = f"We want the {best} value of {code(expression)}, with {in_words([code(over) for over in ranges])}."
    text += f" A point is allowed only if {in_words(conditions)}." * bool(conditions)
    is_stated = isinstance(expression, tree.Name | tree.Call)
    problem.add("The aim", text, *[Line("", formula, is_algebra=True)] * (not is_stated))
    if any(over.is_whole for over in ranges):
        text = f"Try {'each of the ' + counted(found.tried, 'candidate')}."
        text += f" The constraints leave {found.allowed:,}." * bool(constraints)
        text += (
            f" These are the best {found.best.size}, in order."
            if found.allowed > found.best.size
            else " Here they are, best first."
        )
        sides = [side for each in constraints for side in each.sides if found.best.varying(side)]
        with budget():
            problem.add("The candidates", text, table=_table(found.best, [expression, *sides]))
    if found.curve:
        text = f"Work it out along the interval, and then close in on each {'dip' if best == 'least' else 'peak'}."
        text += "".join(f" {warning.message}" for warning in found.warnings)
        problem.add("The curve", text, view=chart_of(evaluation, word, ranged))
    where = [
        named(typeset.variable(name), float(found.best.points[name][0])) for name, *_ in (x.variable for x in ranges)
    ]
    units = [unit_of_name(evaluation, over.variable, [expression, over]) for over in ranges]
    place = in_words([f"${x.latex} = {shown(x)}$ {unit}".rstrip() for x, unit in zip(where, units, strict=True)])
    trial = found.best.trial(0)
    if evaluation.questions_behind([expression]) or not isinstance(expression, tree.Name) or len(ranges) == 1:
        problem.add("The best point", f"That gives {place}. The steps that follow work out the value there.")
        problem.include(trial, lambda other: Expressions(other, work).work(expression))
    value = term(trial.values.known_number(expression))
    text = f"The {best} value is {maths(value)}, at {place}."
    if word.endswith("mum"):
        problem.add(f"The {word}", text, outcome=value, conclusion=maths(value))
    else:
        conclusion = place if len(where) > 1 else f"${where[0].latex} = {shown(where[0])}$"
        problem.add("The optimum", text, outcome=where if len(where) > 1 else where[0], conclusion=conclusion)


def chart_of(evaluation: Evaluation, word: str, ranged: Ranged) -> Chart | None:
    """Along the interval, or else the first range. For an optimum, the other names are at their best."""
    expression, ranges, constraints = ranged
    over = next((each for each in ranges if not each.is_whole), ranges[0])
    name, units = (
        over.variable.name,
        (unit_of_name(evaluation, over.variable, [expression, over]), unit_of(evaluation, expression)),
    )
    texts = name, code(expression).strip("`")
    texts = name, texts[1] if len(texts[1]) <= _LONGEST_LABEL else "value"
    x_label, y_label = [f"{text} ({unit})" if unit else text for text, unit in zip(texts, units, strict=True)]
    with budget():
        if word not in OPTIMA:
            start, best = Sweep(evaluation), None
            if ranges[1:]:
                return None
        else:
            found = _search(evaluation, word, ranged)
            start = found.best.rows(np.arange(1))
            best = float(start.points[name][0]), float(start.of(expression)[0])
            if not np.isfinite(best[1]) or (found.curve and len(found.curve[0]) < 2):
                return None
            if found.curve:
                return Chart(found.curve[0], found.curve[1], x_label, y_label, best, found.curve[2])
        (low,), (high,) = start.ends(over)
        if not np.isfinite(high - low) or low >= high:
            return None
        x = np.linspace(low, high, _POINTS)
        x = np.unique(np.round(x)) if over.is_whole else x
        sweep = start.rows(np.zeros(len(x), dtype=np.intp), {name: x})
        return Chart(x, sweep.of(expression), x_label, y_label, best, optima.allowed(sweep, constraints), over.is_whole)


def _search(evaluation: Evaluation, word: str, ranged: Ranged) -> optima.Optimum:
    return optima.search(evaluation, ranged, 1 if word.startswith("min") else -1)


def _table(sweep: Sweep, columns: list[tree.Expression]) -> Table:
    found = {f"${typeset.variable(name)}$": values for name, values in sweep.points.items()}
    found |= {code(x): sweep.of(x) for x in columns if not (isinstance(x, tree.Name) and x.name in sweep.points)}
    return Table(list(found), [[term(x) for x in row] for row in np.transpose(list(found.values())).tolist()])


def _curves_needed(problem: Problem, ranged: Ranged) -> None:
    """R(t) of each system that the expression follows over time, where the ranges leave that system as it is."""
    evaluation, names = problem.evaluation, {over.variable.name for over in ranged.ranges}
    calls = [x for x in evaluation.questions_behind([ranged.expression]) if x.word in CURVES and "avail" not in x.word]
    for of in {code(of) if (of := subject_of(call)) else "": of for call in calls}.values():
        about = evaluation.about(of) if of else evaluation
        if names.isdisjoint(evaluation.rests_on(about.subject)) and about.system.is_timed:
            if of:
                problem.add(f"About {code(of)}", f"In the next steps, the system is {code(of)} alone.")
            problem.include(about, curve)
