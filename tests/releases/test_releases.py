"""Data stored by a release opens, whole, in this one."""

import gzip
import json
import shutil
import subprocess
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

import asyncpg
import pytest

from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.rederive import rederive
from jmafeed.database.connections import Database
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.database.schema import is_outdated
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.ingest.recovery import RecoveryState
from jmafeed.sources.atom.state import AtomState
from jmafeed.sources.bulletins.daily_list import DailyListState
from jmafeed.sources.directory import DirectoryState
from jmafeed.sources.dmdata.state import DmdataState
from tests.releases.record import NOW, rows_of_views, worker_at
from tests.support.catalog import add, content, event_types
from tests.support.commands import Jmafeed
from tests.support.waiting import until

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
STATE_MODELS = {
    "atom": AtomState,
    "daily_list": DailyListState,
    "directory": DirectoryState,
    "dmdata": DmdataState,
    "event_log": LogPosition,
    "recovery": RecoveryState,
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
async def restored(release, new_database_url):
    url = await new_database_url(template="template1")
    subprocess.run(
        [bundled_install() / "bin" / "psql", "-X", "--set=ON_ERROR_STOP=1", url],
        input=gzip.decompress((release / "synthetic.sql.gz").read_bytes()),
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return Database(url)


def test_this_version_is_recorded():
    assert version("jmafeed") in [folder.name for folder in RELEASES]


async def test_every_view_gives_the_rows_that_it_gave(release, restored):
    recorded = json.loads(gzip.decompress((release / "views.json.gz").read_bytes()))
    async with restored.connection() as connection:
        found = await rows_of_views(connection)
        for view, rows in recorded.items():
            same_columns = [{name: row[name] for name in rows[0]} for row in found[view]]
            assert sorted(map(repr, same_columns)) == sorted(map(repr, rows)), view
        for row in recorded["forecasts"]:
            forecast = await load_forecast(connection, row["id"])
            assert forecast.rates.total() == pytest.approx(row["expected"])


async def test_an_upgrade_gives_what_importing_again_would_and_announces_no_old_report(
    restored, connection
):
    async with restored.writer() as upgraded:
        before = await event_types(upgraded)
        await rederive(upgraded)
        assert not await is_outdated(upgraded)
        added = (await event_types(upgraded))[len(before) :]
        assert [type for type in added if not type.startswith("earthquake.")] == []
        stored = await upgraded.fetchval("SELECT array_agg(xml) FROM jmafeed.telegrams")
        found = await content(upgraded)
    await add(connection, *stored)
    expected = await content(connection)
    assert expected["area_intensities"] and expected["long_period_intensities"]
    for view in expected.keys() - {"earthquakes", "origins", "intensities"}:  # those of bulletins
        assert found[view] == expected[view], view


async def test_a_role_that_read_the_old_views_reads_the_new(release, restored):
    role = f'"reader of {release.name}"'  # roles outlast their test's database
    owner = await asyncpg.connect(restored.url)
    await owner.execute(
        f"""CREATE ROLE {role} LOGIN; GRANT USAGE ON SCHEMA jmafeed TO {role};
           GRANT SELECT ON ALL TABLES IN SCHEMA jmafeed TO {role}"""
    )
    await owner.close()
    async with restored.writer() as connection:
        await rederive(connection)
        await connection.execute(f"SET ROLE {role}")
        assert await connection.fetch("SELECT * FROM jmafeed.area_intensities")
        views = await connection.fetch("SELECT viewname FROM pg_views WHERE schemaname = 'jmafeed'")
        for (view,) in views:
            await connection.fetch(f"SELECT * FROM jmafeed.{view}")


async def test_stored_telegrams_are_known_again_and_rebuild_to_the_same(restored):
    async with restored.writer() as connection:
        await rederive(connection)
        before = await content(connection)
        stored = await connection.fetchval("SELECT array_agg(xml) FROM jmafeed.telegrams")
        assert set(await add(connection, *stored)) == {"repeated"}
        await rebuild(connection)
        assert await content(connection) == before


async def test_the_worker_goes_on_from_what_was_stored_and_issues_no_round_twice(restored):
    rounds = """SELECT count(*) FROM jmafeed.forecasts
                WHERE kind = 'round' AND class = '1day' AND model = 'ri10k'"""
    async with restored.writer() as connection:
        await rederive(connection)
        before = await connection.fetchval(rounds)
        worker = worker_at(restored, NOW + timedelta(days=1), models=("ri10k",))
        assert await worker.run_once() == 0
        assert await connection.fetchval(rounds) == before + 1


@pytest.mark.parametrize(
    "file",
    [file for folder in RELEASES for file in sorted(folder.glob("sources/*.json"))],
    ids=lambda file: f"{file.parents[1].name}-{file.stem}",
)
def test_no_source_forgets_what_it_remembered(file):
    state = STATE_MODELS[file.stem].model_validate_json(file.read_bytes())
    assert state.model_fields_set == json.loads(file.read_bytes()).keys()


async def test_the_daemon_drains_its_spool_and_finishes_the_upgrade(release, restored, tmp_path):
    shutil.copytree(release / "spool", tmp_path / "data" / "spool")
    received = "SELECT received_at FROM jmafeed.telegrams WHERE jma_event_id = '20300102120000'"
    async with Jmafeed(tmp_path / "data", restored.url).daemon(), restored.connection() as catalog:
        assert await until(lambda: catalog.fetchval(received)) == NOW

        async def is_upgraded():
            return not await is_outdated(catalog)

        await until(is_upgraded)
