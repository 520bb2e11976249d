"""A distribution that is fitted to life data."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.arithmetic.notation import Formulas, Notation
from reldsl.evaluator.vocabulary.law import Law, Lifetime, plain
from reldsl.evaluator.vocabulary.parameters import Scope, Times
from reldsl.evaluator.vocabulary.word import LAWS, word
from reldsl.language import tree
from reldsl.lifetimes.distribution import Distribution


def _family(scope: Scope, expression: tree.Expression, name: str) -> str:
    from reldsl.lifetimes.data.fitting import FAMILIES

    family = expression.span.text.lower()
    if family not in FAMILIES:
        message = f"`fit` needs the name of a family first: {listed(FAMILIES, 'or')}.{did_you_mean(family, FAMILIES)}"
        raise SpecError(message, expression.span)
    return family


@word("fit(weibull, failures=[75, 100, 130], censored=[150])", leading=("family",), choices=("family",))
class Fit(Lifetime):
    """The maximum-likelihood fit of a family to times of failure and of censoring."""

    family: Annotated[str, _family]
    failures: Times
    censored: Times = ()

    @cached_property
    def estimates(self) -> Any:
        from reldsl.lifetimes.data.fitting import fit

        if self.unknown:
            raise self.unknown.error()
        return fit(self.family, plain(self.failures), plain(self.censored))

    @cached_property
    def fitted(self) -> Law:
        """The law that the estimates would give if they were written in the spec."""
        numbers = {name: Decimal(x) for name, x in self.estimates.parameters.items()}
        return LAWS[self.family](expression=self.expression, written=dict.fromkeys(numbers, self.expression), **numbers)

    def build(self) -> Distribution:
        return self.estimates.distribution

    def curves(self, m: Notation) -> Formulas:
        return self.fitted.curves(m)
