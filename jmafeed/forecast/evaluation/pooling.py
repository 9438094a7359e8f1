"""One model's gain over several rounds.

The `scoreboard` view publishes the same figures for stored forecasts. A test holds the two equal.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.evaluation.comparison import Comparison, gains
from jmafeed.forecast.evaluation.result import finite


class PooledGain(NamedTuple):
    """Gains per earthquake, in natural logarithms. None where undefined or infinite."""

    # The difference in log-likelihood over all rounds, divided by all their earthquakes.
    information_gain: float | None
    # The mean of the rounds' own gains, over the rounds that had an earthquake.
    mean_round_gain: float | None
    # Each earthquake's share of `information_gain`, for the T and W tests.
    by_earthquake: Floats


def pooled_gain(rounds: Sequence[Comparison]) -> PooledGain:
    """Pool rounds as if they were one.

    A round with no earthquake counts too, or forecasting too many would cost nothing in it.
    """
    ratios = np.concatenate([[], *(each.log_ratios for each in rounds)])
    if not len(ratios):
        return PooledGain(None, None, ratios)
    pooled = gains(ratios, sum(each.excess for each in rounds))
    with np.errstate(invalid="ignore"):
        by_round = [gains(*each).mean() for each in rounds if len(each.log_ratios)]
        return PooledGain(finite(float(pooled.mean())), finite(float(np.mean(by_round))), pooled)
