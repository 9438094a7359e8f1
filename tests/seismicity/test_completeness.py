import numpy as np
import pytest

from jmafeed.seismicity.b_value import estimate_b
from jmafeed.seismicity.completeness import choose_cutoff, estimate_completeness
from jmafeed.seismicity.period import Period
from jmafeed.seismicity.variation import b_over_time, completeness_by_cell, completeness_over_time
from tests.support.sequences import catalog, gutenberg_richter

UNCUT = Period(0, 1, (), ())


def detected(complete_from, count=100_000, seed=1):
    """A network that misses ever more below `complete_from`, and nothing from there up."""
    magnitude = gutenberg_richter(count, lowest=complete_from - 1, seed=seed)
    chance = 10 ** (2 * (magnitude - complete_from))
    return magnitude[np.random.default_rng(seed + 1).random(count) < chance]


@pytest.mark.parametrize("true", [-0.3, 1.5, 3.0])
def test_both_methods_find_where_detection_becomes_complete(true):
    found = estimate_completeness(detected(true))
    assert found.maximum_curvature == true
    assert found.b_stability == pytest.approx(true, abs=0.11)


def test_estimated_cutoff_gives_the_true_b_of_an_incomplete_catalog():
    magnitude = detected(1.5)
    assert estimate_b(magnitude, choose_cutoff(magnitude, UNCUT, None)).b == pytest.approx(
        1, abs=0.04
    )


def test_given_cutoff_is_used_even_when_it_is_zero():
    assert choose_cutoff(detected(1.5), UNCUT, 0.0) == 0.0


def test_small_sample_falls_back_on_maximum_curvature():
    found = estimate_completeness(np.repeat([1.0, 1.1, 1.2], [10, 30, 20]))
    assert (found.b_stability, found.magnitude) == (None, 1.3)


def test_change_of_b_shows_over_time():
    magnitude = np.append(gutenberg_richter(6000, 0.7), gutenberg_richter(6001, 1.3))
    series = b_over_time(catalog(range(12_001), magnitude=magnitude), 2.0, 3000)
    assert [fit.b for _, fit, _ in series] == pytest.approx([0.7, 0.7, 1.3, 1.3], rel=0.06)
    assert sum(window.count for window, *_ in series) == 12_001
    assert not any(incomplete for *_, incomplete in series)


def test_better_network_shows_over_time_and_by_cell():
    magnitude = np.append(detected(2.5)[:5000], detected(1.0)[:5000])
    both = catalog(
        range(10_000), magnitude=magnitude, latitude=np.repeat([35.3, 35.2], 5000), longitude=139.0
    )
    series = completeness_over_time(both, 5000)
    assert [found.maximum_curvature for _, found in series] == [2.5, 1.0]
    assert [
        (cell.latitude, cell.longitude, found.maximum_curvature)
        for cell, found in completeness_by_cell(both, 0.1)
    ] == [(35.25, 139.05, 1.0), (35.35, 139.05, 2.5)]
