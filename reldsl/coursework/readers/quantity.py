"""One number of an answer, from its digits or its arithmetic. It is a decimal, so `1 - 1e-20` keeps its digits."""

import re
from collections.abc import Mapping
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple, cast

from reldsl.coursework.readers.formula_reader import check_is_arithmetic
from reldsl.coursework.readers.handwriting import as_arithmetic
from reldsl.coursework.readers.text import code, outside_brackets, read_working, refuse_question
from reldsl.coursework.readers.units import conversion
from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.exact import Exact, Number
from reldsl.language import tree

INFINITY = re.compile(r"\+?(?:\b(?:inf|infinity|infinite|oo)\b|∞)", re.IGNORECASE)
CONSTANTS = {"pi": decimals.PI, "π": decimals.PI, "e": Decimal(1).exp(), "E": Decimal(1).exp()}
QUIET = Context(prec=decimals.DIGITS, traps=[])  # in which what is too large is infinite

# Digits with marks among them; or a bracket, with the function before it if that takes several numbers.
_DIGITS_OR_BRACKET = re.compile(
    r"(?P<digits>(?<![\w.^])[0-9]++(?:[.,'’ _][0-9]++)*+)"
    r"|(?P<opens>(?P<several>(?i:min|max|choose|binom|binomial|comb|ncr|uppergamma|\bC) ?)?[(\[{])|[)\]}]"
)
_IN_THOUSANDS = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[.,'’ _])[0-9]{3}(?:(?P=mark)[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})"
    r"(?:(?!(?P=mark))[.,](?P<fraction>[0-9]+))?"
)
_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]([0-9]+|(?:[0-9]{3} )+[0-9]{1,3})")
_SCALE = re.compile(r"[eE][-+−]?[0-9]| ?%| ?[*×·⋅x] ?10[\^⁻⁰¹²³⁴-⁹]")
_POWER_OF_TEN = re.compile(r"([0-9.]+) ?[*×·⋅xX] ?10(?:\^|\*\*)?(\([-−–+]?[0-9]{1,3}\)|[-−–+]?[0-9]{1,3}|[⁻⁰¹²³⁴-⁹]+)")
_A_LIST = "This is a list, and one number is needed. Write decimals with a point."


class Doubt(SpecError):
    """An answer that earns nothing as it stands, and that a person should look at."""

    def __init__(self, message: str, doubt: str = "", mistake: str = "") -> None:
        super().__init__(message)
        self.doubt = doubt  # in words that follow "the answer"
        self.mistake = mistake  # its label, if the answer could be read


class Quantity(NamedTuple):
    value: Decimal
    is_literal: bool  # written out in digits, so that its last digit says how it was rounded
    unit: str = ""  # or noun, as it was written
    is_percentage: bool = False  # and then the value is already divided by 100
    is_ratio: bool = False  # it ends in a division, so that the unit of `3/12700 h` may belong to the divisor
    bound: str = ""  # the sign in `n >= 6`, or the one that `at least 6` stands for
    label: str = ""  # what the answer calls it
    has_others: bool = False  # whether other numbers in the answer were passed over
    doubt: str = ""

    def __str__(self) -> str:
        is_short = self.is_literal and len(self.value.as_tuple().digits) <= 25 and abs(self.value.adjusted()) < 12
        number = f"{self.value:f}" if is_short else decimals.shown(self.value)
        return f"{number} {code(self.unit)[1:-1]}".strip()

    def times(self, factor: Fraction) -> "Quantity":
        if factor == 1 or not self.value.is_finite():
            return self
        with localcontext(QUIET):
            size = (Decimal(factor.numerator) / factor.denominator).normalize()
            is_power_of_ten = size.as_tuple().digits == (1,)
            value = self.value * size if is_power_of_ten else self.value * factor.numerator / factor.denominator
        return self._replace(value=value, is_literal=self.is_literal and is_power_of_ten)

    def factor_to(self, unit: str, is_count: bool = False) -> Fraction | None:
        """What converts it into another unit, if anything does."""
        factor = conversion(self.unit, unit, is_count)
        return conversion(f"per {self.unit}", unit) if factor is None and self.is_ratio else factor


