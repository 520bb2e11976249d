"""Moments and quantiles against SciPy's, lives from a curve against closed forms, and times that are exact."""

import math
from math import exp, inf, pi

import pytest
from scipy import stats

from reldsl import SpecError
from tests.evaluator.test_expressions import model


@pytest.mark.parametrize(
    ("spec", "peer"),
    {
        "uniform(lower=-2, upper=12)": stats.uniform(-2, 14),
        "beta(a=0.5, b=3)": stats.beta(0.5, 3),
        "chi_square(degrees=3)": stats.chi2(3),
        "weibull(shape=2, mean=10, location=1)": stats.weibull_min(2, 1, 10 / math.gamma(1.5)),
        "weibull(shape=150, scale=2)": stats.weibull_min(150, scale=2),
        "lognormal(median=7, sigma=0.5)": stats.lognorm(0.5, scale=7),
        "lognormal(mean=4, sd=3)": stats.lognorm(math.sqrt(math.log(25 / 16)), scale=3.2),
        "accelerated(lognormal(mu=0, sigma=2), factor=4)": stats.lognorm(2, scale=0.25),
        "extreme_max(type=1, location=-5, scale=2)": stats.gumbel_r(-5, 2),
        "truncated(normal(mean=1, sd=2), lower=-1)": stats.truncnorm(-1, inf, 1, 2),
        "pareto(shape=2.05, minimum=1)": stats.pareto(2.05),
        "hazard(3/(1 + t))": stats.lomax(3),
        "survival((100/(100 + t))^3)": stats.lomax(3, scale=100),
        "cdf(phi((ln(t) - 5)/0.8))": stats.lognorm(0.8, scale=exp(5)),
        "cdf((t + 1)/4, lower=-1, upper=3)": stats.uniform(-1, 4),
        "pdf(t*exp(-t/100)/1e4)": stats.gamma(2, scale=100),
        "pdf(max(0, 1 - abs(t - 5)))": stats.triang(0.5, 4, 2),
        "pdf(0.5/sqrt(1 - t), upper=1)": stats.beta(1, 0.5),
        "binomial(n=20, p=0.3)": stats.binom(20, 0.3),
        "poisson(mean=1e6)": stats.poisson(1e6),
        "geometric(p=0.2)": stats.geom(0.2, -1),
    }.items(),
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_moments_and_quantiles(spec, peer):
    expected = [peer.mean(), peer.var(), peer.std(), peer.median(), peer.ppf(0.001), peer.ppf(0.99)]
    lone = model(spec)
    questions = "[mean, variance, sd, median, quantile(0.001), quantile(0.99)]"
    assert lone.ask(questions) == pytest.approx(expected, rel=1e-8)
    assert lone.explain(questions).steps[-1].title == "The list"
    if hasattr(peer, "pdf") and peer.cdf(0) == 0:
        assert model(f"series({spec})").ask("[mean, variance]") == pytest.approx(expected[:2], rel=1e-8)
        assert lone.density(expected[3]) == pytest.approx(peer.pdf(expected[3]), rel=1e-8)


def test_the_life_of_a_block_starts_at_zero():
    assert model("X ~ normal(mean=0, sd=1)").ask("[mean, mean(of=series(X))]") == pytest.approx([0, (2 * pi) ** -0.5])


@pytest.mark.parametrize(
    ("spec", "question", "expected"),
    [
        ("survival(1/(1 + t)^2)", "[mttf, variance, unreliability(1e-12)]", [1, inf, 2e-12]),
        ("cdf(t/(1 + t))", "[mean, reliability(1e12)]", [inf, 1e-12]),
        ("survival(2*exp(-t) - exp(-2*t))", "[unreliability(1e-10), hazard(1e-10)]", [1e-20, 2e-10]),
        ("survival(exp(-(t/1000)^2))", "[hazard(1e12), cumulative_hazard(1e5)]", [2e6, 1e4]),
        ("survival(max(0, 1 - t/10))", "[mttf, hazard(5), reliability(11)]", [5, 0.2, 0]),
        ("cdf(1 - exp(-sqrt(t)))", "[hazard(0), hazard(4)]", [inf, 0.25]),
        ("pdf(exp(-t))", "[hazard(5000), unreliability(1e-12), reliability(300)]", [1, 1e-12, exp(-300)]),
        ("pdf(200/(t + 10)^3)", "[mttf, sd, hazard(1e8)]", [10, inf, 2 / (1e8 + 10)]),
        ("pdf(exp(-(t - 10000)^2/2)/sqrt(2*pi))", "reliability(10002)", stats.norm.sf(2)),
        ("standby(2 of uniform(lower=0, upper=1))", "[variance, reliability(1.5)]", [1 / 6, 0.125]),
        ("extreme_min(type=2, scale=1, shape=0.5)", "[mean, sd]", [-inf, inf]),
    ],
)
def test_a_curve_keeps_its_digits_and_its_tails(spec, question, expected):
    assert model(spec).ask(question) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_curve_ages_as_its_family_does():
    assert set(model("survival(exp(-t/3))").ageing()) == {"IFR", "IFRA", "DFR", "DFRA"}


@pytest.mark.parametrize(
    ("spec", "message"),
    {
        "survival(1 + t)": "leaves the range from 0 to 1",
        "survival((1 - t/10)^2)": "leaves the range from 0 to 1",
        "survival(1 - exp(-t))": "it rises",
        "survival(0.5*exp(-t))": "starts at 0.5",
        "cdf(0.5*(1 - exp(-t)))": "tends to 0.5",
        "pdf(exp(-2*t))": "its area is 0.5",
        "pdf(1/(1 + t))": "its area is infinite",
        "pdf(2 - t, upper=4)": "is negative",
        "pdf(ln(t - 1))": "has no value",
        "survival(0.9^floor(t))": "no density",
    }.items(),
)
def test_a_curve_that_is_no_distribution(spec, message):
    with pytest.raises(SpecError, match=message) as raised:
        model(spec)
    assert raised.value.span.text == spec


def test_what_is_left_at_the_end_fails_there():
    retired = model("X ~ survival(exp(-t), upper=2)")
    assert retired.ask("[mttf, quantile(0.99), probability(X == 2)]") == pytest.approx([1 - exp(-2), 2, exp(-2)])
    assert "all fail just then" in retired.warnings[0].message


@pytest.mark.parametrize(
    ("question", "expected"),
    {
        "mttf(of=series(X, A))": 10 * (1 - exp(-0.8)),
        "[mttf(of=standby(X, A)), sd(of=standby(A, X)), median(of=standby(2 of X))]": [18, 10, 16],
        "reliability(7, of=standby(A, X, switch=0.9))": 0.9 + 0.1 * exp(-0.7),
        "reliability(0.001, age=7.9995, of=parallel(X, A))": exp(-0.80005),
        "[probability(X == 8), probability(X < 8), probability(X >= 8), probability(X < A)]": [1, 0, 1, exp(-0.8)],
        "reliability(of=stress_strength(stress=X, strength=8))": 0,
    }.items(),
)
def test_an_exact_time(question, expected):
    assert model("X ~ exactly(8); A ~ exponential(mean=10)").ask(question) == pytest.approx(expected, rel=1e-9)


def test_an_exact_time_with_no_exact_method_points_to_simulation():
    warm = model("standby(exponential(mean=10), exactly(8), dormant=0.5)")
    with pytest.raises(SpecError, match="`simulate`"):
        warm.mttf()
    assert warm.simulate("mttf").estimate == pytest.approx(10 + 8 - 5 * (1 - exp(-1.6)), rel=0.01)


def test_availability_with_an_exact_repair():
    """It is up at t after k repairs if there were k failures in the working time that those leave."""
    times = [5, 12, 30, 300]
    expected = [sum(stats.poisson.pmf(k, (t - 8 * k) / 100) for k in range(t // 8 + 1)) for t in times]
    assert model("repairable(exponential(mean=100), repair=exactly(8))").availability(times) == pytest.approx(
        expected, rel=1e-9
    )
