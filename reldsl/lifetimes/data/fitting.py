"""Maximum-likelihood fits to failure times, some of which may be censored on the right."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.lifetimes.data.likelihood import find_peak
from reldsl.lifetimes.data.observations import observed, outer_tail
from reldsl.lifetimes.data.reports import Report, Reported
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.extremes import extreme_min
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Weibull
from reldsl.lifetimes.logs import log_ratio, quietly
from reldsl.prose import counted

# These may have either sign. Every other parameter is positive, and is estimated by way of its logarithm.
_SIGNED = ("mu", "mean")
_WALD = (
    "Wald, from the observed information, on the logarithm of each positive parameter; "
    "approximate, and too narrow when failures are few"
)


@dataclass(frozen=True, repr=False, eq=False)
class Intervals(Reported, Mapping[str, tuple[float, float]]):
    """A two-sided confidence interval for each parameter, and the method that gave them."""

    bounds: dict[str, tuple[float, float]]
    level: float
    method: str

    def __getitem__(self, name: str) -> tuple[float, float]:
        return self.bounds[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.bounds)

    def __len__(self) -> int:
        return len(self.bounds)

    def _report(self) -> Report:
        rows: list[list[str | float]] = [[name, *ends] for name, ends in self.items()]
        title = f"{100 * self.level:g}% confidence intervals"
        return Report(title, ["parameter", "lower", "upper"], rows, f"Method: {self.method}.")


@dataclass(frozen=True, repr=False)
class Fit(Reported):
    """The member of a family under which the observed times are the most likely."""

    family: str
    distribution: Distribution
    parameters: dict[str, float]
    failures: tuple[float, ...]
    censored: tuple[float, ...]
    _standard_errors: dict[str, float] = field(default_factory=dict)

    @property
    def log_likelihood(self) -> float:
        """The sum of log f over the failures and of log R over the censored times."""
        return _log_likelihood(self.distribution, _tally(self.failures), _tally(self.censored))

    def intervals(self, level: float = 0.95) -> Intervals:
        """Confidence intervals for the parameters. The result's `.method` names how they were found."""
        if self.family == "exponential":
            return self._chi_square_intervals(level)
        score = -NormalDist().inv_cdf(outer_tail(level))
        bounds = {
            name: _around(name, self.parameters[name], score * error) for name, error in self._standard_errors.items()
        }
        return Intervals(bounds, level, _WALD)

    def _chi_square_intervals(self, level: float) -> Intervals:
        from scipy.special import gammainccinv, gammaincinv

        r, tail = len(self.failures), outer_tail(level)
        total_time = r / self.parameters["rate"]
        if set(self.censored) <= {max(self.failures)}:
            upper_shape = r
            method = f"chi-square with {2 * r} degrees of freedom; exact for a test that ends at a failure"
        else:
            upper_shape = r + 1
            method = f"chi-square with {2 * r} and {2 * r + 2} degrees of freedom; cautious, for a timed test"
        bounds = float(gammaincinv(r, tail) / total_time), float(gammainccinv(upper_shape, tail) / total_time)
        return Intervals({"rate": bounds}, level, method)

    def _report(self) -> Report:
        intervals = self.intervals()
        rows: list[list[str | float]] = [[name, value, *intervals[name]] for name, value in self.parameters.items()]
        if self.family == "exponential":
            rows.append(["mean", 1 / self.parameters["rate"], *(1 / rate for rate in intervals["rate"][::-1])])
        sample = f"{counted(len(self.failures), 'failure')} and {counted(len(self.censored), 'censored time')}"
        return Report(
            f"{self.family.capitalize()} fit by maximum likelihood, to {sample}",
            ["parameter", "estimate", "95% lower", "95% upper"],
            rows,
            f"Log-likelihood {self.log_likelihood:.6g}. Intervals: {intervals.method}.",
        )


@quietly
def _around(name: str, value: float, margin: float) -> tuple[float, float]:
    margins = np.array([-margin, margin])
    lower, upper = (value + margins if name in _SIGNED else value * np.exp(margins)).tolist()
    return lower, upper


class _Tally(NamedTuple):
    values: Array
    counts: Array


def _tally(values: Sequence[float] | Array) -> _Tally:
    distinct, counts = np.unique(np.asarray(values, dtype=float), return_counts=True)
    return _Tally(distinct, counts.astype(float))


def _log_likelihood(distribution: Distribution, failures: _Tally, censored: _Tally) -> float:
    log_failing = np.sum(failures.counts * distribution.log_density(failures.values))
    return float(log_failing + np.sum(censored.counts * distribution.log_chances(censored.values)[0]))


class _Problem(NamedTuple):
    """A fit restated on values that have no unit, in terms of a centre and the logarithm of a spread."""

    values: Array
    member: Callable[[float, float], Distribution]
    start: Array
    width: Callable[[float], float]
    # The language's parameters (their logarithms, if positive) are offsets + slopes @ (centre, log spread).
    offsets: Sequence[float]
    slopes: Sequence[Sequence[float]]


def _standardised(values: Array) -> tuple[Array, float, float]:
    """The values moved to between -1 and 0, their greatest, and their range."""
    top, extent = float(values.max()), float(np.ptp(values))
    return (values - top) / extent, top, extent


@quietly
def _logs_from_latest(times: Array) -> tuple[Array, float]:
    """log(t / latest), which keeps apart times that are nearly equal, and log(latest)."""
    latest = float(times.max())
    return np.where(times > latest / 2, np.log1p((times - latest) / latest), log_ratio(times, latest)), math.log(latest)


