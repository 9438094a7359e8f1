"""`backtest --live` as it is asked for. All the data is synthetic."""

from datetime import UTC, datetime

import pytest

import jmafeed
from jmafeed.forecast.grid.schedule import class_named
from tests.support.catalog import intensity_database, table
from tests.support.experiment import HOUR, MINUTE
from tests.support.forecasts import DAY, START, kanto_rows

FELT = START + HOUR - 2 * MINUTE, 139.9, 35.5, 10, 6.0
ROWS = sorted([*kanto_rows(START - 60 * DAY, 62, 400), FELT])
ASKED = {"region": "kanto", "cell_degrees": 0.5, "class_": "1hour", "live": True, "workers": 1}
PERIOD = {"from_": START, "to": START + 3 * HOUR}


@pytest.fixture
def bulletin(tmp_path):
    rows = ((time.isoformat(), north, east, *rest) for time, east, north, *rest in ROWS)
    (path := tmp_path / "synthetic.csv").write_text(table(*rows))
    return path


def test_a_felt_earthquake_reaches_the_first_round_issued_after_its_report(bulletin, tmp_path):
    class CountsLarge:
        def fit(self, past, round):
            return {}

        def forecast(self, past, round, parameters):
            cells, bins = len(round.region), len(round.magnitudes)
            return [[(1 + (past.magnitude == 6).sum()) / cells / bins] * bins] * cells

    (felt := tmp_path / "felt.csv").write_text(intensity_database(FELT))
    with jmafeed.open_catalog(files=[bulletin, felt], covers_uncut=True) as catalog:
        result = catalog.backtest(CountsLarge(), **ASKED, **PERIOD)
    expected = [row["expected"] for row in result["results"] if row["model"] == "CountsLarge"]
    assert expected == pytest.approx([1, 1, 2], rel=1e-5)
    assert (result["observed"], result["rounds_without_felt"]) == (1, 2)
    assert "In 2 of 3 rounds no felt earthquake was known" in result.as_text()


def test_weeks_start_on_monday_and_hours_on_the_hour():
    week, hour = (
        next(class_named(c).windows(FELT[0], START + 9 * DAY)) for c in ("1week", "1hour")
    )
    assert week == (datetime(2024, 2, 5, tzinfo=UTC), datetime(2024, 2, 12, tzinfo=UTC))
    assert hour == (START + HOUR, START + 2 * HOUR)
