"""Arithmetic on answers: each question is worked in its turn, and then they are put together."""

import itertools
from collections.abc import Callable, Mapping
from decimal import Decimal

from reldsl.evaluator.questions.asking import ask, factor_of
from reldsl.evaluator.questions.sorts import units_of
from reldsl.evaluator.specs.resolver import INFINITY, uses_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import (
    QUESTIONS,
    Request,
    is_about_a_system,
    over_ranges,
    read_request,
    subject_of,
)
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.evaluator.vocabulary.word import question_at
from reldsl.explain.notation import terms, typeset
from reldsl.explain.notation.conversions import Terms, as_term
from reldsl.explain.notation.terms import Named, Symbol, Term, term
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MOST_ROWS, MTTF, Line, Table, maths
from reldsl.explain.topics.lifetimes import LETTERS
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in

Work = Callable[[Problem, Request], None]  # the steps for one question

_MOST_NODES = 400
_LETTERS = LETTERS | {"availability": "A", "unavailability": "U", "mttf": MTTF, "probability": "P", "sd": r"\sigma"}
_SIGNS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}


def code(node: tree.Expression) -> str:
    """Some of the spec, for a sentence."""
    text = " ".join(line.partition("#")[0] for line in node.span.text.splitlines())
    return f"`{' '.join(text.split())}`"


def convert_units(problem: Problem, asked: tree.Expression) -> None:
    """A table of the numbers that are written in another unit than the spec's own, if there are any."""
    evaluation, values = problem.evaluation, problem.values
    if not evaluation.clock.base:
        return
    needed = evaluation.rests_on(asked) - values.given.keys()
    declared = [d.value for name, d in values.names.declarations.items() if name in needed]
    has_system = any(is_about_a_system(x.word) and not subject_of(x) for x in evaluation.questions_behind([asked]))
    rows = {}
    for node in nodes_in([*declared, *values.names.bare * has_system, asked]):
        if not isinstance(node, tree.Measured) or uses_of([node]).questions:
            continue
        if values.is_converted(node) and isinstance(value := values.of(node), Decimal):
            rows[code(node)] = f"{maths(term(value))} {evaluation.clock.unit(node.unit.power)}"
    if rows:
        text = f"Put every time and rate into {evaluation.clock.unit(1)}. A year is 8760 hours, and a month 730."
        problem.add("Units", text, table=Table(["Written", "Converted"], list(rows.items())[:MOST_ROWS]))


