import math

import numpy as np
import pytest

from jmafeed.seismicity.b_value import estimate_b, estimate_b_positive
from jmafeed.seismicity.errors import NoEstimateError
from tests.support.sequences import gutenberg_richter


@pytest.mark.parametrize("b", [0.6, 1.0, 1.6])
@pytest.mark.parametrize("decimals", [1, 2])
def test_b_is_recovered_from_binned_magnitudes(b, decimals):
    fit = estimate_b(gutenberg_richter(200_000, b, decimals=decimals), 2.0)
    assert fit.b == pytest.approx(b, rel=0.007)
    assert fit.a == pytest.approx(math.log10(200_000) + 2 * b, abs=0.03)


def test_stated_error_is_the_scatter_between_catalogs():
    fits = [estimate_b(gutenberg_richter(400, 0.9, seed=seed), 2.0) for seed in range(400)]
    scatter = np.std([fit.b for fit in fits])
    assert np.mean([fit.error for fit in fits]) == pytest.approx(scatter, rel=0.1)


def test_cutoff_between_bins_means_the_next_bin():
    magnitude = gutenberg_richter(5000)
    assert estimate_b(magnitude, 2.45) == estimate_b(magnitude, 2.5)


def test_magnitudes_once_held_as_float32_keep_their_bin():
    magnitude = gutenberg_richter(5000)
    fit = estimate_b(magnitude.astype(np.float32).astype(float), 2.3)
    assert fit.count == (magnitude > 2.25).sum()


def test_unknown_magnitudes_are_not_zero():
    magnitude = gutenberg_richter(500, lowest=0)
    assert estimate_b(np.append(magnitude, [np.nan] * 500), 0).count == 500


@pytest.mark.parametrize(
    ("magnitude", "reason"), [(gutenberg_richter(49), "too few"), (np.full(99, 2.0), "the same")]
)
def test_poor_sample_gives_a_reason(magnitude, reason):
    with pytest.raises(NoEstimateError, match=reason):
        estimate_b(magnitude, 2.0)


def test_b_positive_is_right_where_missed_aftershocks_lower_the_classic_estimate():
    magnitude = gutenberg_richter(400_000)
    limit = np.concatenate([np.linspace(3.5, 2, 380_000), np.full(20_000, 2)])
    detected = magnitude[magnitude >= limit - 1e-9]
    classic, positive = estimate_b(detected, 2.0), estimate_b_positive(detected, 2.0)
    assert classic.b < 0.8 and positive.b == pytest.approx(1, abs=0.02)
    assert positive.disagrees_with(classic)


def test_b_positive_states_its_scatter_and_seldom_disagrees_in_complete_catalogs():
    catalogs = [gutenberg_richter(600, 0.9, seed=seed) for seed in range(400)]
    fits = [estimate_b_positive(each, 2.0) for each in catalogs]
    assert np.mean([fit.b for fit in fits]) == pytest.approx(0.9, abs=0.015)
    scatter = np.std([fit.b for fit in fits])
    assert np.mean([fit.error for fit in fits]) == pytest.approx(scatter, rel=0.15)
    alarms = [
        fit.disagrees_with(estimate_b(each, 2.0)) for fit, each in zip(fits, catalogs, strict=True)
    ]
    assert np.mean(alarms) < 0.02
