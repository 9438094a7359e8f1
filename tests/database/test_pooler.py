import asyncpg
import pytest

from jmafeed.database.connections import Database, DatabaseUnavailable
from jmafeed.database.errors import TransactionPooler
from jmafeed.synthetic import telegram
from tests.support.catalog import add
from tests.support.cluster import free_port
from tests.support.pgbouncer import pgbouncer
from tests.support.relay import relayed


@pytest.fixture
async def server_url(database_url):
    async with relayed(database_url) as relay:
        yield relay.url


@pytest.mark.parametrize(
    "settings",
    [
        {"pool_mode": "transaction"},
        {"pool_mode": "transaction", "server_round_robin": 1},
        {"pool_mode": "transaction", "default_pool_size": 1},
        {"pool_mode": "statement"},
    ],
    ids=str,
)
async def test_a_transaction_pooler_is_refused_by_name(server_url, settings):
    async with pgbouncer(server_url, **settings) as url:
        if settings == {"pool_mode": "transaction", "server_round_robin": 1}:
            await open_two_sessions(url)
        with pytest.raises(TransactionPooler, match="transaction pooler"):
            await Database(url).connect()


async def open_two_sessions(url):
    clients = [await asyncpg.connect(url) for _ in range(2)]
    for statement in ("BEGIN", "COMMIT"):
        for client in clients:
            await client.execute(statement)
    for client in clients:
        await client.close()


async def test_a_pooler_in_session_mode_works(server_url):
    async with pgbouncer(server_url, pool_mode="session") as url, Database(url).writer() as writer:
        await add(writer, telegram("VXSE53", "20300101120000"))
        assert await writer.fetchval("SELECT count(*) FROM jmafeed.earthquakes") == 1


async def test_a_pooler_that_appears_later_is_named_and_stops_no_daemon(server_url):
    port = free_port()
    database = Database(f"postgresql://jmafeed@127.0.0.1:{port}/postgres")
    with pytest.raises(DatabaseUnavailable, match="cannot reach"):
        await database.connect()
    async with pgbouncer(server_url, pool_mode="transaction", listen_port=port):
        with pytest.raises(DatabaseUnavailable, match="transaction pooler"):
            await database.connect()
    assert isinstance(database.obstacle, TransactionPooler)
