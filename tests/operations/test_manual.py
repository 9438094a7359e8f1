"""The steps for operators that tests/test_docs.py cannot run, taken from their how-to pages."""

import os
import re
import subprocess
from contextlib import aclosing
from pathlib import Path

import asyncpg
import pytest

from jmafeed.database.connections import Database, DatabaseUnavailable
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.events.follow import follow_events
from tests.support.filling import fill_with_a_little_of_each

HOW_TO = Path(__file__).parents[2] / "docs" / "how-to"
MANUAL = (HOW_TO / "use-your-own-database.md").read_text()


def follow_manual(heading, url, folder):
    """Run the lines under a heading that use `$URL`, with the bundled tools."""
    section = MANUAL.partition(f"# {heading}\n")[2].partition("\n#")[0]
    commands = [
        each for each in re.findall(r"(?m)^\$ (.*(?:\n  .*)*)", section) if '"$URL"' in each
    ]
    assert commands
    environment = {"URL": url, "PATH": f"{bundled_install() / 'bin'}:{os.defpath}"}
    subprocess.run(["sh", "-ec", "\n".join(commands)], env=environment, cwd=folder, check=True)


async def test_the_read_only_role_reads_every_view_and_the_log_and_nothing_else(
    connection, database_url, tmp_path
):
    filled = await fill_with_a_little_of_each(connection)
    follow_manual("A read-only role", database_url, tmp_path)
    url = database_url.replace("//jmafeed@", "//jmafeed_reader@")
    views = await filled.fetch("SELECT viewname FROM pg_views WHERE schemaname = 'jmafeed'")
    reader = await asyncpg.connect(url)
    try:
        for relation in [*(row[0] for row in views), "earthquakes_as_of(now())"]:
            query = f"SELECT * FROM jmafeed.{relation}"
            assert len(await reader.fetch(query)) == len(await filled.fetch(query))
        for refused in ("DELETE FROM jmafeed.events", "SELECT FROM jmafeed_private.telegrams"):
            with pytest.raises(asyncpg.InsufficientPrivilegeError):
                await reader.execute(refused)
        async with aclosing(follow_events(url)) as events:
            assert (await anext(events)).seq == 1
        with pytest.raises(DatabaseUnavailable, match="role that owns the catalog"):
            await Database(url).connect()
    finally:
        await reader.close()
        await filled.execute("DROP OWNED BY jmafeed_reader; DROP ROLE jmafeed_reader")
