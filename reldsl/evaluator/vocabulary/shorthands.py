"""Functions with named parameters, each of which stands for a piece of arithmetic."""

from dataclasses import dataclass
from functools import cache

from reldsl.evaluator.vocabulary.parameters import number_that
from reldsl.evaluator.vocabulary.signatures import Signature
from reldsl.language import tree
from reldsl.language.parser import parse_items
from reldsl.language.rewriting import everywhere

_parsed = cache(parse_items)


@dataclass(frozen=True, kw_only=True)
class Shorthand(Signature):
    formula: str


_celsius = number_that(lambda x: x > -273.15, "a temperature above -273.15 °C")
SHORTHANDS = {
    "arrhenius": Shorthand(
        name="arrhenius",
        meaning="The acceleration factor, from the activation energy in eV and two temperatures in degrees Celsius.",
        examples=("arrhenius(energy=0.7, use=55, test=125)",),
        parameters={"energy": number_that(lambda x: True, "a number"), "use": _celsius, "test": _celsius},
        required=("energy", "use", "test"),
        formula="exp((energy/8.617333262e-5)*(1/(use + 273.15) - 1/(test + 273.15)))",
    )
}


def written_out(node: tree.Expression) -> tree.Expression:
    """The arithmetic that a shorthand stands for. Anything else stays as it is."""
    if not isinstance(node, tree.Call) or node.word not in SHORTHANDS:
        return node
    arguments = SHORTHANDS[node.word].bind_all(node)
    fill = everywhere(lambda x: arguments[x.name] if isinstance(x, tree.Name) else x._replace(span=node.span))
    return fill(_parsed(SHORTHANDS[node.word].formula)[0])
