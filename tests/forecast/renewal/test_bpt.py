import pytest
from scipy.stats import invgauss

from jmafeed.forecast.renewal.bpt import cumulative_hazard

# From the textbook form of the distribution, in mpmath at 120 digits.
HIGH_PRECISION = [
    (0, 1, 0.24, 0.7923302160288),
    (0.1, 0.001, 0.24, 2.393579427122e-32),
    (0.3, 4e-07, 0.24, 2.815479956097e-12),
    (0.99, 0.02, 0.001, 52.73639286606),
    (0.9, 0.01, 0.01, 2.056615972562e-21),
    (1, 1e-09, 0.03, 2.691824470438e-8),
    (5, 0.01, 0.05, 1.923318930579),
    (50, 0.1, 0.24, 0.8707007639723),
    (1e3, 1e-06, 0.1, 5.0001449972e-5),
    (1e6, 0.5, 0.5, 1.000000749998),
    (0.01, 3, 10, 2.909813670714),
]


@pytest.mark.parametrize(("elapsed", "window", "aperiodicity", "expected"), HIGH_PRECISION)
def test_nine_digits_hold_in_both_tails_and_short_windows(elapsed, window, aperiodicity, expected):
    found = cumulative_hazard(elapsed, window, aperiodicity)
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("elapsed", [0.5, 1, 2])
def test_it_is_scipys_inverse_gaussian(elapsed):
    law = invgauss(0.24**2, scale=1 / 0.24**2)
    expected = law.logsf(elapsed) - law.logsf(elapsed + 0.3)
    assert cumulative_hazard(elapsed, 0.3, 0.24) == pytest.approx(expected)
