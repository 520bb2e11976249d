"""What an answer is of, as far as its text shows: a time, a rate, a chance or a count.

A bare number may be a time, a price or a factor, so a product that holds one has no known unit.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from reldsl.errors import SpecError
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.wording import bound_in
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.parameters import Numerical
from reldsl.evaluator.vocabulary.question import (
    CHANCE,
    COUNT,
    MOMENTS,
    PURE,
    UNKNOWN,
    Sort,
    over_ranges,
    subject_of,
)
from reldsl.evaluator.vocabulary.word import LAWS, question_at, word_at
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in
from reldsl.limits import deep_recursion

_POWERS_OF_PARAMETERS = {"shape": 0, "sigma": 0, "rate": -1, "scale": 1, "mean": 1, "median": 1, "sd": 1}


def sorts_of(evaluation: Evaluation, asked: tree.Expression) -> list[Sort]:
    """One for each item of a list that is written out, or of an optimum in several ranges. Otherwise just one."""
    with deep_recursion():
        return _Sorts(evaluation, asked).each(asked)


def sort_of(evaluation: Evaluation, asked: tree.Expression) -> Sort:
    return _common(sorts_of(evaluation, asked))


def units_of(evaluation: Evaluation, asked: tree.Expression) -> list[str]:
    """The same as words, which are empty where there is no unit or none is known."""
    if isinstance(asked, tree.Converted):
        return [str(asked.unit)]
    if not any(evaluation.clock):
        return [""]
    return [evaluation.clock.unit(sort.power) for sort in sorts_of(evaluation, asked)] or [""]


def unit_of(evaluation: Evaluation, asked: tree.Expression) -> str:
    first, *others = set(units_of(evaluation, asked))
    return "" if others else first


def unit_of_name(evaluation: Evaluation, name: tree.Name, within: Sequence[tree.Expression] = ()) -> str:
    """That of a number of the spec, or of one that has a range `within` some questions."""
    with deep_recursion():
        return evaluation.clock.unit(_Sorts(evaluation, *within).of(name).power) if any(evaluation.clock) else ""


def _common(sorts: Sequence[Sort]) -> Sort:
    first, *others = set(sorts) or [UNKNOWN]
    return UNKNOWN if others else first


class _Sorts:
    def __init__(self, evaluation: Evaluation, *asked: tree.Expression) -> None:
        self.evaluation, self.asked = evaluation, asked
        self.named: dict[str, Sort] = {}

    @cached_property
    def _nodes(self) -> list[tree.Expression]:
        return nodes_in([*self.evaluation.names.expressions, *self.evaluation.questions, *self.asked])

    @cached_property
    def _has_loads(self) -> bool:
        """If so, a distribution may be of a stress, and not of a time."""
        words = {word.name for word in map(word_at, self._nodes) if word}
        return any(LAWS[word].draws is not Law.draws for word in words & LAWS.keys())

    @cached_property
    def _by_use(self) -> dict[str, set[int]]:
        """For each name, the powers of time that belong where it stands alone."""
        powers = defaultdict(set)
        for node in self._nodes:
            entry = question_at(node) or (not self._has_loads and word_at(node))
            if entry and isinstance(node, tree.Call):
                for argument, place in zip(node.arguments, entry.places(node), strict=True):
                    value, reader = getattr(argument, "value", argument), entry.parameters.get(place)
                    if isinstance(value, tree.Name) and isinstance(reader, Numerical) and reader.power is not None:
                        powers[value.name].add(reader.power)
            elif isinstance(node, tree.Range):
                powers[node.variable.name] |= {end.unit.power for end in node[1:3] if isinstance(end, tree.Measured)}
        return powers

    def each(self, node: tree.Expression) -> list[Sort]:
        if isinstance(node, tree.Name):
            node = self.evaluation.values.followed(node)
        match node:
            case tree.List(items):
                return [_common(self.each(item)) for item in items]
            case tree.Call("minimize" | "maximize"):
                ranges = [argument for argument in node.arguments if isinstance(argument, tree.Range)]
                return [COUNT if each.is_whole else Sort(self.of(each.variable).power) for each in ranges]
        return [self.of(node)]

    def of(self, node: tree.Expression) -> Sort:
        match node:
            case tree.Name():
                return self._name(node)
            case tree.Measured(amount, unit):
                power = self.of(amount).power
                is_written = all(not isinstance(x, tree.Name | tree.Call | tree.Measured) for x in nodes_in([amount]))
                return Sort(unit.power) if is_written else Sort(None if power is None else power + unit.power)
            case tree.Converted():
                return UNKNOWN
            case tree.Sum([("+", tree.Number(1)), ("-", other)]) if self.of(other).is_chance:
                return CHANCE
            case tree.Sum():
                return self._alike(tree.children(node))
            case tree.Product(factors):
                return self._product([(sign, x, self.of(x)) for sign, x in factors])
            case tree.Power(base, exponent):
                sort = self.of(base)
                if sort.power and isinstance(exponent, tree.Number) and exponent.is_written_whole:
                    return Sort(sort.power * int(exponent.value))
                is_root = isinstance(exponent, tree.Sum) or sort.power != 0
                return UNKNOWN if is_root else sort._replace(is_count=False)
            case tree.Call() if question_at(node):
                return self._question(node)
            case tree.Call("floor" | "ceil"):
                return Sort(self._alike(node.arguments).power, is_count=True)
            case tree.Call("min" | "max" | "abs"):
                return self._alike(node.arguments)
            case tree.Call("sqrt", [inner]):
                power = self.of(inner).power
                return UNKNOWN if power is None or power % 2 else Sort(power // 2)
            case tree.Call("arrhenius"):
                return PURE
        return UNKNOWN

    def _name(self, node: tree.Name) -> Sort:
        if node.name not in self.named:
            declaration = self.evaluation.names.declarations.get(node.name)
            self.named[node.name] = UNKNOWN  # in case its own value has a range for it
            sort = self.of(declaration.value) if declaration else UNKNOWN
            if sort.power is None and len(powers := self._by_use[node.name]) == 1:
                sort = sort._replace(power=min(powers))
            is_given = node.name in self.evaluation.values.given
            self.named[node.name] = sort._replace(is_count=False) if is_given else sort
        return self.named[node.name]

    def _alike(self, nodes: Sequence[tree.Expression]) -> Sort:
        """Terms that are added or compared have one unit, which a bare number among them shares."""
        sorts = [self.of(node) for node in nodes]
        pairs = zip(nodes, sorts, strict=True)
        powers = {
            sort.power for x, sort in pairs if sort.power is not None or not isinstance(x, tree.Number | tree.Name)
        }
        return Sort(powers.pop() if len(powers) == 1 else None, is_count=_are_counts(nodes, sorts))

    def _product(self, factors: list[tuple[str, tree.Expression, Sort]]) -> Sort:
        _, nodes, sorts = zip(*factors, strict=True)
        only_multiplies = all(sign == "*" for sign, _, _ in factors)
        if only_multiplies and all(sort.is_chance for sort in sorts):
            return CHANCE
        power: int | None = 0
        for (sign, node, sort), after in zip(factors, [*nodes[1:], None], strict=True):
            # The 1 of `1/mttf` and the 2 of `2*10^4 h` are plain numbers.
            is_plain = isinstance(node, tree.Number) and (
                node.value == 1 or (isinstance(after, tree.Measured) and isinstance(after.amount, tree.Power))
            )
            own = 0 if is_plain else sort.power
            power = None if power is None or own is None else power + (own if sign == "*" else -own)
        return Sort(power, is_count=only_multiplies and _are_counts(nodes, sorts))

    def _question(self, call: tree.Call) -> Sort:
        entry = question_at(call)
        assert entry
        if call.word in MOMENTS:
            subject = subject_of(call) or next(iter(self.evaluation.candidates), None)
            kind = subject and self.evaluation.values.kind(subject)
            if kind is Kind.COUNT:
                return COUNT if call.word in ("median", "quantile") else PURE
            return UNKNOWN if kind is Kind.DISTRIBUTION and self._has_loads else entry.sort
        if call.word == "estimate":
            parameter = entry.bind_all(call)["parameter"].span.text.lower()
            return UNKNOWN if self._has_loads else Sort(_POWERS_OF_PARAMETERS.get(parameter))
        if call.word == "solve":
            is_least = any(isinstance(a, tree.Comparison) and a.operators != ("==",) for a in nodes_in(call.arguments))
            return Sort(self._alike([tree.Name(name, call.span) for name in bound_in(call)]).power, is_count=is_least)
        if call.word in ("minimize", "maximize"):
            return _common(self.each(call))
        if call.word in ("lower", "upper"):
            return _common([self.of(argument) for argument in call.arguments])
        if not entry.many:
            return entry.sort
        try:
            expression, ranges, _ = over_ranges(None, entry.bind_all(call)[entry.many], "")
        except SpecError:
            return UNKNOWN  # Asking it will say what is wrong.
        sort = self.of(expression)
        if call.word == "integral":
            powers = [sort.power, *[self.of(each.variable).power for each in ranges]]
            return UNKNOWN if None in powers else Sort(sum(filter(None, powers)))
        if call.word == "sum":
            return sort._replace(is_chance=False)
        return sort._replace(is_count=False) if call.word == "average" else sort


def _are_counts(nodes: Sequence[tree.Expression], sorts: Sequence[Sort]) -> bool:
    """Whether they are counts and whole numbers in digits, with at least one count."""
    others = [node for node, sort in zip(nodes, sorts, strict=True) if not sort.is_count]
    return len(others) < len(nodes) and all(isinstance(x, tree.Number) and x.is_written_whole for x in others)
