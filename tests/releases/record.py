"""Record what this version stores, for every later version to open. All of it is synthetic.

The folder, named by the version, holds a dump of the database, the rows that its views gave, and a
spool with one telegram in it.
"""

import asyncio
import gzip
import json
import subprocess
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from jmafeed.catalog.write.links import set_rule
from jmafeed.catalog.write.stations import store_stations
from jmafeed.database.connections import open_database
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.demo.history import as_csv, history
from jmafeed.domain.rows import Network
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.worker import Worker
from jmafeed.ingest.spool import Spool
from jmafeed.sources.source import Arrival
from jmafeed.synthetic import telegram
from jmafeed.telegram.reports import MODELLED_TYPES
from tests.support.catalog import add, add_bulletin

NOW = datetime(2030, 1, 1, 3, 30, tzinfo=UTC)
STATIONS = [("9900001", "合成観測点", "4", 3.6)]


async def fill(database, connection):
    shocks = [shock for shock in history(NOW - timedelta(days=1)) if shock.magnitude >= 2.5][-250:]
    await add_bulletin(connection, as_csv(shocks), covers_uncut=True)
    revised = [shock._replace(depth_km=20) for shock in shocks[-10::2]]
    await add_bulletin(connection, as_csv(revised), covers_uncut=True)
    place = {"latitude": 35.6, "longitude": 140.1, "stations": STATIONS}
    await add(
        connection,
        *(telegram(type, "20300101120010", **place) for type in MODELLED_TYPES),
        telegram("VXSE45", "20300101120500", placeholder=True),
        telegram("VXSE53", "20300101121000"),
        telegram("VXSE53", "20300101121000", info_type="cancellation"),
        telegram("VXSE53", "20300101122000", status="drill"),
        b"SYNTHETIC: no telegram",
    )
    await set_rule(connection, "20300101120010", "20300101120500", "force", "synthetic")
    await store_stations(connection, Network.INTENSITY, [("9900001", "合成観測点", 35.5, 140.0)])
    experiment = ExperimentSettings(regions=("kanto",), classes=("1day",), models=("ri10k",))
    for hours in (0, 12):
        await Worker(
            database, WorkerContext.of(experiment, lambda h=hours: NOW + timedelta(hours=h))
        ).run_once()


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
    with TemporaryDirectory() as data_dir:
        async with open_database(None, Path(data_dir)) as database, database.writer() as connection:
            await fill(database, connection)
            views = await rows_of_views(connection)
            assert all(views.values()), [view for view, rows in views.items() if not rows]
            pg_dump = bundled_install() / "bin" / "pg_dump"
            dump = subprocess.check_output([pg_dump, "--no-owner", database.url])
    folder.mkdir()
    (folder / "synthetic.sql.gz").write_bytes(gzip.compress(dump))
    (folder / "views.json.gz").write_bytes(gzip.compress(json.dumps(views).encode()))
    Spool(folder / "spool").put(Arrival(telegram("VXSE53", "20300102120000"), "dmdata", NOW))


if __name__ == "__main__":
    asyncio.run(main())
