"""One real PostgreSQL for each test process, and a database of its own for each test."""

import asyncio
import itertools
import os
import sys

import asyncpg
import pytest

from jmafeed.database.connections import Database
from jmafeed.database.embedded.server import EmbeddedServer
from tests.support.commands import Jmafeed
from tests.support.forecasts import RATE_MODEL

_numbers = itertools.count()


@pytest.fixture(autouse=True)
def _no_outside_settings(monkeypatch, tmp_path_factory):
    """A test that names no data directory must not reach that of whoever runs it."""
    monkeypatch.delenv("STATE_DIRECTORY", raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / "state"))
    for name in list(os.environ):
        if name.startswith("JMAFEED_"):
            monkeypatch.delenv(name)


def url_of(server, name):
    return server.url.replace("/postgres?", f"/{name}?")


async def execute(url, *statements):
    connection = await asyncpg.connect(url)
    try:
        for statement in statements:
            await connection.execute(statement)
    finally:
        await connection.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The server, with a migrated database named `migrated` to copy."""
    embedded = EmbeddedServer(tmp_path_factory.mktemp("server"))

    async def prepare():
        await execute(
            embedded.url,
            "ALTER SYSTEM SET fsync = off",
            "SELECT pg_reload_conf()",
            "CREATE DATABASE migrated",
        )
        await (await Database(url_of(embedded, "migrated")).connect()).close()

    try:
        embedded.start()
        asyncio.run(prepare())
        yield embedded
    finally:
        embedded.release()


@pytest.fixture
async def new_database_url(server):
    """Makes another empty catalog each time that it is awaited."""
    names = []

    async def create(template="migrated"):
        names.append(f"test_{next(_numbers)}")
        await execute(
            server.url, f"CREATE DATABASE {names[-1]} TEMPLATE {template} STRATEGY file_copy"
        )
        return url_of(server, names[-1])

    yield create
    await execute(server.url, *(f"DROP DATABASE {name} WITH (FORCE)" for name in names))


@pytest.fixture
async def database_url(new_database_url):
    return await new_database_url()


@pytest.fixture
async def database(database_url):
    database = Database(database_url)
    yield database
    database.close()


@pytest.fixture
async def connection(database):
    """Private tables go by their bare names on it, and public views as `jmafeed.<name>`."""
    async with database.connection() as connection:
        yield connection


@pytest.fixture
def jmafeed(database_url, tmp_path):
    """The command, on this test's database, with every outside source turned off."""
    return Jmafeed(tmp_path / "data", database_url)


@pytest.fixture
def rate_model(tmp_path, monkeypatch):
    """The name of a user's model, whose module is in the working directory."""
    (tmp_path / "own_rate.py").write_text(RATE_MODEL)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    yield "own_rate:Rate"
    sys.modules.pop("own_rate", None)
