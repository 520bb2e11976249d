"""R(t) of each distribution in SymPy, from its parameters. It holds wherever the distribution has a density.

A distribution that is made from others receives each of them as its R, written in the same `t`.
"""

from typing import Any

from reldsl.errors import SpecError

Formula = Any


class NoClosedForm(SpecError):
    def __init__(self, what: str) -> None:
        super().__init__(f"There is no closed form here for {what}. Ask for it as a number instead.")


def _sympy() -> Any:
    """SymPy takes half a second to import, and most specs never need it."""
    import sympy

    return sympy


def _from(start: Formula, t: Formula, reliability: Formula) -> Formula:
    """Nothing fails before `start`."""
    is_already = start == 0 or start.is_nonpositive
    return reliability if is_already else _sympy().Piecewise((1, t < start), (reliability, True))


def _until(end: Formula, t: Formula, reliability: Formula) -> Formula:
    return _sympy().Piecewise((reliability, t < end), (0, True))


def exponential(t: Formula, rate: Formula = None, mean: Formula = None, location: Formula = 0) -> Formula:
    return _from(location, t, _sympy().exp(-(t - location) * (1 / mean if rate is None else rate)))


def weibull(
    t: Formula,
    shape: Formula,
    scale: Formula = None,
    rate: Formula = None,
    coefficient: Formula = None,
    location: Formula = 0,
) -> Formula:
    age = t - location
    if coefficient is not None:
        return _from(location, t, _sympy().exp(-coefficient * age**shape))
    return _from(location, t, _sympy().exp(-((age * (1 / scale if rate is None else rate)) ** shape)))


def normal(t: Formula, mean: Formula, sd: Formula) -> Formula:
    return _sympy().erfc((t - mean) / (sd * _sympy().sqrt(2))) / 2


def lognormal(t: Formula, mu: Formula, sigma: Formula, location: Formula = 0) -> Formula:
    return _from(location, t, normal(_sympy().log(t - location), mu, sigma))


def gamma(t: Formula, shape: Formula, rate: Formula = None, scale: Formula = None, location: Formula = 0) -> Formula:
    sympy = _sympy()
    x = (t - location) * (1 / scale if rate is None else rate)
    if shape.is_Integer and shape <= 30:
        return _from(location, t, sympy.exp(-x) * sum(x**k / sympy.factorial(k) for k in range(shape)))
    is_short = shape.is_number and shape <= 30
    return _from(location, t, sympy.uppergamma(shape, x, evaluate=False) / sympy.gamma(shape, evaluate=is_short))


def rayleigh(t: Formula, slope: Formula) -> Formula:
    return _sympy().exp(-slope * t**2 / 2)


def pareto(t: Formula, shape: Formula, minimum: Formula) -> Formula:
    return _from(minimum, t, (minimum / t) ** shape)


def check_extreme(type: Formula, shape: Formula) -> None:
    if type not in (1, 2, 3):
        raise SpecError("The `type` of an extreme-value distribution cannot be a symbol. Write 1, 2 or 3.")
    if (shape is None) != (type == 1):
        cure = "has no `shape`. Remove it" if type == 1 else "needs a `shape`. Add one, as in `shape=3`"
        raise SpecError(f"An extreme-value distribution of type {int(type)} {cure}.")


def extreme_min(t: Formula, type: Formula, scale: Formula, location: Formula = 0, shape: Formula = None) -> Formula:
    check_extreme(type, shape)
    exp, z = _sympy().exp, (t - location) / scale
    if type == 1:
        return exp(-exp(z))
    return _until(location, t, exp(-((-z) ** -shape))) if type == 2 else _from(location, t, exp(-(z**shape)))


def extreme_max(t: Formula, type: Formula, scale: Formula, location: Formula = 0, shape: Formula = None) -> Formula:
    check_extreme(type, shape)
    exp, z = _sympy().exp, (t - location) / scale
    if type == 1:
        return 1 - exp(-exp(-z))
    return _from(location, t, 1 - exp(-(z**-shape))) if type == 2 else _until(location, t, 1 - exp(-((-z) ** shape)))


def hazard(t: Formula, function: Formula) -> Formula:
    from reldsl.evaluator.integrals import area_up_to

    return _sympy().exp(-area_up_to(function, t))


def truncated(t: Formula, distribution: Formula, lower: Formula = None, upper: Formula = None) -> Formula:
    above_lower = 1 if lower is None else distribution.subs(t, lower)
    above_upper = 0 if upper is None else distribution.subs(t, upper)
    reliability = (distribution - above_upper) / (above_lower - above_upper)
    reliability = reliability if upper is None else _until(upper, t, reliability)
    return reliability if lower is None else _from(lower, t, reliability)


def stressed(t: Formula, distribution: Formula, factor: Formula) -> Formula:
    return distribution**factor


def mixture(t: Formula, parts: tuple[tuple[Formula, Formula], ...]) -> Formula:
    return sum(weight * part for weight, part in parts)


def lognormal_mean(mu: Formula, sigma: Formula) -> Formula:
    return _sympy().exp(mu + sigma**2 / 2)


def gamma_mean(shape: Formula, rate: Formula = None, scale: Formula = None) -> Formula:
    return shape * scale if rate is None else shape / rate


def normal_mean(mean: Formula, sd: Formula) -> Formula:
    """Of the life max(T, 0), since mass below 0 is failure at time 0."""
    sympy = _sympy()
    return mean * normal(0, mean, sd) + sd * sympy.exp(-((mean / sd) ** 2) / 2) / sympy.sqrt(2 * sympy.pi)


def pareto_mean(shape: Formula, minimum: Formula) -> Formula:
    return _sympy().Piecewise((shape * minimum / (shape - 1), shape > 1), (_sympy().oo, True))
