"""Terms as LaTeX, in pieces between which a line may be broken."""

import re
from functools import lru_cache

from reldsl.evaluator.arithmetic.functions import FUNCTIONS
from reldsl.explain import numbers
from reldsl.explain.notation import terms
from reldsl.explain.notation.terms import Term

LINE_WIDTH = 76  # in characters, which fits a page 850 pixels wide
MOST_OPERANDS = 32
_WIDEST_UNBROKEN = 44
_WIDEST_PUT_IN = 150
_WIDEST_PRODUCT = 58
_LONGEST_NAME = 24
_GIVEN_DIGITS, _WORKED_DIGITS = 8, 5
_BESIDE = r"\,"
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega"
_LETTERS = {name: rf"\{name}" for name in _GREEK.split()} | {"lam": r"\lambda"}

# How tightly a piece of LaTeX holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
Pieces = list[str]


def upright(name: str) -> str:
    """The name of a component or a subsystem. A long one keeps its two ends."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}"
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


def variable(name: str) -> str:
    """The name of a number: `lam` is λ, and `m1` has a subscript."""
    parts = re.fullmatch(r"([^\W\d_]+)_?([0-9]{0,6})", name)
    if not parts or (len(parts[1]) > 1 and parts[1] not in _LETTERS):
        return upright(name)
    return _LETTERS.get(parts[1], parts[1]) + (f"_{{{parts[2]}}}" if parts[2] else "")


def number(term: Term) -> str:
    """Every digit of a short decimal, and about four of any other. What is all but 1 says by how much it misses."""
    if 1e-320 < 1 - term.value < 1e-9:
        return f"1 - {numbers.latex(float(1 - term.value))}"
    value = float(term) + 0.0
    short = f"{value:.{_GIVEN_DIGITS if isinstance(terms.meaning_of(term), terms.Number) else _WORKED_DIGITS}g}"
    is_exact = "e" not in short and abs(float(short) - value) <= 1e-15 * abs(value)
    return short if is_exact else numbers.latex(value)


def width(latex: str) -> float:
    """Roughly how many digits wide this will be."""
    stacked = r"\\(?:frac|binom)\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
    latex = re.sub(stacked, lambda both: "x" + max(both[1], both[2], key=len), latex)
    latex = re.sub(r"\\(mathrm|text|left|right|[bB]ig[lr]?)\b|\\,|[{}^_ ]", "", latex.replace(r"\times", "+"))
    latex = re.sub(r"\\[a-zA-Z]+", "X", latex)
    return len(latex) + 1.5 * len(re.findall("[-+=]", latex)) + 0.4 * len(re.findall("[A-Z]", latex))


def pieces(term: Term, *, put_in: bool) -> Pieces:
    """The formula, or with `put_in` the same with each named quantity's value in its place."""
    return _Setter(put_in).set(term)[0]


def latex(term: Term, *, put_in: bool = False) -> str:
    return "".join(pieces(term, put_in=put_in))


def as_a_factor(term: Term) -> str:
    """The same, in brackets if it is a sum."""
    return "".join(_Setter(False).operand(term, _PRODUCT))


def result(term: Term) -> Pieces:
    """The value of a term, or its formula if it has symbols."""
    if not term.symbols:
        return [number(term)]
    return pieces(terms.meaning_of(term), put_in=True)


def equation(name: str, sides: list[Pieces]) -> str:
    """`name = side = side`, on one row if it fits. Otherwise the sides are aligned, and long ones are broken."""
    room = LINE_WIDTH - width(name)
    rows: list[str] = []
    for side in sides:
        whole = " = " + "".join(side)
        is_last = side is sides[-1]
        if rows and width(rows[-1] + whole) <= room and (len(rows) == 1 or is_last):
            rows[-1] += whole
            continue
        rows.append(" = " + side[0])
        for piece in side[1:]:
            if width(rows[-1] + piece) > room:
                rows.append(r"\quad {}" + (r"\times " + piece[2:] if piece.startswith(_BESIDE) else piece))
            else:
                rows[-1] += piece
    if len(rows) == 1:
        return name + rows[0]
    return r"\begin{aligned}" + name + r" \\ ".join(f" &{row}" for row in rows) + r"\end{aligned}"


@lru_cache(maxsize=256)
def _meaning(quantity: terms.Named) -> tuple[Pieces, int]:
    """What is put in for a quantity that has symbols: its own formula, unless that is too long to repeat."""
    inside, tightness = _Setter(True).set(quantity.meaning)
    return (inside, tightness) if width("".join(inside)) <= _WIDEST_PUT_IN else ([quantity.latex], _ATOM)


def _bracketed(inside: Pieces) -> Pieces:
    whole = "".join(inside)
    is_tall = any(word in whole for word in (r"\frac", r"\int", r"\binom"))
    left, right = "[]" if "(" in whole and "[" not in whole else "()"
    if width(whole) <= _WIDEST_UNBROKEN:
        return [rf"\left{left}{whole}\right{right}" if is_tall else f"{left}{whole}{right}"]
    size = r"\Big" if is_tall else r"\big"
    return _wrapped(f"{size}l{left}", inside, f"{size}r{right}")


def _wrapped(before: str, inside: Pieces, after: str = "") -> Pieces:
    opened = [before + inside[0], *inside[1:]]
    return [*opened[:-1], opened[-1] + after]


