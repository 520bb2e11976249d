import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from reldsl.lifetimes.counts import Binomial, Exactly, Geometric, Poisson

PEERS = [
    (Binomial(20, 0.1), stats.binom(20, 0.1)),
    (Binomial(5, 0), stats.binom(5, 0)),
    (Binomial(5, 1), stats.binom(5, 1)),
    (Binomial(0, 0.5), stats.binom(0, 0.5)),
    (Poisson(3), stats.poisson(3)),
    (Poisson(0), stats.binom(0, 1)),
    (Geometric(0.2), stats.geom(0.2, loc=-1)),
    (Geometric(1), stats.binom(0, 1)),
    (Exactly(4), stats.binom(4, 1)),
    (Exactly(0), stats.binom(0, 1)),
]


@pytest.mark.parametrize(("count", "peer"), PEERS)
def test_masses_chances_and_means_agree_with_scipy(count, peer):
    k = np.array([-1, 0, 1, 2.5, 4, 5, 20, 21, 150])
    assert np.exp(count.log_masses(k)) == pytest.approx(peer.pmf(k), rel=1e-11, abs=0)
    assert count.chance_between(-math.inf, 2.5) == pytest.approx(peer.cdf(2), rel=1e-11, abs=0)
    assert count.chance_between(18, math.inf) == pytest.approx(peer.sf(17), rel=1e-11, abs=0)
    assert count.chance_between(-math.inf, math.inf) == 1
    assert count.chance_between(2.1, 2.9) == 0
    assert count.mean == pytest.approx(peer.mean())
    assert count.sample(np.random.default_rng(0), 20_000).mean() == pytest.approx(count.mean, rel=0.04)


@pytest.mark.parametrize(("count", "peer"), PEERS)
@pytest.mark.parametrize(("z", "rest"), [(0.0, 1.0), (0.3, 0.7), (1.0, 1e-30), (1.0, 0.0)])
def test_the_generating_function_is_the_sum_that_defines_it(count, peer, z, rest):
    k = np.arange(400)
    all_succeed, one_fails = np.exp(count.log_generating(float(mp.log(z)), float(mp.log(rest))))
    assert all_succeed == pytest.approx(peer.pmf(k) @ z**k)
    assert one_fails == pytest.approx(peer.pmf(k) @ (k * rest if z == 1 else 1 - z**k), rel=1e-11, abs=0)


def test_huge_counts_keep_nine_digits():
    n, k = 10**9, 300_040_000
    with mp.workdps(40):
        p = mp.mpf(0.3)
        log_binomial = float(mp.log(mp.binomial(n, k) * p**k * (1 - p) ** (n - k)))
        log_poisson = float(k * mp.log(3e8) - 3e8 - mp.loggamma(k + 1))
    assert Binomial(n, 0.3).log_masses(np.array(float(k))) == pytest.approx(log_binomial, abs=1e-10)
    assert Poisson(3e8).log_masses(np.array(float(k))) == pytest.approx(log_poisson, abs=1e-10)


@pytest.mark.parametrize("count", [Poisson(1e8), Binomial(4 * 10**8, 0.25)])
@pytest.mark.parametrize("offsets", [(50_000, 200_000), (-200_000, -50_000), (-30_000, 20_000), (150_000, 300_000)])
def test_a_wide_range_equals_the_sum_of_its_masses(count, offsets):
    low, high = (1e8 + offset for offset in offsets)
    expected = np.exp(count.log_masses(np.arange(low, high + 1))).sum()
    assert count.chance_between(low, high) == pytest.approx(expected, rel=1e-9, abs=0)
