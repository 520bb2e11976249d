"""The parameters that a `fit` has found."""

from collections.abc import Mapping

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.question import parse_question
from reldsl.evaluator.words.fit import Fit
from reldsl.language.parser import parse

# For each family, its other parameters in terms of those that are fitted.
_DERIVED: Mapping[str, Mapping[str, str]] = {
    "exponential": {"mean": "1/rate"},
    "weibull": {"rate": "1/scale", "coefficient": "scale^(-shape)", "mean": "scale*gamma(1 + 1/shape)"},
    "normal": {},
    "lognormal": {
        "median": "exp(mu)",
        "mean": "exp(mu + sigma^2/2)",
        "sd": "exp(mu + sigma^2/2)*sqrt(exp(sigma^2) - 1)",
    },
    "gamma": {"scale": "1/rate"},
}


def the_fit(system: System) -> Fit:
    fits = list({id(law): law for law in system.component_laws if isinstance(law, Fit)}.values())
    if len(fits) != 1:
        problem = "the system has several fitted parts" if fits else "no part of the system is a `fit(...)`"
        raise SpecError(f"`estimate` needs one fit, but {problem}. Name the fit, as in `estimate(shape, of=pump)`.")
    return fits[0]


def formula_for(fit: Fit, parameter: str) -> str:
    """In terms of the fitted parameters."""
    known = {name: name for name in fit.estimates.parameters} | dict(_DERIVED[fit.family])
    if parameter not in known:
        advice = did_you_mean(parameter, known) or f" Choose {listed(known, 'or')}."
        raise SpecError(f"A fitted `{fit.family}` has no parameter `{parameter}`.{advice}")
    return known[parameter]


def estimate_of(fit: Fit, parameter: str) -> float:
    fitted = "\n".join(f"{name} = {float(value)!r}" for name, value in fit.estimates.parameters.items())
    values = Evaluation(parse(fitted)).values
    return float(values.known_number(parse_question(formula_for(fit, parameter))))