class _Setter:
    """Each operator of a term is set by the method of the same name."""

    def __init__(self, put_in: bool, is_small: bool = False) -> None:
        self.put_in = put_in
        self.is_small = is_small  # in an exponent, where a fraction is written with a stroke

    def set(self, term: Term) -> tuple[Pieces, int]:
        if self.put_in and isinstance(term, terms.Operation) and term.symbols:
            term = terms.tidied(term)
        match term:
            case terms.Named() if self.put_in and term.symbols:
                inside, tightness = _meaning(term)
                return list(inside), tightness
            case terms.Named() | terms.Quoted() if self.put_in and not term.symbols:
                return self.number(term)
            case terms.Number():
                return self.number(term)
            case terms.Symbol() | terms.Named() | terms.Constant():
                return [term.latex], _ATOM
            case terms.Quoted():
                operand = self.whole(term.operands[0]) if "#" in term.latex else ""
                return [term.latex.replace("#", operand)], _ATOM
            case terms.Within():
                return self.set(term.formula)
            case terms.Integral():
                sign = rf"\int_{{{self.small(term.low)}}}^{{{self.small(term.high)}}} "
                return _wrapped(sign, self.operand(term.integrand, _PRODUCT), rf"\,d{term.variable.latex}"), _PRODUCT
        assert isinstance(term, terms.Operation)
        if term.operator in FUNCTIONS and FUNCTIONS[term.operator].latex:
            return self.function(FUNCTIONS[term.operator].latex, *term.operands)
        return getattr(self, term.operator)(*term.operands)

    def number(self, term: Term) -> tuple[Pieces, int]:
        shown = number(term)
        return [shown], _SUM if shown.startswith(("-", "1 - ")) else _PRODUCT if "^" in shown else _ATOM

    def whole(self, term: Term) -> str:
        return "".join(self.set(term)[0])

    def small(self, term: Term) -> str:
        return _Setter(self.put_in, True).whole(term)

    def operand(self, term: Term, least: int) -> Pieces:
        inside, tightness = self.set(term)
        return inside if tightness >= least else _bracketed(inside)

    def sum(self, *addends: Term) -> tuple[Pieces, int]:
        row: Pieces = []
        for term in _abridged(addends):
            if term is None:
                row.append(r" + \cdots")
            elif terms.is_operation(term, "minus"):
                row += _wrapped(" - " if row else "-", self.operand(term.inner[0], _PRODUCT))
            else:
                row += _wrapped(" + ", self.operand(term, _PRODUCT)) if row else self.set(term)[0]
        return row, _SUM

    def minus(self, term: Term) -> tuple[Pieces, int]:
        return _wrapped("-", self.operand(term, _PRODUCT)), _SUM

    def product(self, *factors: Term) -> tuple[Pieces, int]:
        row: Pieces = []
        for factor in _abridged(factors):
            inside = [r"\cdots "] if factor is None else self.operand(factor, _PRODUCT)
            is_between_brackets = (
                row and re.search(r"[)\]](\^\{\d+\})?$", row[-1]) and re.match(r"(\\left|\\[bB]igl)?[(\[]", inside[0])
            )
            is_number = self.put_in and factor is not None and not factor.symbols and not is_between_brackets
            joint = r" \times " if is_number or re.match(r"\d|\\frac\{\d", inside[0]) else _BESIDE
            row += _wrapped(joint if row else "", inside)
        return ["".join(row)] if width("".join(row)) <= _WIDEST_PRODUCT else row, _PRODUCT

    def quotient(self, top: Term, bottom: Term) -> tuple[Pieces, int]:
        above, below = self.whole(top), self.whole(bottom)
        if self.is_small or max(width(above), width(below)) > LINE_WIDTH - 16:
            return [*self.operand(top, _PRODUCT), *_wrapped("/", self.operand(bottom, _POWER))], _PRODUCT
        return [rf"\frac{{{above}}}{{{below}}}"], _POWER

    def power(self, base: Term, exponent: Term) -> tuple[Pieces, int]:
        return _wrapped("", self.operand(base, _ATOM), f"^{{{self.small(exponent)}}}"), _POWER

    def exp(self, exponent: Term) -> tuple[Pieces, int]:
        raised = self.small(exponent)
        if width(raised) <= 30 and raised.count("^") <= 1 and not re.search(r"\\(frac|int)", raised):
            return [f"e^{{{raised}}}"], _POWER
        return self.function(r"\exp", exponent)

    def function(self, name: str, *operands: Term) -> tuple[Pieces, int]:
        inside = self.set(operands[0])[0]
        for operand in operands[1:]:
            inside = [*inside, *_wrapped(r",\ ", self.set(operand)[0])]
        return _wrapped(name, _bracketed(inside)), _POWER

    def sqrt(self, term: Term) -> tuple[Pieces, int]:
        return [rf"\sqrt{{{self.whole(term)}}}"], _POWER

    def choose(self, n: Term, k: Term) -> tuple[Pieces, int]:
        return [rf"\binom{{{self.whole(n)}}}{{{self.whole(k)}}}"], _ATOM

    def factorial(self, n: Term) -> tuple[Pieces, int]:
        return _wrapped("", self.operand(n, _ATOM), "!"), _POWER


def _abridged(operands: tuple[Term, ...]) -> list[Term | None]:
    """None stands for those that are left out."""
    return list(operands) if len(operands) <= MOST_OPERANDS else [*operands[:3], None, operands[-1]]