def read_arithmetic(text: str, named: Mapping[str, Decimal]) -> Quantity:
    """`named` has the numbers that the student's own working declares."""
    if INFINITY.fullmatch(text):
        return Quantity(Decimal("Infinity"), False)
    text = _with_plain_digits(text)
    if "," in outside_brackets(text):
        raise SpecError(_A_LIST)
    if re.search(r"(?<![\w.])[0-9.]++%? [0-9.]", outside_brackets(text)):
        raise several_numbers()
    if fallen := re.fullmatch(r"([0-9]\.[0-9]+) ?[×x] ?10[-−–]([0-9]{1,2})", text):
        raise Doubt(f"If this is a power of ten, write it as `{fallen[1]}e-{fallen[2]}`.", "could mean two things")
    _, expression = read_working(as_arithmetic(text, named))
    while isinstance(expression, tree.List) and len(expression.items) == 1:
        expression = expression.items[0]
    if isinstance(expression, tree.List):
        raise SpecError(_A_LIST)
    value, is_literal = value_of(expression, named), isinstance(expression, tree.Number)
    if (scientific := _POWER_OF_TEN.fullmatch(text)) and re.search(r"[\^⁰¹²³⁴-⁹]|\*\*", text):
        digits = len(Decimal(scientific[1]).as_tuple().digits)
        value, is_literal = Decimal(f"{value:.{digits - 1}e}"), True
    is_ratio = isinstance(expression, tree.Product) and expression.factors[-1][0] == "/"
    return Quantity(value, is_literal, is_percentage=text.rstrip(") ").endswith("%"), is_ratio=is_ratio)


def value_of(node: tree.Expression, named: Mapping[str, Decimal]) -> Decimal:
    return cast(Decimal, _Numbers(named).fold(node))


def several_numbers() -> Doubt:
    return Doubt(
        "It holds more than one result, and one number is needed. Give that alone, and turn the rest into a comment "
        "with `#`.",
        "gives more than one result",
    )


def _with_plain_digits(text: str) -> str:
    """With no thousands marks, and a point for each decimal comma. In `max(1,2)` the comma stays."""
    holds_several = [False]

    def plain(found: re.Match[str]) -> str:
        if found["digits"] and not (holds_several[-1] and "," in found[0]):
            return _without_marks(found[0], is_scaled=bool(_SCALE.match(text, found.end())))
        if found["opens"]:
            holds_several.append(bool(found["several"]))
        elif not found["digits"] and len(holds_several) > 1:
            holds_several.pop()
        return found[0]

    return _DIGITS_OR_BRACKET.sub(plain, text)


def _without_marks(digits: str, is_scaled: bool) -> str:
    """No one writes thousands before a `%` or a power of ten, and so those numbers are `is_scaled`."""
    grouped, decimal = _IN_THOUSANDS.fullmatch(digits), _WITH_DECIMALS.fullmatch(digits)
    if grouped and decimal and "," in digits and not is_scaled:
        raise Doubt(
            f"This comma could be a decimal comma or a thousands mark. Write `{digits.replace(',', '')}` or "
            f"`{digits.replace(',', '.')}`, whichever you mean.",
            "has a comma that could mark decimals or thousands",
        )
    if decimal:
        return f"{decimal[1]}.{decimal[2].replace(' ', '')}"
    if grouped:
        return re.sub(r"\D", "", grouped["whole"]) + (f".{grouped['fraction']}" if grouped["fraction"] else "")
    return digits


class _Numbers(Exact):
    def __init__(self, named: Mapping[str, Decimal]) -> None:
        self.named = {**CONSTANTS, **named}

    def name(self, node: tree.Name) -> Decimal:
        if node.name in self.named:
            return self.named[node.name]
        refuse_question(node.name)
        raise SpecError(f"{code(node.name)} has no value in an answer. Write a number, or arithmetic on numbers.")

    def combine(self, node: tree.Expression) -> Number:
        check_is_arithmetic(node)
        return super().combine(node)