class Expressions(Terms):
    """It turns an expression into a term, and writes the steps for what that needs.

    Names in `free` stay as symbols, and so do the questions that rest on them.
    """

    def __init__(self, problem: Problem, work: Work, free: Mapping[str, Term] | None = None) -> None:
        super().__init__()
        self.problem, self.work_question, self.free = problem, work, dict(free or {})
        self.values, self.budget = problem.values, iter(range(_MOST_NODES))
        self.done: dict[str, Term] = {}

    def work(self, asked: tree.Expression) -> None:
        """The whole working for whatever may follow `?`."""
        evaluation, written = self.problem.evaluation, self.values.followed(asked)
        if isinstance(written, tree.Converted):
            self._converted(written)
        elif isinstance(written, tree.List):
            self._list(written)
        elif isinstance(written, tree.Call) and question_at(written):
            self._question(written)
        elif isinstance(answer := ask(evaluation, asked), list):
            self._state("The list", f"{code(asked)} is declared so.", asked, answer)
        else:
            before, result = len(self.problem.steps), self.fold(asked)
            if not isinstance(asked, tree.Name):
                text = "Put these together." if len(self.problem.steps) > before else "Work out the arithmetic."
                self.problem.add("The result", text, Line("", result))
            elif len(self.problem.steps) == before:
                self.problem.add("The result", f"{code(asked)} is known.", Line("", result))

    def _converted(self, converted: tree.Converted) -> None:
        evaluation, (inner, unit, _) = self.problem.evaluation, converted
        self.work(inner)
        size = 1 / Decimal(repr(factor_of(evaluation, converted)))
        one = f"A rate of 1 {unit}" if unit.power < 0 else f"1 {unit.base}" if unit.multiple == 1 else str(unit)
        text = f"{one} is {maths(term(float(size)))} {evaluation.clock.unit(unit.power)}, so divide by that."
        if isinstance(found := ask(evaluation, inner), int | float):
            self.problem.add("In other units", text, Line("", term(found).value / term(float(f"{size:.14g}"))))
        else:
            self._state("In other units", text, converted, ask(evaluation, converted))

    def _list(self, written: tree.List) -> None:
        for item in written.items:
            self.work(item)
        self._state("The list", "Gather the results, in order.", written, ask(self.problem.evaluation, written))

    def _state(self, title: str, text: str, asked: tree.Expression, answer: list[object]) -> None:
        is_short = len(answer) <= MOST_ROWS and all(isinstance(item, int | float) for item in answer)
        units = itertools.cycle(units_of(self.problem.evaluation, asked))
        each = [f"{maths(term(x))} {unit}".rstrip() for x, unit in zip(answer * is_short, units, strict=False)]  # type: ignore[arg-type]
        self.problem.add(title, text, outcome=answer, conclusion=", ".join(each))

    def _question(self, call: tree.Call) -> None:
        """First come the answers that its arguments and its system need."""
        evaluation, entry = self.problem.evaluation, QUESTIONS[call.word]
        for argument, place in zip(call.arguments, entry.places(call), strict=True):
            value = argument.value if isinstance(argument, tree.Named) else argument
            if place not in (OF, "goal", entry.many, *entry.choices):
                for part in tree.children(value) if isinstance(value, tree.List | tree.Comparison) else [value]:
                    self._work_if_asked(part)
        of, request = subject_of(call), read_request(call, self.values)
        for name in self.values.names.order if is_about_a_system(call.word) and self.values.names.answers else ():
            if name in self.values.names.answers and name in evaluation.rests_on(of or evaluation.subject):
                self._work_if_asked(tree.Name(name, call.span))
        if of is None:
            self.work_question(self.problem, request)
        else:
            self.problem.add(f"About {code(of)}", f"In the steps for {code(call)}, the system is {code(of)} alone.")
            self.problem.include(evaluation.about(of), lambda other: self.work_question(other, request))

    def _work_if_asked(self, node: tree.Expression) -> None:
        if self.values.kind(node) is Kind.NUMBER and self.problem.evaluation.questions_behind([node]):
            if isinstance(node, tree.Name | tree.Call) and not isinstance(self.values.of(node), list):
                self.fold(node)
            else:
                self.work(node)

    def is_free(self, node: tree.Expression) -> bool:
        return bool(self.free) and not self.free.keys().isdisjoint(self.problem.evaluation.rests_on(node))

    def fold(self, node: tree.Expression) -> Term:
        if isinstance(node, tree.Measured) and not self.is_free(node) and not uses_of([node]).questions:
            return as_term(self.values.number(node))
        if not (isinstance(node, tree.Call) and question_at(node)):
            return super().fold(self.values.as_arithmetic(node))
        if self.is_free(node):
            return self.in_symbols(node)
        if code(node) not in self.done:
            latex = typeset.latex(self.in_symbols(node)) if QUESTIONS[node.word].many else ""
            self._question(node)
            latex = latex or self._latex(node)
            self.done[code(node)] = Named(
                rf"\left({latex}\right)" if QUESTIONS[node.word].many and node.word != "integral" else latex,
                as_term(self.values.number(node)),
            )
        return self.done[code(node)]

    def name(self, node: tree.Name) -> Term:
        if node.name in self.free:
            return self.free[node.name]
        if node.name not in self.done:
            meaning, letter = self.values.meaning(node), typeset.variable(node.name)
            if not self.values.has(node.name):
                self.done[node.name] = terms.INFINITY if node.name == INFINITY else self.pi
            elif meaning is None or isinstance(meaning, tree.Measured) or tree.is_written_number(meaning):
                self.done[node.name] = Named(letter, as_term(self.values.number(node)))
            else:
                line = Line(letter, self.fold(meaning), is_algebra=self.is_free(meaning))
                self.problem.add(f"The number `{node.name}`", f"The spec defines it as {code(meaning)}.", line)
                self.done[node.name] = Symbol(node.name, letter) if line.is_algebra else line.result
        return self.done[node.name]

    def literal(self, node: tree.Number) -> Term:
        return term(node.value)

    def with_ranges(self, ranges: tuple[tree.Range, ...]) -> "Expressions":
        free = {x.variable.name: Symbol(x.variable.name, typeset.variable(x.variable.name)) for x in ranges}
        inside = Expressions(self.problem, self.work_question, self.free | free)
        inside.budget = self.budget
        return inside

    def in_symbols(self, call: tree.Call) -> Term:
        """A question as a textbook would write it, with nothing worked out."""
        entry = QUESTIONS[call.word]
        if not entry.many:
            latex = self._latex(call)
            return Symbol(latex, latex)
        expression, ranges, _ = over_ranges(None, entry.bind_all(call)[entry.many], "")
        inside = self.with_ranges(ranges)
        whole = inside.fold(expression)
        for place, over in reversed(list(enumerate(ranges))):
            outer = self.with_ranges(ranges[:place]) if place else self
            variable, low, high = inside.free[over.variable.name], outer.fold(over.low), outer.fold(over.high)
            if call.word in ("integral", "average") and not over.is_whole:
                whole = terms.Integral(whole, variable, low, high)  # type: ignore[arg-type]
            else:
                letter, first, last = map(typeset.latex, (variable, low, high))
                sign = rf"\sum_{{{letter}={first}}}^{{{last}}}"
                if call.word not in ("sum", "average"):
                    sign = r"\arg" * call.word.endswith("ize") + rf"\{call.word[:3]}_{{{letter}}}"
                latex = sign + r"\," + typeset.as_a_factor(whole)
                whole = Symbol(latex, latex)
            if call.word == "average":
                whole = term(1) / (high - low + int(over.is_whole)) * whole
        return whole

    def _latex(self, call: tree.Call) -> str:
        entry, of = QUESTIONS[call.word], subject_of(call)
        letter = _LETTERS.get(call.word) or typeset.upright(call.word)
        letter += f"_{{{typeset.upright(of.name)}}}" if isinstance(of, tree.Name) else "'" * bool(of)
        if call.word == "solve":
            return letter
        shown: list[str] = []
        for argument, place in zip(call.arguments, entry.places(call), strict=True):
            value = argument.value if isinstance(argument, tree.Named) else argument
            if place != OF:
                shown.append(
                    (r" \mid " if place == "age" else r",\ ") * bool(shown)
                    + self.as_latex(value, place in entry.choices)
                )
        return letter + f"({''.join(shown)})" * bool(shown)

    def as_latex(self, node: tree.Expression, is_a_word: bool = False) -> str:
        """An argument of a question. Whatever it needs has been worked out, or is not to be."""
        if isinstance(node, tree.Comparison):
            first, *others = map(self.as_latex, node.sides)
            return first + "".join(f" {_SIGNS[sign]} {side}" for sign, side in zip(node.operators, others, strict=True))
        if isinstance(node, tree.Name) and (is_a_word or self.values.kind(node) is not Kind.NUMBER):
            return typeset.variable(node.name)
        if self.is_free(node):
            return typeset.latex(self.fold(node))
        if isinstance(node, tree.Name):
            return typeset.variable(node.name)
        value = self.values.of(node)
        return typeset.number(term(value)) if isinstance(value, Decimal) else r"\cdots"
