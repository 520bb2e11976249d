import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import reldsl
from reldsl.errors import SpecError
from reldsl.lifetimes.data.fitting import FAMILIES, fit
from reldsl.lifetimes.data.kaplan_meier import KaplanMeier
from reldsl.lifetimes.data.life_data import LifeData
from reldsl.lifetimes.data.operating_record import UpDownRecord

FAILURES, CENSORED = [3, 5, 5, 8, 13, 21], [4, 8, 20, 20, 25]

# For each family: f and R in mpmath.
DEFINITIONS = {
    "weibull": (
        lambda t, b, a: b / a * (t / a) ** (b - 1) * mp.exp(-((t / a) ** b)),
        lambda t, b, a: mp.exp(-((t / a) ** b)),
    ),
    "normal": (mp.npdf, lambda t, mean, sd: mp.ncdf((mean - t) / sd)),
    "lognormal": (lambda t, mu, s: mp.npdf(mp.log(t), mu, s) / t, lambda t, mu, s: mp.ncdf((mu - mp.log(t)) / s)),
    "gamma": (
        lambda t, a, r: r**a * t ** (a - 1) * mp.exp(-r * t) / mp.gamma(a),
        lambda t, a, r: mp.gammainc(a, r * t, regularized=True),
    ),
}
SAMPLES = [
    (FAILURES, CENSORED),
    ([1e-6, 1e-2, 5, 4e3, 1e7], []),
    ([1000.0, 1001.0, 1002.5], [1003]),
    ([40, 55], [60] * 5000),
    ([5], [10, 10]),
    ([10, 11], [1e-3, 1e4]),
]


@pytest.mark.parametrize(("failures", "censored"), SAMPLES, ids=range(len(SAMPLES)))
@pytest.mark.parametrize("family", DEFINITIONS)
def test_the_fit_is_the_peak_to_nine_digits_and_the_intervals_follow_its_curvature(family, failures, censored):
    density, reliability = DEFINITIONS[family]
    fitted = fit(family, failures, censored)
    estimates = list(fitted.parameters.values())

    def log_likelihood(*multiples):
        parameters = [multiple * estimate for multiple, estimate in zip(multiples, estimates, strict=True)]
        survived = sum(censored.count(t) * mp.log(reliability(mp.mpf(t), *parameters)) for t in set(censored))
        return survived + sum(mp.log(density(mp.mpf(t), *parameters)) for t in failures)

    def derivative(*orders):
        return mp.diff(log_likelihood, (1, 1), orders, h=mp.mpf(10) ** -12)

    with mp.workdps(40):
        mixed = derivative(1, 1)
        covariance = -(mp.matrix([[derivative(2, 0), mixed], [mixed, derivative(0, 2)]]) ** -1)
        assert mp.norm(covariance * mp.matrix([derivative(1, 0), derivative(0, 1)])) < 1e-9
        assert fitted.log_likelihood == pytest.approx(float(log_likelihood(mp.mpf(1), mp.mpf(1))), rel=1e-10)
    margin = stats.norm.ppf(0.95) * math.sqrt(covariance[1, 1])
    assert list(fitted.intervals(0.9).values())[1] == pytest.approx(estimates[1] * np.exp([-margin, margin]), rel=1e-4)


@pytest.mark.parametrize(
    ("family", "peer"),
    [
        ("exponential", stats.expon),
        ("weibull", stats.weibull_min),
        ("lognormal", stats.lognorm),
        ("normal", stats.norm),
        ("gamma", stats.gamma),
    ],
)
def test_the_fit_agrees_with_scipy(family, peer):
    data = stats.CensoredData(FAILURES, right=CENSORED)
    theirs = peer(*(peer.fit(data) if family == "normal" else peer.fit(data, floc=0)))
    times = np.array([2.0, 10.0, 30.0])
    ours = fit(family, FAILURES, CENSORED).distribution
    assert np.exp(ours.log_chances(times)[0]) == pytest.approx(theirs.sf(times), rel=1e-3)


@pytest.mark.parametrize("unit", [1e-9, 3600, 1e12, 1e200])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_unit_of_time_changes_nothing(family, unit):
    plain = fit(family, FAILURES, CENSORED).distribution
    scaled = fit(family, np.multiply(FAILURES, unit), np.multiply(CENSORED, unit)).distribution
    times = np.array([2.0, 10.0, 30.0])
    assert scaled.log_chances(times * unit)[0] == pytest.approx(plain.log_chances(times)[0], rel=1e-10)


@pytest.mark.parametrize("family", DEFINITIONS)
def test_random_samples_always_have_a_peak(family):
    generator = np.random.default_rng(2)
    for _ in range(12):
        times = generator.weibull(10 ** generator.uniform(-0.7, 2), generator.integers(3, 60))
        limit = np.sort(times)[generator.integers(1, len(times))]
        failures, censored = times[times <= limit], [limit] * int((times > limit).sum())
        fitted = fit(family, failures, censored)
        if family in ("weibull", "gamma"):
            assert fitted.log_likelihood >= fit("exponential", failures, censored).log_likelihood
        assert all(low < fitted.parameters[name] < high for name, (low, high) in fitted.intervals().items())


