from datetime import timedelta

import numpy as np
import pytest

from jmafeed.seismicity.aftershocks import select_aftershocks
from jmafeed.seismicity.caveats import MISSED_AFTERSHOCKS, SCATTERED_AFTERSHOCKS
from jmafeed.seismicity.errors import NoEstimateError
from jmafeed.seismicity.omori import fit_omori
from jmafeed.seismicity.period import Period
from tests.support.sequences import START, aftershock_sequence, covering, day, omori_days

HUNDRED_DAYS = np.array([[0.0, 100.0]])


def fitted(hypocentres, period, mainshock=None):
    sequence = select_aftershocks(hypocentres, period, 2.0, mainshock)
    return fit_omori(sequence.days, sequence.spans_days)


@pytest.mark.parametrize(("c", "p"), [(0.01, 0.8), (0.05, 1.001), (0.3, 1.4)])
def test_k_c_and_p_are_recovered(c, p):
    fit = fit_omori(omori_days(20_000, c, p, 100), HUNDRED_DAYS)
    assert fit.p == pytest.approx(p, abs=0.025)
    assert fit.c_days == pytest.approx(c, rel=0.2)
    assert fit.k == pytest.approx(
        20_000 * (1 - p) / ((100 + c) ** (1 - p) - c ** (1 - p)), rel=0.06
    )


def test_stated_error_of_p_is_the_scatter_between_sequences():
    fits = [fit_omori(omori_days(500, 0.05, 1.1, 100, seed), HUNDRED_DAYS) for seed in range(60)]
    scatter = np.std([fit.p for fit in fits])
    assert np.mean([fit.p_error for fit in fits]) == pytest.approx(scatter, rel=0.25)


def test_steady_rate_is_no_aftershock_sequence():
    with pytest.raises(NoEstimateError, match="does not decay"):
        fit_omori(np.random.default_rng(1).uniform(0, 100, 1000), HUNDRED_DAYS)


def test_uncovered_days_are_not_taken_for_a_lull():
    whole = aftershock_sequence(10_000, coverage=(covering((0, 5), (60, 100)),))
    recorded = whole.where(
        (whole.time_s < day(5).timestamp()) | (whole.time_s > day(60).timestamp())
    )
    assert fitted(recorded, Period.of(recorded)).p == pytest.approx(1.2, abs=0.03)


def test_mainshock_may_lie_before_the_selection():
    whole = aftershock_sequence(10_000)
    late = whole.where(whole.time_s >= day(0.5).timestamp())
    assert fitted(late, Period.of(late, day(0.5)), START).p == pytest.approx(1.2, abs=0.05)


def test_mainshock_given_to_the_minute_is_the_largest_earthquake_then():
    whole = aftershock_sequence()
    sequence = select_aftershocks(whole, Period.of(whole), 2.0, START - timedelta(seconds=22))
    assert (sequence.mainshock_s, sequence.mainshock_magnitude) == (START.timestamp(), 7.5)


def test_earthquakes_all_over_japan_are_called_scattered():
    near, far = aftershock_sequence(), aftershock_sequence(latitude=np.linspace(30, 45, 2001))
    assert select_aftershocks(near, Period.of(near), 2.0).caveats == []
    assert select_aftershocks(far, Period.of(far), 2.0).caveats == [SCATTERED_AFTERSHOCKS]


def test_small_aftershocks_lost_in_the_first_hours_are_noticed():
    whole = aftershock_sequence(20_000)
    days = (whole.time_s - whole.time_s[0]) / 86_400
    # Completeness after a mainshock, by Helmstetter, Kagan and Jackson (2006).
    seen = whole.where(whole.magnitude >= 7.5 - 4.5 - 0.75 * np.log10(days.clip(min=1e-5)))
    assert select_aftershocks(seen, Period.of(seen), 2.0).caveats == [MISSED_AFTERSHOCKS]
