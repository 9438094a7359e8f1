"""The filters of agency, magnitude and time of issue, on synthetic data, as a read-only role."""

import io
import json
from datetime import UTC, datetime, timedelta

import pytest

import jmafeed
from jmafeed.api.errors import ArgumentError
from jmafeed.api.export import FormatName, export_earthquakes
from jmafeed.api.filters import selection_of
from jmafeed.catalog.query.hypocentre_list import listed_earthquakes
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.database.connections import Database
from jmafeed.domain.selection import SelectionError, select
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, earthquakes, table

JMA_LIST = table(
    ("2030-01-01T03:00:05.5Z", 35.0, 139.0, 10, 7.6), ("2030-01-01T05:00:05.5Z", 36, 140, 10, 5.7)
)
USGS_LIST = """time,latitude,longitude,depth,mag,magType,locationSource
2030-01-01T03:00:05.9Z,35.01,139.01,12,7.5,mww,us
2030-01-09T03:00:05.9Z,20.0,120.0,12,6.2,mb,us
"""


@pytest.fixture
def catalog(reader_url):
    with jmafeed.open_catalog(reader_url) as catalog:
        yield catalog


@pytest.fixture
async def both(connection):
    await add_bulletin(connection, JMA_LIST)
    await add_bulletin(connection, USGS_LIST)


def magnitudes(catalog, **filters):
    return catalog.earthquakes(**filters).magnitude.fillna(-1).tolist()


async def test_an_agency_shows_its_own_origins_alone(catalog, both):
    everyone = catalog.earthquakes()
    assert everyone.agency.tolist() == ["JMA", "JMA", "USGS"]
    assert magnitudes(catalog, agency="jma") == [7.6, 5.7]
    usgs = catalog.earthquakes(agency="us")
    assert usgs.magnitude.tolist() == [7.5, 6.2]
    assert usgs.id.tolist() == everyone.id[[0, 2]].tolist()
    assert usgs.dtypes.equals(everyone.dtypes)
    assert magnitudes(catalog, agency="USGS", minmagnitude=7.55) == []
    assert magnitudes(catalog, agency="USGS", as_of=everyone.updated_at[1]) == []
    assert magnitudes(catalog, agency="USGS", as_of="2999-01-01", endtime="2030-01-02") == [7.5]
    assert magnitudes(catalog, agency="USGS", eventid=everyone.id[0]) == [7.5]
    assert magnitudes(catalog, agency="USGS", eventid=everyone.id[1]) == []
    assert "nothing of ISC's, only JMA and USGS" in catalog.stats(agency="ISC")["notes"][0]


async def test_forecasts_take_one_agency_and_its_coverage(connection):
    async def counted(**filters):
        loaded = await load_forecast_catalog(connection, select(**filters))
        return loaded.magnitude.tolist(), max(x.spans[-1][1] for x in loaded.coverage).day

    await add_bulletin(connection, USGS_LIST)
    assert await counted() == ([7.5, 6.2], 10)
    await add_bulletin(connection, table(("2031-01-01T00:00:01Z", 35, 139, 1, 3)), agency="NIED")
    with pytest.raises(SelectionError, match="NIED and USGS: choose one with --agency"):
        await counted()
    await add_bulletin(connection, JMA_LIST)
    assert await counted() == ([7.6, 5.7], 2)
    assert await counted(agency="USGS") == ([7.5, 6.2], 10)


async def test_another_agencys_coverage_hides_no_telegram_from_statistics(connection):
    await add_bulletin(connection, USGS_LIST)
    await add(connection, telegram("VXSE53", "20300105120010", magnitude=7.9))
    assert (await load_forecast_catalog(connection, select())).magnitude.tolist() == [7.9]


async def test_exports_credit_the_agencies_that_they_hold(catalog, both):
    def exported(format, **filters):
        file = io.BytesIO()
        export_earthquakes(catalog._data, select(**filters), format, file)
        return file.getvalue().decode()

    usgs = exported(FormatName.QUAKEML, agency="USGS")
    assert "<agencyID>USGS<" in usgs and "data from USGS," in usgs and "Japan" not in usgs
    assert "USGS" not in exported(FormatName.QUAKEML, agency="JMA")
    attribution = json.loads(exported(FormatName.GEOJSON))["attribution"]
    assert "the Japan Meteorological Agency and USGS" in attribution


