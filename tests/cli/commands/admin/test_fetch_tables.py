import csv

from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.catalog.write.epicentre_names import store_epicentre_names
from jmafeed.domain.rows import Network
from jmafeed.synthetic import telegram
from jmafeed.tables.epicentre_names import EpicentreName
from tests.support.catalog import add
from tests.support.feed import serve_feed
from tests.support.invoking import invoke
from tests.support.reference_tables import (
    REGION,
    REGION_EN,
    names_json,
    publish_tables,
    stations_json,
)

ENGLISH = "SELECT region_name_en FROM jmafeed.epicentre_names"


async def test_tables_are_fetched_and_a_broken_one_keeps_the_old(jmafeed, connection):
    stations = [("0100001", "架空北＊", "4")]
    await add(connection, telegram("VXSE53", "20240101161022", stations=stations))
    async with serve_feed() as feed:
        publish_tables(feed)
        done = await invoke(jmafeed, "fetch", "tables", "--url", feed.origin)
        assert done == (0, "1 stations\n1 epicentre names\n", "")

        feed.files["/stations.json"] = stations_json("43.2")
        feed.files["/epi.json"] = names_json("Changed")[:-9]
        done = await invoke(jmafeed, "fetch", "tables", "--url", f"{feed.origin}/")
    assert (done.code, done.err) == (1, "the stored epicentre names are unchanged")
    assert await connection.fetchval(ENGLISH) == REGION_EN
    (reading,) = (await load_shaking(connection, Network.INTENSITY, None)).readings
    assert (reading.latitude, reading.borrowed_position) == (43.2, False)


async def test_copies_of_the_tables_can_be_imported(jmafeed, connection, tmp_path):
    (names := tmp_path / "epi.json").write_bytes(names_json())
    (stations := tmp_path / "stations.json").write_bytes(stations_json())
    assert (await invoke(jmafeed, "epicentre-names", names)).out == "1 epicentre names\n"
    assert await connection.fetchval(ENGLISH) == REGION_EN
    assert "matched by name" in (await invoke(jmafeed, "stations", stations)).out
    refused = await invoke(jmafeed, "stations", stations, "--network", "realtime")
    assert "needs a column of codes" in refused.err


async def test_exports_gain_the_english_name_and_keep_the_japanese(jmafeed, connection):
    await store_epicentre_names(connection, [EpicentreName("901", REGION, REGION_EN)])
    await add(
        connection,
        telegram("VXSE53", "20240101161022", region_name=REGION),
        telegram("VXSE53", "20240102161022", region_name="無名"),
    )
    for flags in ([], ["--as-issued", "2024-02-01"]):
        header, *rows = csv.reader(
            (await invoke(jmafeed, "export", "--format", "csv", *flags)).out.splitlines()
        )
        assert (header[8], header[-1]) == ("region_name", "region_name_en")
        assert [(row[8], row[-1]) for row in rows] == [(REGION, REGION_EN), ("無名", "")]
    quakeml = (await invoke(jmafeed, "export", "--format", "quakeml")).out
    assert f"<jmafeed:region_name_en>{REGION_EN}<" in quakeml and f"<text>{REGION}<" in quakeml
