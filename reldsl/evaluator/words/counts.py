"""Random whole numbers: of failures, or of cycles of load."""

from reldsl.evaluator.arithmetic.notation import Formula, Notation
from reldsl.evaluator.vocabulary.law import Kind, Law, plain
from reldsl.evaluator.vocabulary.parameters import (
    Fraction,
    NotNegative,
    PositiveFraction,
    Rate,
    Whole,
)
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes import counts


class Count(Law):
    kind = Kind.COUNT

    @property
    def is_timed(self) -> bool:
        return False

    def textbook(self) -> tuple[str, str]:
        """The chance of the value `k`, and the mean of `z` to the power of the count, as text in the parameters."""
        raise NotImplementedError

    def moments(self) -> tuple[str, str]:
        """The mean and the variance, as text in the parameters."""
        raise NotImplementedError

    def parameters(self, m: Notation) -> dict[str, Formula]:
        return {name: self.parameter(m, name) for name in self.takes if name in self.written}

    def mass(self, m: Notation, k: int, t: Formula) -> Formula:
        return m.read(self.textbook()[0], k=m.of(k), t=t, **self.parameters(m))

    def generating(self, m: Notation, z: Formula, t: Formula) -> Formula:
        return m.read(self.textbook()[1], z=z, t=t, **self.parameters(m))


@word("binomial(n=20, p=0.1)")
class Binomial(Count):
    """The successes in `n` trials."""

    n: Whole
    p: Fraction

    def build(self) -> counts.Count:
        return counts.Binomial(int(plain(self.n)), plain(self.p))

    def textbook(self) -> tuple[str, str]:
        return "choose(n, k)*p^k*(1 - p)^(n - k)", "(1 - p + p*z)^n"

    def moments(self) -> tuple[str, str]:
        return "n*p", "n*p*(1 - p)"


@word("poisson(mean=3)", "poisson(rate=0.5)", one_of=("mean", "rate"))
class Poisson(Count):
    """Events that come at random. With a `rate` they are cycles that arrive over time."""

    title = "Poisson"
    letters = {"mean": "m", "rate": "nu"}
    mean: NotNegative | None = None
    rate: Rate | None = None

    @property
    def is_timed(self) -> bool:
        return self.rate is not None

    def build(self) -> counts.Count | counts.PoissonProcess:
        return counts.PoissonProcess(plain(self.rate)) if self.rate else counts.Poisson(plain(self.mean))

    def textbook(self) -> tuple[str, str]:
        mean = "(rate*t)" if self.rate else "mean"
        return f"exp(-{mean})*({mean}^k)/factorial(k)", f"exp(-({mean}*(1 - z)))"

    def moments(self) -> tuple[str, str]:
        return "mean", "mean"


@word("geometric(p=0.2)")
class Geometric(Count):
    """The failures before the first success, so it starts at 0."""

    title = "geometric from 0,"
    p: PositiveFraction

    def build(self) -> counts.Count:
        return counts.Geometric(plain(self.p))

    def textbook(self) -> tuple[str, str]:
        return "p*(1 - p)^k", "p/(1 - (1 - p)*z)"

    def moments(self) -> tuple[str, str]:
        return "(1 - p)/p", "(1 - p)/p^2"
