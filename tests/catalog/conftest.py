import pytest

from jmafeed.database.connections import Database


@pytest.fixture
async def other(new_database_url):
    """A writer's connection to a second, empty catalog."""
    async with Database(await new_database_url()).writer() as connection:
        yield connection
