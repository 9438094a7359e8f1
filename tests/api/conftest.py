import pytest

ROLE = """
DO $$ BEGIN CREATE ROLE notebook LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
GRANT USAGE ON SCHEMA jmafeed TO notebook;
GRANT SELECT ON ALL TABLES IN SCHEMA jmafeed TO notebook;
"""


@pytest.fixture
async def reader_url(database_url, connection):
    """This test's database, through the read-only role that the manual describes."""
    await connection.execute(ROLE)
    return database_url.replace("//jmafeed@", "//notebook@")
