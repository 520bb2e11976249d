"""The usual families of distributions."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Annotated

from reldsl.errors import SpecError, SpecWarning
from reldsl.evaluator.arithmetic.decimals import ZERO, shown
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.notation import Formulas, Notation
from reldsl.evaluator.vocabulary.family import Family, Textbook
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.vocabulary.parameters import RATE, Duration, Positive, Rate, Real, Time, positive
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes import families
from reldsl.lifetimes.distribution import Distribution

_LARGEST_MU = 50  # a median life of 5e21
_MOST_STAGES_WRITTEN = 6


@word("exponential(rate=0.001)", "exponential(mean=1000)", one_of=("rate", "mean"))
class Exponential(Family):
    """A constant hazard: R = exp(-rate t)."""

    letters = {"rate": "lambda", "mean": "theta", "location": "gamma"}
    rate: Rate | None = None
    mean: Duration | None = None
    location: Time = ZERO

    def build(self) -> Distribution:
        return families.Exponential(plain(self.rate) or 1 / plain(self.mean), plain(self.location))

    def textbook(self) -> Textbook:
        if self.rate:
            text = Textbook("rate", "rate*(t - location)", time_at="location - ln(r)/rate", mean="location + 1/rate")
        else:
            text = Textbook("1/mean", "(t - location)/mean", time_at="location - mean*ln(r)", mean="location + mean")
        variance = "1/rate^2" if self.rate else "mean^2"
        return text._replace(start="location", variance=variance, rate=text.hazard * (self.location == 0))


@word(
    "weibull(shape=2, scale=100)",
    "weibull(shape=2, rate=0.01)",
    "weibull(shape=2, coefficient=0.0001)",
    "weibull(shape=2, mean=90)",
    one_of=("scale", "rate", "coefficient", "mean"),
)
class Weibull(Family):
    """R = exp(-(t/scale)^shape), exp(-(rate t)^shape) or exp(-coefficient t^shape). A `mean` sets the scale."""

    title = "Weibull"
    letters = {"shape": "beta", "scale": "eta", "rate": "lambda", "coefficient": "c", "mean": "m", "location": "gamma"}
    shape: Positive
    scale: Duration | None = None
    rate: Rate | None = None
    coefficient: Positive | None = None
    mean: Duration | None = None
    location: Time = ZERO

    def build(self) -> Distribution:
        shape, scale, rate, c = plain((self.shape, self.scale, self.rate, self.coefficient))
        if self.mean:
            scale = plain(self.mean) / math.gamma(1 + 1 / shape) if shape > 0.006 else 0
        if scale == 0 or (c and abs(math.log(c)) > 700 * shape):
            given = "coefficient" if c else "mean"
            raise SpecError(f"This `{given}` and `shape` give a scale that is out of range. Choose another time unit.")
        return families.Weibull(shape, scale or (1 / rate if rate else c ** (-1 / shape)), plain(self.location))

    def textbook(self) -> Textbook:
        # h and H of the age, and the age at which H is 1 times any factor.
        if self.scale or self.mean:
            h, H, scaled = "(shape/scale)*(age/scale)^(shape - 1)", "(age/scale)^shape", "scale*{}"
        elif self.rate:
            h, H, scaled = "shape*rate*(rate*age)^(shape - 1)", "(rate*age)^shape", "{}/rate"
        else:
            h, H, scaled = "coefficient*shape*age^(shape - 1)", "coefficient*age^shape", "{}/coefficient^(1/shape)"
        return Textbook(
            hazard=h.replace("age", "(t - location)"),
            cumulative=H.replace("age", "(t - location)"),
            time_at="location + " + scaled.format("(-ln(r))^(1/shape)"),
            mean="location + " + scaled.format("gamma(1 + 1/shape)"),
            variance=f"({scaled.format(1).removesuffix('*1')})^2*(gamma(1 + 2/shape) - gamma(1 + 1/shape)^2)",
            start="location",
            derived={"scale": "mean/gamma(1 + 1/shape)"} if self.mean else {},
        )


@word("normal(mean=1000, sd=100)")
class Normal(Family):
    """The bell curve."""

    letters = {"mean": "mu", "sd": "sigma"}
    mean: Time
    sd: Duration

    def build(self) -> Distribution:
        return families.Normal(plain(self.mean), plain(self.sd))

    def textbook(self) -> Textbook:
        return Textbook(
            survival="1 - phi((t - mean)/sd)",
            density="(1/sd)*normal_density((t - mean)/sd)",
            time_at="mean + sd*normal_score(r)",
            mean="mean*phi(mean/sd) + sd*normal_density(mean/sd)",
            variance="sd^2",
            start="-inf",
        )


@word(
    "lognormal(mu=5, sigma=0.8)",
    "lognormal(median=150, sigma=0.8)",
    "lognormal(mean=100, sd=20)",
    one_of=("mu", "median", "mean"),
)
class Lognormal(Family):
    """Its logarithm is normal, with mean `mu` and standard deviation `sigma`. The other three are of the life."""

    letters = {"median": "m", "mean": "m", "sd": "s", "location": "gamma"}
    mu: Real | None = None
    sigma: Positive | None = None
    median: Duration | None = None
    mean: Duration | None = None
    sd: Duration | None = None
    location: Time = ZERO

    def __post_init__(self) -> None:
        if (self.sd is None) != (self.mean is None) or (self.sigma is None) == (self.sd is None):
            raise SpecError(
                "`mu` and `sigma` are of the logarithm of the life, while `median`, `mean` and `sd` are of the life "
                "itself. Write `lognormal(mu=..., sigma=...)`, `lognormal(median=..., sigma=...)` or "
                "`lognormal(mean=..., sd=...)`. With a mean m and a `sigma` s, write `mu=ln(m) - s^2/2`."
            )

    def build(self) -> Distribution:
        mu, sigma, median, mean, sd, location = plain(self._fields)
        if mean:
            ratio = sd / mean
            sigma = (
                ratio if ratio < 1e-100 else math.sqrt(math.log1p(ratio**2) if ratio < 1e100 else 2 * math.log(ratio))
            )
            mu = math.log(mean) - sigma**2 / 2
        return families.Lognormal(math.log(median) if median else mu, sigma, location)

    def textbook(self) -> Textbook:
        from_moments = {"sigma": "sqrt(ln(1 + (sd/mean)^2))", "mu": "ln(mean) - sigma^2/2"}
        return Textbook(
            survival="1 - phi((ln(t - location) - mu)/sigma)",
            density="(1/(sigma*(t - location)))*normal_density((ln(t - location) - mu)/sigma)",
            time_at="location + exp(mu + sigma*normal_score(r))",
            mean="location + exp(mu + sigma^2/2)",
            variance="exp(2*mu + sigma^2)*(exp(sigma^2) - 1)",
            start="location",
            derived=from_moments if self.mean else {"mu": "ln(median)"} if self.median else {},
        )

    def doubts(self) -> Iterator[SpecWarning]:
        yield from super().doubts()
        if isinstance(self.mu, Decimal) and self.mu > _LARGEST_MU:
            cure = f"For a median of {shown(self.mu)}, write `median={shown(self.mu)}`."
            yield SpecWarning(f"`mu` is the logarithm of the median life. {cure}", self.written["mu"].span)


@word("gamma(shape=2.5, rate=0.01)", "gamma(shape=2.5, scale=100)", one_of=("rate", "scale"))
class Gamma(Family):
    """With a whole `shape`, the sum of that many exponential lives."""

    letters = {"shape": "k", "rate": "lambda", "scale": "theta", "location": "gamma"}
    shape: Positive
    rate: Rate | None = None
    scale: Duration | None = None
    location: Time = ZERO

    def build(self) -> Distribution:
        return families.Gamma(plain(self.shape), plain(self.rate) or 1 / plain(self.scale), plain(self.location))

    def textbook(self) -> Textbook:
        scaled = "(rate*{})".format if self.rate else "({}/scale)".format
        x = scaled("(t - location)")
        survival = f"uppergamma(shape, {x})/gamma(shape)"
        if self.shape in range(1, _MOST_STAGES_WRITTEN + 1):
            survival = f"exp(-{x})*({' + '.join(f'{x}^{i}/factorial({i})' for i in range(int(plain(self.shape))))})"
        return Textbook(
            survival=survival,
            density=scaled(f"({x}^(shape - 1)*exp(-{x}))") + "/gamma(shape)",
            mean="location + shape/rate" if self.rate else "location + shape*scale",
            variance="shape/rate^2" if self.rate else "shape*scale^2",
            start="location",
        )


@word("chi_square(degrees=4)")
class ChiSquare(Family):
    """The sum of the squares of that many standard normal values."""

    letters = {"degrees": "nu"}
    degrees: Positive

    def build(self) -> Distribution:
        return families.Gamma(plain(self.degrees) / 2, 0.5)

    def textbook(self) -> Textbook:
        return Textbook(
            survival="uppergamma(degrees/2, t/2)/gamma(degrees/2)",
            density="(t/2)^(degrees/2 - 1)*exp(-t/2)/(2*gamma(degrees/2))",
            mean="degrees",
            variance="2*degrees",
        )


@word("rayleigh(slope=0.02)")
class Rayleigh(Family):
    """The hazard is slope times t."""

    title = "Rayleigh"
    letters = {"slope": "k"}
    slope: Annotated[Number, positive(2 * RATE)]

    def build(self) -> Distribution:
        return families.Weibull(2.0, math.sqrt(2 / plain(self.slope)))

    def textbook(self) -> Textbook:
        return Textbook(
            hazard="slope*t",
            cumulative="slope*t^2/2",
            time_at="sqrt(-(2*ln(r))/slope)",
            mean="sqrt(pi/(2*slope))",
            variance="(4 - pi)/(2*slope)",
        )


@word("pareto(shape=2.5, minimum=10)")
class Pareto(Family):
    """R = (minimum/t)^shape from the minimum on."""

    title = "Pareto"
    letters = {"shape": "alpha", "minimum": "m"}
    shape: Positive
    minimum: Duration

    def build(self) -> Distribution:
        return families.Pareto(plain(self.shape), plain(self.minimum))

    def textbook(self) -> Textbook:
        return Textbook(
            hazard="shape/t",
            cumulative="shape*ln(t/minimum)",
            survival="(minimum/t)^shape",
            time_at="minimum/r^(1/shape)",
            mean="shape*minimum/(shape - 1)",
            start="minimum",
        )

    def curves(self, m: Notation) -> Formulas:
        """The mean is finite only if 1 is below the shape."""
        curves = super().curves(m)
        return replace(curves, mean=m.within(curves.mean, m.of(1), m.of(0), m.of(self.shape), 0, m.infinity))
