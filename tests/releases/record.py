"""Record what this version stores, for every later version to open. All of it is synthetic.

The folder, named by the version, holds a dump of the database, the rows that its views gave, a
spool with one telegram in it, and what a daemon's sources remembered.
"""

import asyncio
import gzip
import json
import subprocess
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from jmafeed.catalog.log import open_cursor
from jmafeed.catalog.rewinds import Rewind, record_rewind
from jmafeed.catalog.write.epicentre_names import store_epicentre_names
from jmafeed.catalog.write.layers import Layer, store_layer
from jmafeed.catalog.write.links import set_rule
from jmafeed.catalog.write.stations import store_named_stations, store_stations
from jmafeed.database.connections import open_database
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.demo.history import as_csv, history
from jmafeed.domain.rows import Network
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.worker import Worker
from jmafeed.ingest.recovery import source_state_dir
from jmafeed.ingest.spool import Spool
from jmafeed.sources.source import Arrival
from jmafeed.synthetic import telegram
from jmafeed.tables.epicentre_names import EpicentreName
from jmafeed.tables.stations import NamedStation
from jmafeed.telegram.reports import MODELLED_TYPES
from tests.bulletin.samples import NDK, felt, jma_mechanism, usgs_geojson
from tests.sources.bulletin_files import daily_page
from tests.support.catalog import add, add_bulletin
from tests.support.commands import Jmafeed
from tests.support.dmdata import serve_dmdata
from tests.support.feed import serve_feed
from tests.support.shaking import NO_TSUNAMI, WARNED, commented, early_warning
from tests.support.waiting import until

NOW = datetime(2030, 1, 1, 3, 30, tzinfo=UTC)
STATIONS = [("9900001", "合成観測点", "4", 3.6)]
# These tell of trouble at the moment of asking, so they need not have rows.
PASSING_VIEWS = {"job_problems", "missed_rounds"}
ALL_TAKEN = "SELECT count(*) = 3 AND EXISTS (SELECT FROM bulletins) FROM telegrams"
TRENCH = {"type": "MultiLineString", "coordinates": [[[142, 35], [143, 37]]]}


def worker_at(database, now, models=("ri10k", "etas")):
    experiment = ExperimentSettings(
        regions=("kanto",), classes=("1day", "1hour"), models=models, update_model=models[-1]
    )
    return Worker(database, WorkerContext.of(experiment, lambda: now))


async def add_bulletins(connection):
    shocks = [shock for shock in history(NOW - timedelta(days=1)) if shock.magnitude >= 2.5][-250:]
    await add_bulletin(connection, as_csv(shocks), covers_uncut=True)
    revised = [shock._replace(depth_km=20) for shock in shocks[-10::2]]
    await add_bulletin(connection, as_csv(revised), covers_uncut=True)
    await add_bulletin(connection, felt(("9900001", "4")), "synthetic-intensities")
    await add_bulletin(connection, jma_mechanism(), "synthetic-mechanism")
    await add_bulletin(connection, NDK, "synthetic.ndk")
    await add_bulletin(connection, usgs_geojson(1577901845600), "synthetic.geojson")


async def add_telegrams(connection):
    place = {"latitude": 35.6, "longitude": 140.1, "stations": STATIONS}
    await add(
        connection,
        *(telegram(type, "20300101120010", **place) for type in MODELLED_TYPES),
        telegram("VXSE45", "20300101120500", placeholder=True),
        telegram("VXSE53", "20300101121000"),
        telegram("VXSE53", "20300101121000", info_type="cancellation"),
        telegram("VXSE53", "20300101122000", status="drill"),
        telegram("VXSE53", "20300101122500", latitude=35.5, longitude=139.9, magnitude=6.5),
        commented("VXSE53", NO_TSUNAMI),
        early_warning("VXSE43", ("990", "5-", "5+", WARNED)),
        b"SYNTHETIC: no telegram",
    )
    await set_rule(connection, "20300101120010", "20300101120500", "force", "synthetic")


async def add_reference_tables(connection):
    await store_stations(connection, Network.INTENSITY, [("9900001", "合成観測点", 35.5, 140.0)])
    await store_named_stations(connection, [NamedStation("合成町", 36.1, 140.05)])
    await store_epicentre_names(connection, [EpicentreName("999", "合成湾", "Synthetic Bay")])
    await store_layer(connection, Layer("trenches", "Synthetic", None, json.dumps(TRENCH)))


async def fill(database, connection):
    await add_bulletins(connection)
    await add_telegrams(connection)
    await add_reference_tables(connection)
    await open_cursor(connection, "webhooks.synthetic")
    await record_rewind(connection, Rewind(kept_seq=1, lost_seq=2))
    for hours in (0, 12):
        assert await worker_at(database, NOW + timedelta(hours=hours)).run_once() == 0


async def run_sources(database, connection, scratch):
    """Have a daemon take something from each source, and return the folder of their memory."""
    (watched := scratch / "watched").mkdir()
    (watched / "synthetic.xml").write_bytes(telegram("VXSE53", "20200301120000"))
    day = utc_now().astimezone(JST).date() - timedelta(days=2)
    jmafeed = Jmafeed(scratch / "daemon", database.url)
    async with serve_feed() as feed, serve_dmdata() as dmdata:
        feed.publish(telegram("VXSE53", "20200302120000"))
        feed.publish_daily_list(day, daily_page(day))
        async with jmafeed.daemon(
            env=feed.environment | dmdata.environment,
            directory__path=watched,
            daily_list__url=feed.daily_list_url,
        ):
            await dmdata.connected()
            await dmdata.publish(telegram("VXSE53", "20200303120000"))
            await until(lambda: connection.fetchval(ALL_TAKEN))
    return source_state_dir(database.url, jmafeed.data_dir)


async def rows_of_views(connection):
    views = await connection.fetch("SELECT viewname FROM pg_views WHERE schemaname = 'jmafeed'")
    return {
        view: [
            row[0] for row in await connection.fetch(f"SELECT to_jsonb(v) FROM jmafeed.{view} v")
        ]
        for (view,) in views
    }


async def main():
    folder = Path(__file__).with_name(version("jmafeed"))
    with TemporaryDirectory() as name:
        scratch = Path(name)
        async with open_database(None, scratch) as database, database.writer() as connection:
            sources = await run_sources(database, connection, scratch)
            await fill(database, connection)
            views = await rows_of_views(connection)
            empty = {view for view, rows in views.items() if not rows} - PASSING_VIEWS
            assert not empty, f"record something for {empty}"
            pg_dump = bundled_install() / "bin" / "pg_dump"
            dump = subprocess.check_output([pg_dump, "--no-owner", database.url])
        states = {file.name: file.read_bytes() for file in sources.glob("*.json")}

    def portable(content):
        return content.replace(name.encode(), b"/synthetic")

    (folder / "sources").mkdir(parents=True)
    for file_name, state in states.items():
        (folder / "sources" / file_name).write_bytes(portable(state))
    kept = {view: rows for view, rows in views.items() if view not in PASSING_VIEWS}
    (folder / "synthetic.sql.gz").write_bytes(gzip.compress(portable(dump)))
    (folder / "views.json.gz").write_bytes(gzip.compress(portable(json.dumps(kept).encode())))
    Spool(folder / "spool").put(Arrival(telegram("VXSE53", "20300102120000"), "dmdata", NOW))


if __name__ == "__main__":
    asyncio.run(main())
