"""The spec's own unit of time, the factors that convert into it, and the check that a unit is where it belongs."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from reldsl.errors import Span, SpecError
from reldsl.evaluator.arithmetic.decimals import EXACT
from reldsl.language import tree
from reldsl.language.mistakes import two_readings
from reldsl.language.units import SECONDS, SPELLINGS, Unit

Meaning = Callable[[tree.Name], tree.Expression | None]  # what a name is declared as


class Clock(NamedTuple):
    """`base` is a unit that others can be converted into. A `label`, such as cycles, is not."""

    base: str = ""
    label: str = ""

    def ratio(self, unit: Unit, span: Span) -> tuple[Decimal, Decimal]:
        """One of a unit in the spec's own, as a numerator and a denominator."""
        if self.label:
            raise SpecError(
                f"Time here is in {self.label}, and {unit.base}s cannot be converted into those. "
                f"Write the number alone, or change the line to `time in {unit.base}s`.",
                span,
            )
        if not self.base:
            raise SpecError(
                "This has a unit, but the spec does not say which unit its own numbers are in. "
                "Add a line that does, such as `time in hours`.",
                span,
            )
        theirs, own = EXACT.multiply(unit.multiple, SECONDS[unit.base]), Decimal(SECONDS[self.base])
        return (theirs, own) if unit.power > 0 else (own, theirs)

    def unit(self, power: int | None) -> str:
        """The unit in words of a time, a rate or a variance, or nothing."""
        many = self.label or (self.base and f"{self.base}s")
        one = self.base or (many.removesuffix("s") if len(many) > 3 else many)
        return {1: many, -1: f"per {one}", 2: f"{many}²"}.get(power or 0, "") if many else ""


def clock_of(lines: Sequence[tree.TimeUnit], used: Sequence[tree.Measured]) -> Clock:
    """From the line `time in ...`, or else from the one unit that the declarations and the system use."""
    if lines[1:]:
        raise SpecError(f"The unit of time is already set, on line {lines[0].span.line}. Remove one.", lines[1].span)
    if lines:
        base = SPELLINGS.get(lines[0].word.lower(), "")
        return Clock(base, "" if base else lines[0].word)
    if not used:
        return Clock()
    first, *others = sorted(used, key=lambda node: node.span.start)
    for other in others:
        if other.unit.base != first.unit.base:
            raise SpecError(
                f"This spec uses both {first.unit.base}s and {other.unit.base}s, so the unit of its answers is in "
                f"doubt. Add the line `time in {first.unit.base}s` or `time in {other.unit.base}s`.",
                other.span,
            )
    return Clock(first.unit.base)


def check_unit(expression: tree.Expression, power: int, what: str, meaning: Meaning) -> None:
    """Refuse a number that is written with a unit of another sort than the `power` of time that is wanted."""
    written = _declared(expression, meaning)
    if isinstance(written, tree.List):
        for item in written.items:
            check_unit(item, power, what, meaning)
        return
    match written:
        case tree.Product([*_, (_, tree.Name() as above), ("/", tree.Measured() as below)]):
            is_bare = not below.span.text.endswith(")") and isinstance(_declared(above, meaning), tree.Number)
            if is_bare and power == below.unit.power and len(written.factors) == 2:
                raise two_readings(above, below)
    found = _written_power(written, meaning)
    if found is None or found == power:
        return
    text = " ".join(written.span.text.split())
    sorts = {1: "a time", -1: "a rate", 0: "a plain number"}
    problem = f"{what} must be {sorts.get(power, 'a rate for each unit of time')}, but `{text}` is "
    problem += sorts.get(found, "not")
    if power == 0 or found == 0:
        cure = "Leave out the unit." + " A failure rate goes in `exponential(rate=...)`." * (found == -1)
        cure += " A mean life goes in `exponential(mean=...)`." * (found == 1)
    elif power == -found:
        cure = f"For its reciprocal, write `1/({text})`."
        if what in ("`rate`", "`mean`", "`scale`"):
            cure = f"If it is the {'mean life' if found > 0 else 'rate'}, write `{'mean' if found > 0 else 'rate'}="
            cure += f"{text}`, or `1/({text})` here."
        if found > 0 and isinstance(written, tree.Measured) and written.unit.multiple == 1:
            cure += f" A rate is written as in `{written.amount.span.text} per {written.unit.base}`."
    else:
        cure = "Write the number alone, in the spec's own unit."
    raise SpecError(f"{problem}. {cure}", expression.span)


def _declared(node: tree.Expression, meaning: Meaning) -> tree.Expression:
    while isinstance(node, tree.Name) and (value := meaning(node)):
        node = value
    return node


def _written_power(node: tree.Expression, meaning: Meaning) -> int | None:
    """That of a number with its unit. Other arithmetic has none: a bare number in it may be a time, or a rate."""
    match node:
        case tree.Measured(amount, unit):
            return unit.power + (_written_power(_declared(amount, meaning), lambda _: None) or 0)
        case tree.Product([(_, tree.Number()), ("*", tree.Measured(tree.Power()) as last)]):
            return last.unit.power
        case tree.Product([(_, tree.Number(1)), ("/", tree.Measured() as last)]):
            return -last.unit.power
    return None