def _normal_problem(times: Array, shift: float = 0.0) -> _Problem:
    values, top, extent = _standardised(times)
    return _Problem(
        values,
        lambda centre, log_spread: Normal(centre, math.exp(log_spread)),
        np.array([values.mean(), -1.0]),
        math.exp,
        offsets=[shift + top, math.log(extent)],
        slopes=[[extent, 0], [0, 1]],
    )


def _weibull_problem(times: Array) -> _Problem:
    """The logarithm of a Weibull time is a smallest extreme value, with a spread of 1 / shape."""
    logs, log_latest = _logs_from_latest(times)
    values, _, extent = _standardised(logs)
    return _Problem(
        values,
        lambda centre, log_spread: extreme_min(1, centre, math.exp(log_spread)),
        np.array([0.0, -1.0]),
        math.exp,
        offsets=[-math.log(extent), log_latest],
        slopes=[[0, -1], [extent, 0]],
    )


def _gamma_problem(times: Array) -> _Problem:
    """The centre is the logarithm of the mean, and the spread is 1 / shape."""
    latest = float(times.max())
    values = times / latest
    return _Problem(
        values,
        lambda centre, log_spread: Gamma(math.exp(-log_spread), math.exp(-log_spread - centre)),
        np.log([values.mean(), min((np.ptp(values) / values.mean()) ** 2, 1.0)]),
        lambda log_spread: min(1.0, math.exp(log_spread / 2)),
        offsets=[0, -math.log(latest)],
        slopes=[[0, -1], [-1, -1]],
    )


class _Family(NamedTuple):
    make: Callable[[float, float], Distribution]
    parameters: tuple[str, str]
    problem: Callable[[Array], _Problem]


_TWO_PARAMETERS = {
    "weibull": _Family(Weibull, ("shape", "scale"), _weibull_problem),
    "lognormal": _Family(Lognormal, ("mu", "sigma"), lambda times: _normal_problem(*_logs_from_latest(times))),
    "normal": _Family(Normal, ("mean", "sd"), _normal_problem),
    "gamma": _Family(Gamma, ("shape", "rate"), _gamma_problem),
}
FAMILIES = ("exponential", *_TWO_PARAMETERS)


def family_named(word: str) -> str:
    """The name of a family that can be fitted, in whatever letter case it was written."""
    name = str(word).strip().casefold()
    if name not in FAMILIES:
        raise SpecError(f"`{word}` cannot be fitted.{did_you_mean(name, FAMILIES)} Choose {listed(FAMILIES, 'or')}.")
    return name


def fit(family: str, failures: Sequence[float], censored: Sequence[float] = ()) -> Fit:
    """Fit a family to the times at which units failed, and those at which others were last seen working."""
    family = family_named(family)
    failures, censored = observed(failures, censored)
    if not failures:
        raise SpecError(
            "There are no failures, so no lifetime can be fitted: the longer the life, the likelier the data. "
            "Put at least one time in `failures`."
        )
    if family != "exponential":
        return _fit_two_parameters(family, failures, censored)
    total_time = sum(failures + censored)
    if not 1e-300 < total_time < math.inf:
        raise SpecError(f"The times add up to {total_time:g}, so no rate can be fitted. Check them and their unit.")
    rate = len(failures) / total_time
    return Fit(family, Exponential(rate), {"rate": rate}, failures, censored)


@quietly
def _fit_two_parameters(family: str, failures: tuple[float, ...], censored: tuple[float, ...]) -> Fit:
    _check_that_a_peak_exists(family, failures, censored)
    make, names, restated = _TWO_PARAMETERS[family]
    # A unit withdrawn at time 0 tells nothing about a life that is sure to be longer.
    problem = restated(np.array([*failures, *(t for t in censored if t > 0 or family == "normal")]))
    failed, survived = _tally(problem.values[: len(failures)]), _tally(problem.values[len(failures) :])

    def log_likelihood(point: Array) -> float:
        return _log_likelihood(problem.member(*point), failed, survived) if np.abs(point).max() < 300 else -math.inf

    peak = find_peak(log_likelihood, problem.start, problem.width)
    slopes = np.array(problem.slopes, dtype=float)
    estimates = problem.offsets + slopes @ peak.point
    values = np.where(np.isin(names, _SIGNED), estimates, np.exp(estimates))
    if not np.isfinite(values).all():
        raise SpecError(f"A parameter of this {family} fit is too large for a number. Use another unit of time.")
    errors = np.linalg.norm(slopes @ np.linalg.cholesky(peak.covariance), axis=1)
    parameters, standard_errors = (dict(zip(names, row.tolist(), strict=True)) for row in (values, errors))
    return Fit(family, make(*parameters.values()), parameters, failures, censored, standard_errors)


def _check_that_a_peak_exists(family: str, failures: tuple[float, ...], censored: tuple[float, ...]) -> None:
    if family != "normal" and min(failures) == 0:
        raise SpecError(
            f"A {family} lifetime cannot be fitted to a failure at time 0. If the unit was dead on arrival, leave it "
            "out of `failures`; otherwise give the small time that it lasted."
        )
    if min(failures) == max(failures + censored):
        raise SpecError(
            f"There are too few distinct times for the two parameters of a {family} fit: every failure is at "
            f"{failures[0]:g}, and no unit lasted longer. Give two different failure times, or fit `exponential`."
        )
