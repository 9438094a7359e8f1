import asyncio
from datetime import UTC, datetime, timedelta

import aiohttp
import pytest

from jmafeed.catalog.query import extract
from jmafeed.database.connections import Database
from jmafeed.synthetic import telegram
from jmafeed.web.fdsn import routes as fdsn
from tests.support.catalog import add, add_bulletin, table
from tests.support.oracles import oracle
from tests.support.serving import cut_other_connections, other_connections, served
from tests.support.small_catalog import NOTO, fill
from tests.support.waiting import until

ROOT = "/fdsnws/event/1/"
QUERY = ROOT + "query?"


async def column(client, query, index=10):
    """Of the text format: by default, the magnitudes."""
    reply = await client.get(f"{QUERY}format=text&{query}")
    assert reply.status in (200, 204), await reply.text()
    return [line.split("|")[index] for line in (await reply.text()).splitlines()[1:]]


async def add_many(connection, count):
    start = datetime(2020, 1, 1, tzinfo=UTC)
    times = (start + timedelta(minutes=n // 2) for n in range(count))
    rows = ((time.isoformat(), 35 + n % 2, 139, 10, n % 7) for n, time in enumerate(times))
    await add_bulletin(connection, table(*rows))


@pytest.mark.filterwarnings("error:.*(service|WADL|parse):UserWarning")
async def test_obspy_discovers_the_daemon_and_gets_the_right_events(jmafeed, connection):
    clients = oracle("obspy.clients.fdsn")
    await fill(connection)

    def ask(url):
        client = clients.Client(url)
        assert client.get_webservice_version("event") == [1, 2, 0]
        assert client.services["available_event_catalogs"] == {"JMA"}
        assert client.services["available_event_contributors"] == {"csv", "telegram"}
        found = client.get_events(starttime="2024-01-01", minmagnitude=5, orderby="magnitude")
        assert [event.preferred_magnitude().mag for event in found] == [7.6, 6.0, 5.0]
        assert len(found[0].origins) == 1

        [noto] = client.get_events(
            eventid=str(found[0].resource_id), includeallorigins=True, includeallmagnitudes=True
        )
        assert noto.preferred_origin() == found[0].preferred_origin()
        assert str(noto.preferred_origin().time) == "2024-01-01T07:10:22.500000Z"
        assert [magnitude.mag for magnitude in noto.magnitudes] == [7.6, 6.9, 7.4]
        assert [each.creation_info.author for each in noto.origins] == ["csv", "VXSE45", "VXSE53"]
        assert len(client.get_events(latitude=35, longitude=139, maxradius=1.5, limit=9)) == 2
        with pytest.raises(clients.header.FDSNNoDataException):
            client.get_events(minmagnitude=9)
        with pytest.raises(clients.header.FDSNBadRequestException, match="minlatitude"):
            client.get_events(minlatitude=95)

    async with jmafeed.daemon() as daemon:
        await asyncio.to_thread(ask, daemon.url)


async def test_obspy_sends_the_token_as_the_docs_say(database, connection):
    clients = oracle("obspy.clients.fdsn")
    await fill(connection)
    async with served(database, token="synthetic") as (_, url):
        client = clients.Client(url, _discover_services=False)
        client.request_headers["Authorization"] = "Bearer synthetic"
        assert len(await asyncio.to_thread(client.get_events, minmagnitude=7)) == 1


async def test_parameters_mean_what_the_standard_says(database, connection):
    between = await fill(connection)
    cases = {
        "": ["5.0", "", "-0.5", "6.0", "7.6", "4.0", "3.0"],
        "orderby=time-asc&limit=2": ["3.0", "4.0"],
        "orderby=time-asc&limit=2&offset=2": ["4.0", "7.6"],
        "orderby=magnitude&offset=5": ["3.0", "-0.5", ""],
        "orderby=magnitude-asc&limit=2": ["-0.5", "3.0"],
        "offset=8": [],
        "start=2024-01-01&end=2024-01-01T16:10:22.5+09:00": ["7.6", "4.0"],
        "minlat=35&maxlat=36&minlon=139&maxlon=139&minmag=3&maxmag=3": ["3.0"],
        "lat=35&lon=139&minradius=0.5&maxradius=1.5": ["4.0"],
        "minradius=155": ["-0.5", "6.0"],
        "mindepth=16&maxdepth=50": ["7.6", "4.0"],
        "magtype=mw": ["6.0"],
        "magtype=preferred&minmag=7": ["7.6"],
        f"eventid={NOTO}&includearrivals=TRUE": ["7.6"],
        f"updatedafter={between:%Y-%m-%dT%H:%M:%S.%f}&minmag=5": ["6.0", "7.6"],
        "eventtype=volcanic eruption,anthropogenic event": ["-0.5", "6.0"],
        "eventtype=landslide": [],
        "catalog=JMA&contributor=telegram": ["5.0"],
        "catalog=ISC": [],
    }
    async with served(database) as (client, _):
        for query, expected in cases.items():
            assert await column(client, query) == expected, query
        reply = await client.get(QUERY + "format=geojson")
        assert len((await reply.json())["features"]) == 8


async def test_nothing_found_is_204_or_on_request_404(database):
    async with served(database) as (client, _):
        assert (await client.get(QUERY)).status == 204
        assert (await client.get(QUERY + "nodata=404")).status == 404


async def test_a_bad_request_gets_the_standards_message_with_its_cause(database):
    cases = {
        "minmagnitud=3": "did you mean minmagnitude?",
        "maxradiuskm=100": "did you mean maxradius? It is in degrees",
        "minmag=3&minmagnitude=4": "minmagnitude is given twice",
        "minmag=big": "minmagnitude 'big'",
        "minmag=": "minmagnitude ''",
        "maxdepth=inf": "maxdepth 'inf'",
        "start=2024-13-01": "starttime '2024-13-01'",
        "start=2024-02-01&end=2024-01-01": "is beyond endtime",
        "offset=0": "offset '0'",
        "limit=" + "9" * 30: "limit '999",
        "orderby=depth": "choose from time, time-asc, magnitude, magnitude-asc",
        "format=pdf": "choose from xml, text, geojson",
        "includeallorigins=1": "choose from true, false",
        "eventid=%00": "eventid",
        "contributor=%00": "contributor",
        "eventtype=earthquak": "eventtype 'earthquak'",
    }
    async with served(database) as (client, _):
        for query, cause in cases.items():
            reply = await client.get(QUERY + query)
            title, detail, usage, *rest = (await reply.text()).split("\n\n")
            assert (reply.status, title) == (400, "Error 400: Bad Request"), query
            assert cause in detail
            assert [part.split("\n")[0] for part in rest] == [
                "Request:",
                "Request Submitted:",
                "Service version:",
            ]
        assert "minmagnitude" in await (await client.get(usage.split()[-1])).text()
        assert (await client.get(QUERY + "eventid=" + "1" * 2000)).status == 414


async def test_too_many_is_413_and_pages_then_give_each_once(database, connection):
    await add_many(connection, 1500)
    async with served(database, fdsn_max_earthquakes=601) as (client, _):
        assert (await client.get(QUERY)).status == 413
        assert (await client.get(QUERY + "limit=602")).status == 413
        pages = [
            await column(client, f"orderby=magnitude&limit=601&offset={offset}", 0)
            for offset in (1, 602, 1203)
        ]
    assert list(map(len, pages)) == [601, 601, 298]
    assert len({id for page in pages for id in page}) == 1500


async def test_an_absent_database_is_503(tmp_path):
    async with served(Database(f"postgresql:///none?host={tmp_path}")) as (client, _):
        for path in ("query", "contributors"):
            assert (await client.get(ROOT + path)).status == 503


async def test_stalled_downloads_hold_up_nothing_and_never_pass_for_complete(
    database, connection, monkeypatch
):
    monkeypatch.setattr(fdsn, "DOWNLOADS", 2)
    monkeypatch.setattr(fdsn, "QUEUE_S", 0.5)
    await add_many(connection, 20_000)  # 20 MB of QuakeML: more than sockets buffer
    async with served(database) as (client, _):
        leaving, cut = [await client.get(QUERY) for _ in range(2)]
        await add(connection, telegram("VXSE53", NOTO, magnitude=7.6))
        assert await column(client, "minmag=7") == ["7.6"]
        assert (await client.get(QUERY)).status == 503

        async def one_has_gone():
            return await other_connections(connection) == 2

        assert await other_connections(connection) == 3
        leaving.close()
        await until(one_has_gone)
        assert len(await column(client, "limit=900")) == 900

        await cut_other_connections(connection)
        with pytest.raises(aiohttp.ClientPayloadError):
            await cut.read()


async def test_a_catalog_is_an_agency(database, connection):
    await add_bulletin(connection, table(("2030-01-01T03:00:05.5Z", 35, 139, 10, 6.0)))
    other = table(("2030-01-01T03:00:05.7Z", 35, 139, 10, 6.1))
    await add_bulletin(connection, other, agency="NIED")
    async with served(database) as (client, _):
        assert "NIED" in await (await client.get("/fdsnws/event/1/catalogs")).text()
        for query, magnitude, agency in (
            ("latitude=0&longitude=10", "6.0", "JMA"),
            ("catalog=nied", "6.1", "NIED"),
            ("contributor=NIED", "6.1", "NIED"),
        ):
            assert await column(client, query) == [magnitude]
            assert await column(client, query, 5) == await column(client, query, 6) == [agency]
        assert await column(client, "catalog=JMA&contributor=NIED") == []
        for query, origins in (("", 2), ("&catalog=NIED", 1), ("&catalog=JMA", 1)):
            reply = await client.get(f"{QUERY}includeallorigins=true{query}")
            assert (await reply.text()).count("<origin ") == origins


@pytest.mark.parametrize("limit", ["QUICK_COST", "QUICK_S"])
async def test_slow_queries_hold_up_no_quick_one(database, connection, monkeypatch, limit):
    await add_many(connection, 3000)
    await connection.execute("ANALYZE")
    # Sorted queries wait for a lock, and are told from the others by their plan or by their time.
    await connection.execute("""
        CREATE FUNCTION held(float8) RETURNS float8 LANGUAGE plpgsql STABLE COST 10000
        AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN $1; END $$;
        SELECT pg_advisory_lock(1)""")
    monkeypatch.setitem(extract._ORDERS, "magnitude", "held(magnitude) DESC")
    if limit == "QUICK_S":
        monkeypatch.setattr(extract, "QUICK_COST", float("inf"))
    monkeypatch.setattr(extract, "QUICK_S", 0.05 if limit == "QUICK_S" else 60)
    waiting = "SELECT count(*) >= 2 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    async with served(database) as (client, _):
        slow = asyncio.gather(*(column(client, "orderby=magnitude&limit=1") for _ in range(6)))
        await until(lambda: connection.fetchval(waiting))
        assert len(await column(client, "limit=5")) == 5
        assert not slow.done()
        await connection.execute("SELECT pg_advisory_unlock(1)")
        assert [float(top) for [top] in await slow] == [6] * 6
