from contextlib import nullcontext
from datetime import UTC, datetime

import pytest

from jmafeed.catalog.query.coverage import load_coverage
from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.catalog.temporary.as_issued import catalog_for
from jmafeed.domain.selection import Selection, SelectionError, parse_time, select
from jmafeed.synthetic import telegram
from tests.support.catalog import add
from tests.support.small_catalog import LATER, NOTO, fill

# The magnitudes that each filter lets through, oldest first.
ALL = [3.0, 4.0, 7.6, 6.0, -0.5, None, 5.0, None]
CENTRE = {"latitude": 35, "longitude": 139}
CASES = [
    ({}, ALL),
    ({"starttime": "2024-01-01"}, ALL[1:]),
    ({"endtime": "2024-01-01T09:00+09:00"}, [3.0, 4.0]),
    ({"minlatitude": 36}, [4.0, 7.6, 5.0]),
    ({"maxlatitude": 33}, [6.0, -0.5, None]),
    ({"minlongitude": 139}, [3.0, 4.0, 6.0, 5.0]),
    ({"maxlongitude": 131}, [-0.5, None]),
    ({"minlongitude": 131, "maxlongitude": 138}, [7.6, None]),
    ({"minlongitude": 179, "maxlongitude": -179}, [6.0, -0.5]),
    (CENTRE | {"maxradius": 0}, [3.0]),
    (CENTRE | {"maxradius": 1}, [3.0, 4.0]),
    (CENTRE | {"minradius": 1, "maxradius": 1}, [4.0]),
    (CENTRE | {"minradius": 7.5}, [6.0, -0.5, 5.0]),
    ({"latitude": -20.5, "longitude": 180, "maxradius": 0.47}, [6.0, -0.5]),
    ({"latitude": -20.5, "longitude": 180, "maxradius": 0.46}, []),  # 0.5 cos 20.5° = 0.468
    ({"polygon": [(136, 38), (140, 38), (140, 35.2)]}, [4.0, 7.6]),
    ({"mindepth": 50}, [4.0, 6.0]),
    ({"maxdepth": 0}, [None]),
    ({"minmagnitude": 6}, [7.6, 6.0]),
    ({"maxmagnitude": 0}, [-0.5]),
    ({"magnitudetype": "MW"}, [6.0]),
    ({"magnitudetype": "'; SELECT 1 --"}, []),
    ({"eventid": NOTO}, [7.6]),
    ({"eventid": "nothing"}, []),
    ({"eventid": "9" * 40}, []),
    ({"max_error_km": 0.4}, [3.0, 7.6]),
    ({"flag": "k,F"}, [4.0, 6.0]),
    ({"quality": "rapid, final"}, [5.0, None]),
    ({"source": "telegram"}, [5.0, None]),
    ({"kind": "eruption,artificial"}, [6.0, -0.5]),
    ({"min_intensity": "5-"}, [7.6, 5.0]),
    ({"min_intensity": "5+"}, [7.6]),
    ({"felt_at": "1,3"}, [7.6]),
    ({"felt_at": "2"}, [7.6, 5.0]),
    ({"felt_at": "2", "eventid": LATER}, [5.0]),
    ({"felt_at": "1", "starttime": "2024-01-01", "endtime": "2024-01-20"}, [7.6]),
    ({"felt_at": "2", "min_intensity": "4"}, [5.0]),
]


async def magnitudes(connection, counted=False, **filters):
    selection = select(**filters)
    sql, arguments = earthquakes_query(selection, counted=counted)
    opened = catalog_for(connection, selection) if selection.as_issued else nullcontext(connection)
    async with opened as catalog:
        return [row["magnitude"] for row in await catalog.fetch(sql + " ORDER BY time", *arguments)]


async def test_each_filter_lets_the_right_earthquakes_through(connection):
    between = await fill(connection)
    cases = [
        *CASES,
        ({"updatedafter": between}, ALL[:6]),
        ({"as_of": between}, [7.4, 5.0, None]),
        ({"as_of": between, "eventid": NOTO, "minmagnitude": 7}, [7.4]),
        ({"as_of": between, "felt_at": "1"}, [7.4]),
        ({"as_of": "2000-01-01"}, []),
        ({"agency": "jma"}, ALL),
        ({"agency": "USGS"}, []),
        ({"as_issued": "2000-01-01"}, []),
    ]
    assert {name for filters, _ in cases for name in filters} == set(Selection.model_fields)
    for filters, expected in cases:
        assert await magnitudes(connection, **filters) == expected, filters


async def test_a_merged_id_finds_the_earthquake_that_it_became(connection):
    await fill(connection)
    [link] = await connection.fetch("SELECT * FROM jmafeed.links")
    for id in (link["listing_id"], link["earthquake_id"]):
        assert await magnitudes(connection, eventid=str(id)) == [7.6]


async def test_a_cancelled_earthquake_is_found_only_as_of_before(connection):
    between = await fill(connection)
    await add(connection, telegram("VXSE53", LATER, info_type="cancellation"))
    assert await magnitudes(connection, eventid=LATER) == []
    assert await magnitudes(connection, eventid=LATER, as_of=between) == [5.0]


async def test_where_a_bulletin_covers_only_its_own_are_counted(connection):
    await add(connection, telegram("VXSE53", "20240101230000", magnitude=4.4))
    between = await fill(connection)
    assert 4.4 in await magnitudes(connection)
    assert await magnitudes(connection, counted=True) == ALL
    assert 4.4 in await magnitudes(connection, counted=True, as_of=between)
    assert await load_coverage(connection, between) == []


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-01T15:00",
        "2024-01-01 15:00:00.000Z",
        "2024/1/1 15:00",
        "2024-01-02T00:00:00+09:00",
        "2024-01-02T00:00:00 09:00",
        "2024-01-02+09:00",
    ],
)
def test_times_are_read_as_people_type_them(text):
    assert parse_time(text) == datetime(2024, 1, 1, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"starttime": "yesterday"}, "starttime 'yesterday': write a time like"),
        ({"endtime": "0001-01-01T00:00+09:00"}, "endtime .* out of range"),
        ({"minlatitude": 91}, "minlatitude 91"),
        ({"minmagnitude": "nan"}, "minmagnitude 'nan'"),
        ({"mindepth": 9, "maxdepth": 1}, "mindepth 9.0 is beyond maxdepth 1.0"),
        ({"maxradius": 1}, "needs the latitude and longitude"),
        ({"eventid": "a\0"}, "eventid"),
        ({"quality": "good"}, "quality 'good'.*'early'"),
    ],
)
def test_a_senseless_filter_is_named(filters, message):
    with pytest.raises(SelectionError, match=message):
        select(**filters)
