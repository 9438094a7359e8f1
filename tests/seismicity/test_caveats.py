import pytest

from jmafeed.seismicity.caveats import coverage_caveats
from jmafeed.seismicity.period import DAY_S, Period


@pytest.mark.parametrize("covered", [(), ((0, DAY_S),)], ids=["no day", "one day of two"])
@pytest.mark.parametrize(("agency", "is_felt"), [("JMA", True), ("GCMT", False)])
def test_only_jmas_uncovered_days_are_said_to_hold_felt_earthquakes(covered, agency, is_felt):
    (caveat,) = coverage_caveats(Period(0, 2 * DAY_S, covered, ()), None, agency)
    assert ("felt" in caveat.en, "有感" in caveat.ja) == (is_felt, is_felt)
