import numpy as np
import pytest
from scipy import stats

from jmafeed.forecast.outlook.counts import CountDistribution


def distribution(rates, weights, shares=(1,), counts=(True,), offspring=(0,)):
    return CountDistribution(*map(np.array, (rates, weights, shares, counts, offspring)))


@pytest.mark.parametrize("mean", [1e-6, 0.5, 30, 4000])
def test_a_known_rate_without_clusters_is_poisson(mean):
    counts, size = distribution([mean], [1]), int(2 * mean) + 5
    assert counts.chances(size) == pytest.approx(stats.poisson.pmf(range(size), mean), abs=1e-8)
    assert counts.range() == stats.poisson.interval(0.95, mean)
    assert counts.at_least_one == pytest.approx(stats.poisson.sf(0, mean))


def test_clusters_at_an_uncertain_rate_agree_with_a_simulation():
    counts = distribution([1, 6], [0.7, 0.3], [0.6, 0.39, 0.01], [False, True, True], [0.1, 1, 900])
    random, runs = np.random.default_rng(0), 200_000
    clusters = random.poisson(random.choice(counts.rates, runs, p=counts.weights))
    kind = random.choice(3, clusters.sum(), p=counts.shares)
    sizes = counts.counts[kind] + random.poisson(counts.offspring[kind])
    totals = np.bincount(np.arange(runs).repeat(clusters), sizes, runs).astype(int)

    assert counts.chances(12) == pytest.approx(np.bincount(totals)[:12] / runs, abs=0.003)
    assert counts.at_least_one == pytest.approx((totals > 0).mean(), abs=0.003)
    assert counts.mean == pytest.approx(totals.mean(), rel=0.05)
