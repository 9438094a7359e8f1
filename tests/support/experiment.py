"""A small experiment in Kanto, on a clock that the test moves."""

from datetime import timedelta

from jmafeed.domain.vocabulary import JST
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.worker import Worker
from jmafeed.synthetic import telegram
from tests.support.catalog import add_bulletin, table
from tests.support.forecasts import DAY, START, kanto_rows

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
SMALL = {
    "regions": ["kanto"],
    "classes": ["1day"],
    "models": ["uniform", "ri10k"],
    "update_model": "ri10k",
}


class Experiment:
    """It begins five minutes before START, when that day's rounds are due."""

    def __init__(self, database, connection, **settings):
        self.database, self.connection = database, connection
        self.now = START - 5 * MINUTE
        self.configure(**settings)

    def configure(self, **settings):
        """A setting that is None is left unset."""
        given = {name: value for name, value in (SMALL | settings).items() if value is not None}
        self.context = WorkerContext.of(ExperimentSettings(**given), lambda: self.now)
        self.worker = Worker(self.database, self.context)

    async def run(self, at=None):
        """Do all that is due, with none of the waits that gather a burst."""
        self.now = at or self.now
        assert await self.worker.run_once() == 0

    async def run_patiently(self, at=None):
        """As a running worker would have, up to that time."""
        self.now = at or self.now
        while await self.worker.step(self.connection, waits=True):
            pass

    async def forecasts(self, where="true", *arguments):
        query = f"SELECT * FROM jmafeed.forecasts WHERE {where} ORDER BY id"
        return await self.connection.fetch(query, *arguments)

    async def scores(self, model="ri10k", start=START, kind="round"):
        query = """SELECT * FROM jmafeed.evaluations
                   WHERE model = $1 AND starts_at = $2 AND kind = $3 ORDER BY id"""
        return await self.connection.fetch(query, model, start, kind)


async def add_list(connection, start, end, rows):
    """A synthetic bulletin of rows for `catalog_of`, complete from `start` to `end`."""
    lines = [(time.isoformat(), north, east, *rest) for time, east, north, *rest in sorted(rows)]
    limits = {"covers_from": start, "covers_to": end, "covers_uncut": True}
    return await add_bulletin(connection, table(*lines), **limits)


async def add_history(connection, end=START - 2 * DAY, seed=0):
    rows = kanto_rows(end - 100 * DAY, 100, 600, seed)
    await add_list(connection, end - 100 * DAY, end, rows)
    return rows


def report(time, type="VXSE53", **options):
    """A synthetic telegram of an earthquake under Tokyo Bay."""
    place = {"latitude": 35.5, "longitude": 139.9, "magnitude": 6.5}
    return telegram(type, f"{time.astimezone(JST):%Y%m%d%H%M%S}", **place | options)


def install_model(folder, name, source):
    """Put a package with the class `Model` in a folder, which then goes on the path."""
    (folder / f"{name}.py").write_text(source)
    (info := folder / f"{name}-1.dist-info").mkdir()
    (info / "METADATA").write_text(f"Name: {name}\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[jmafeed.models]\n{name} = {name}:Model\n")
