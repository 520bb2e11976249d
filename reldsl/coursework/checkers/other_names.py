"""What books call the variables of a formula, besides their own names."""

import re
from collections.abc import Collection, Iterator

from reldsl.coursework.readers.spelling import in_other_cases, spelt_out


def other_names(variables: Collection[str], declared: Collection[str], are_components: bool) -> dict[str, str]:
    """The text that each stands for. None is spelt like a variable, or is a number of the spec in another case."""
    cases = {other: name for other, name in in_other_cases(variables).items() if other not in declared}
    offers = [*(_of_components(variables) if are_components else _of_symbols(variables)), *cases.items()]
    taken, found = set(map(spelt_out, variables)), {}
    for other, meaning in offers:
        if spelt_out(other) not in taken:
            taken.add(spelt_out(other))
            found[other] = meaning
    # Where `R` is a component, `R_A` is still the reliability of `A`, but `RA` is a product.
    for letter in set("pqRPQrF").intersection(variables):
        found |= {letter + name: f"({letter}*{name})" for name in variables if f"{letter}_{name}" in found}
    return found


def _of_components(components: Collection[str]) -> Iterator[tuple[str, str]]:
    """The reliability of `X1` is `p1` or `R_1`, that of `A` is `p_A`, and 1 minus either has a `q` or an `F`."""
    for letter in "pqRPQrF":
        form = "(1 - {})" if letter in "qQF" else "{}"
        yield from ((f"{letter}_{name}", form.format(name)) for name in components)
        yield from ((letter + name[1:], form.format(name)) for name in components if re.fullmatch("X[0-9]+", name))


def _of_symbols(symbols: Collection[str]) -> Iterator[tuple[str, str]]:
    for name in symbols:
        if re.fullmatch(r"p(_\w+|[0-9]*)", name):
            yield from ((letter + name[1:], f"(1 - {name})") for letter in "qQ")
        if found := re.fullmatch(r"lam(bda)?([0-9]*)", spelt_out(name)):
            yield ("lam" if found[1] else "lambda") + found[2], name