def test_exponential_intervals_name_their_degrees_of_freedom():
    complete, stopped = (fit("exponential", [30, 70], censored).intervals() for censored in ([], [100, 100]))
    assert complete["rate"] == pytest.approx(stats.chi2.ppf([0.025, 0.975], 4) / 200)
    assert stopped["rate"] == pytest.approx(stats.chi2.ppf([0.025, 0.975], [4, 6]) / 600)
    assert "4 degrees of freedom; exact" in complete.method
    assert "4 and 6 degrees" in stopped.method


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fit("weibull", [], [5, 6]), "no failures"),
        (lambda: fit("normal", [1, -2]), "`failures` holds the negative time -2"),
        (lambda: fit("normal", [1, 2], [math.nan]), "`censored` holds nan"),
        (lambda: fit("normal", ["1", "2"]), "holds '1', which is not a finite number"),
        (lambda: fit("normal", 5), "must be a list of times"),
        (lambda: fit("weibull", [0, 1, 2]), "weibull lifetime cannot be fitted to a failure at time 0"),
        (lambda: fit("gamma", [0, 1, 2]), "failure at time 0"),
        (lambda: fit("lognormal", [7, 7], [3, 7]), "too few distinct times"),
        (lambda: fit("exponential", [0, 0]), "add up to 0"),
        (lambda: fit("weibul", [1, 2]), "Did you mean `weibull`"),
        (lambda: fit("weibull", [1, 2]).intervals(95), "For 95% write `0.95`"),
        (lambda: KaplanMeier([], [4]), "no failures"),
        (lambda: UpDownRecord([1, 2, 3], [1]), "3 in `up` and 1 in `down`"),
        (lambda: UpDownRecord.alternating([5]), "needs a failure and a repair"),
        (lambda: UpDownRecord([0], [0]), "Every time in this record is 0"),
    ],
)
def test_unusable_data_are_refused(attempt, message):
    with pytest.raises(SpecError, match=message):
        attempt()


def test_kaplan_meier_agrees_with_scipy():
    ours, theirs = KaplanMeier(FAILURES, CENSORED), stats.ecdf(stats.CensoredData(FAILURES, right=CENSORED)).sf
    times = np.arange(0, 30, 0.5)
    assert ours.reliability(times) == pytest.approx(theirs.evaluate(times))
    band, peer = ours.intervals(0.9), theirs.confidence_interval(0.9, method="log-log")
    assert band.lower == pytest.approx(peer.low.evaluate(ours.times))
    assert band.upper == pytest.approx(peer.high.evaluate(ours.times))


def test_the_median_is_the_first_time_at_or_below_a_half():
    assert KaplanMeier(range(1, 25)).median == 12
    assert KaplanMeier([1], [2, 3]).median is None


def test_the_interval_exists_when_the_last_unit_fails():
    lower, upper, _ = KaplanMeier([1, 2]).intervals()
    assert (lower[1], upper[1]) == (0, upper[0])


def test_plotting_positions_follow_johnson_and_benard():
    times, positions = KaplanMeier([10, 30, 50], [20, 40]).plotting_positions()
    ranks = np.array([1, 1 + (6 - 1) / 4, 2.25 + (6 - 2.25) / 2])
    assert times.tolist() == [10, 30, 50]
    assert positions == pytest.approx((ranks - 0.3) / 5.4)


def test_life_data_give_the_same_fit_in_the_language():
    data = LifeData([3, 5.25, 1e-5], np.array([20, 20]))
    assert data.spec("Weibull") == "fit(weibull, failures=[3, 5.25, 1e-05], censored=[20, 20])"
    assert data.total_time == pytest.approx(48.25001)
    in_python = math.exp(data.fit("weibull").distribution.log_chances(np.array(4.0))[0])
    assert reldsl.model(data.spec("weibull")).reliability(4) == pytest.approx(in_python)


def test_an_operating_record():
    record = UpDownRecord.alternating([90, 4, 110, 6], still_up=40)
    assert (record.mtbf, record.mean_down_time, record.availability) == (120, 5, 240 / 250)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (fit("exponential", [30, 70]), ["2 failures", "mean", "50", "chi-square"]),
        (fit("weibull", FAILURES, CENSORED), ["5 censored times", "shape", "Wald"]),
        (KaplanMeier(range(1, 101)), ["at risk", "...", "0.5 or less): 50", "Greenwood"]),
        (UpDownRecord([90, 110], [4]), ["1 repair", "MTBF", "200 / 2"]),
    ],
)
def test_results_show_their_figures_and_methods(result, words):
    for text in (repr(result), result._repr_markdown_()):
        assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(("failure", "censored"), [(0.1 + 0.2, 0.3), (0.3, 0.7 - 0.4), (45123.4 - 45123.1, 0.3)])
def test_a_tie_is_not_split_by_the_noise_of_arithmetic(failure, censored):
    estimate = reldsl.LifeData(failures=[failure], censored=[censored, 1, 1]).kaplan_meier()
    assert (estimate.times.tolist(), estimate.at_risk.tolist()) == ([0.3], [4])
    assert estimate.reliability([0.29, failure, censored]).tolist() == [1, 0.75, 0.75]


def test_failures_that_differ_only_by_noise_are_at_one_time():
    assert reldsl.LifeData([0.1 + 0.2, 0.3, 2]).kaplan_meier().failed.tolist() == [2, 1]
    assert reldsl.LifeData([10**9, 10**9 + 1]).kaplan_meier().failed.tolist() == [1, 1]
    with pytest.raises(reldsl.SpecError, match="different"):
        reldsl.LifeData([0.1 + 0.2, 0.3]).fit("weibull")