async def test_limits_test_the_magnitude_of_a_type_whichever_is_preferred(
    catalog, connection, both
):
    await add(connection, telegram("VXSE53", "20300101120008", magnitude=7.4))
    assert magnitudes(catalog, magnitudetype="Mj") == [7.6, 5.7]
    assert magnitudes(catalog, magnitudetype="Mj", maxmagnitude=7.5) == [5.7]
    assert magnitudes(catalog, magnitudetype="Mw", maxmagnitude=7.5) == [7.6]
    assert magnitudes(catalog, magnitudetype="mww", minmagnitude=7.6) == []
    assert magnitudes(catalog, magnitudetype="Mw", agency="JMA") == []
    assert magnitudes(catalog, magnitudetype="mb") == [6.2]
    assert magnitudes(catalog, magnitudetype="Mw", eventid="20300101120008") == [7.6]


async def test_statistics_use_the_magnitude_of_the_selected_type(connection):
    await add(connection, telegram("VXSE53", "20300101120008", magnitude=7.4))
    moment = "time,latitude,longitude,depth,mag,magType\n2030-01-01T03:00:05.5Z,35,139,10,7.3,Mw\n"
    await add_bulletin(connection, moment)
    for type, magnitude in (("Mj", 7.4), ("Mw", 7.3)):
        loaded = await load_forecast_catalog(connection, select(magnitudetype=type))
        assert loaded.magnitude.tolist() == [magnitude]


def over_8():
    great = ' description="Ｍ８を超える巨大地震">NaN</jmx_eb:Mag'
    unknown = telegram("VXSE53", "20300101120008", magnitude=None).decode()
    return unknown.replace(">NaN</jmx_eb:Mag", great).encode()


async def test_over_m8_is_among_the_largest_of_a_list(connection):
    await add(connection, over_8(), telegram("VXSE53", "20300101150008", magnitude=7.9))
    async with connection.transaction():
        largest = [each async for each in listed_earthquakes(connection, select(), 1)]
    assert [each.magnitude for each in largest] == [None]


async def test_over_m8_passes_the_limits_that_a_little_over_8_would(catalog, connection):
    await add(connection, over_8())
    for filters, found in (
        ({"minmagnitude": 8}, 1),
        ({"minmagnitude": 7, "magnitudetype": "Mj"}, 1),
        ({"minmagnitude": 7, "maxmagnitude": 10}, 1),
        ({"minmagnitude": 8.1}, 0),
        ({"maxmagnitude": 8}, 0),
    ):
        assert len(catalog.earthquakes(**filters)) == found, filters
    assert len(await load_forecast_catalog(connection, select(maxmagnitude=8))) == 0


async def test_as_issued_is_the_catalog_of_the_telegrams_sent_by_then(
    catalog, connection, new_database_url
):
    then = datetime(2030, 1, 1, 3, 5, tzinfo=UTC)
    later = then + timedelta(seconds=1)
    sent = [
        telegram("VXSE45", "20300101120006", magnitude=7.0),
        telegram(
            "VXSE53", "20300101120008", issued_at=then, magnitude=7.4, stations=[("1", "A", "4")]
        ),
        telegram("VXSE53", "20300101100008", latitude=43),
    ]
    await add_bulletin(connection, JMA_LIST)
    await add(
        connection,
        telegram("VXSE53", "20300101120008", issued_at=later, serial=2, stations=[("2", "B", "7")]),
        telegram("VXSE53", "20300101100008", issued_at=later, info_type="cancellation"),
        *sent,
    )
    async with Database(await new_database_url()).writer() as other:
        await add(other, *sent)
        expected = await earthquakes(other)

    frame = catalog.earthquakes(as_issued=then, starttime="2030-01-01")
    assert frame.magnitude.tolist() == [4.0, 7.4]
    for column in ("jma_event_id", "time", "latitude", "max_intensity", "quality", "covered"):
        assert frame[column].dropna().tolist() == [
            x[column] for x in expected if x[column] is not None
        ]
    assert magnitudes(catalog, eventid=frame.id[1]) == [7.6]
    assert catalog.intensities(as_issued=then, felt_at="1").intensity.tolist() == ["4"]
    of_a_line = catalog.earthquakes(minmagnitude=7.6).id[0]
    assert of_a_line != frame.id[1]
    assert magnitudes(catalog, as_issued=then, eventid=of_a_line) == [7.4]


@pytest.mark.parametrize(
    ("filters", "cause"),
    [
        ({"latitude": 35, "longitude": 139}, "a centre needs a radius"),
        ({"agency": "JMA,USGS"}, "one agency"),
        ({"as_issued": "2030-01-01", "as_of": "2030-01-01"}, "only one"),
    ],
)
def test_filters_that_make_no_sense_are_refused(filters, cause):
    with pytest.raises(ArgumentError, match=cause):
        selection_of(filters)
