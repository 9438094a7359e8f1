"""What the service knew at a moment. All the data is synthetic."""

from datetime import datetime, timedelta

import pytest

from jmafeed.catalog.query.timeline import load_timeline
from jmafeed.database.read_only import read_only_connection
from jmafeed.domain.vocabulary import JST
from tests.support.catalog import add, add_bulletin, intensity_database
from tests.support.experiment import HOUR, MINUTE, add_list, report
from tests.support.forecasts import DAY

MIDNIGHT = datetime(2024, 2, 1, tzinfo=JST)
ORIGIN = MIDNIGHT + timedelta(hours=15, minutes=10, seconds=22)
LISTED = datetime(2024, 2, 3, 12, tzinfo=JST)
SECOND = timedelta(seconds=1)
LINE = ORIGIN, 139.87, 35.46, 16, 5.2


@pytest.fixture
def timeline(database):
    async def load():
        async with read_only_connection(database.url) as reader:
            return await load_timeline(reader, MIDNIGHT + 30 * DAY, 1.95)

    return load


def magnitudes(timeline, *moments):
    return [timeline.known_at(moment).magnitude.tolist() for moment in moments]


async def test_a_day_is_known_and_covered_from_noon_two_days_later(connection, timeline):
    await add_list(connection, MIDNIGHT - DAY, MIDNIGHT + 5 * DAY, [LINE])
    loaded = await timeline()
    assert magnitudes(loaded, LISTED - SECOND, LISTED) == [[], [5.2]]
    spans = [loaded.known_at(each).coverage[0].spans for each in (LISTED - SECOND, LISTED)]
    assert spans == [((MIDNIGHT - DAY, MIDNIGHT),), ((MIDNIGHT - DAY, MIDNIGHT + DAY),)]


async def test_each_telegram_holds_from_its_issue_until_the_next_or_the_list(connection, timeline):
    first, second = ORIGIN + 3 * MINUTE, ORIGIN + 2 * HOUR
    await add_list(connection, MIDNIGHT, MIDNIGHT + DAY, [LINE])
    await add(
        connection,
        report(ORIGIN, "VXSE61", magnitude=5.1, issued_at=second),
        report(ORIGIN, magnitude=5.0, issued_at=first),
        report(ORIGIN, magnitude=7.0, issued_at=first + MINUTE, status="drill"),
    )
    moments = first - SECOND, first, second - SECOND, second, LISTED - SECOND, LISTED
    assert magnitudes(await timeline(), *moments) == [[], [5.0], [5.0], [5.1], [5.1], [5.2]]


async def test_a_false_report_counts_until_it_is_cancelled(connection, timeline):
    cancelled = ORIGIN + 5 * DAY
    await add(
        connection,
        report(ORIGIN, issued_at=ORIGIN + MINUTE),
        report(ORIGIN, issued_at=cancelled, info_type="cancellation"),
    )
    assert magnitudes(await timeline(), cancelled - SECOND, cancelled) == [[6.5], []]


async def test_a_complete_list_drops_a_report_unless_it_is_below_its_limit(connection, timeline):
    await add(connection, report(ORIGIN, magnitude=3.0), report(ORIGIN + HOUR, magnitude=2.2))
    limits = {"covers_from": MIDNIGHT, "covers_to": MIDNIGHT + DAY, "covers_min_magnitude": 2.5}
    listed = f"time,latitude,longitude,depth,mag\n{ORIGIN + 2 * HOUR},36,140,10,4\n"
    await add_bulletin(connection, listed, **limits)
    assert magnitudes(await timeline(), LISTED - SECOND, LISTED) == [[3.0, 2.2], [2.2, 4.0]]


async def test_the_intensity_database_stands_in_for_missing_telegrams(connection, timeline):
    await add_list(connection, MIDNIGHT, MIDNIGHT + DAY, [LINE])
    await add_bulletin(connection, intensity_database(LINE), "felt.csv")
    loaded, reported = await timeline(), ORIGIN + 4 * MINUTE
    assert magnitudes(loaded, reported - SECOND, reported, LISTED) == [[], [5.2], [5.2]]
    felt, listed = loaded.known_at(reported), loaded.known_at(LISTED)
    assert (felt.longitude[0], felt.latitude[0], felt.depth_km[0]) == (139.9, 35.5, 20)
    assert felt.time_s[0] == ORIGIN.replace(second=0).timestamp()
    assert (listed.longitude[0], listed.time_s[0]) == (139.87, ORIGIN.timestamp())

    await add(connection, report(ORIGIN, magnitude=5.0, issued_at=reported + MINUTE))
    assert magnitudes(await timeline(), reported, reported + MINUTE) == [[], [5.0]]
