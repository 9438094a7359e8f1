"""The stored bytes are the truth."""

import zlib

import pytest

from jmafeed.catalog.write import neighbourhood
from jmafeed.catalog.write.rebuild import RebuildIncomplete, rebuild
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, content, earthquakes, event_types, table

ID = "20300101120010"
REPORT = telegram("VXSE53", ID, magnitude=5.5, stations=[("1", "One", "4")])
LINES = table(("2030-01-01T12:00:06.5+09:00", 35.01, 139.02, 12, 5.4))


@pytest.fixture
def bug():
    """Makes the program fail to record an M5 or more, until `undo` is called."""
    revision_row = neighbourhood.revision_row

    def failing(change):
        if change.after.stored.origin.magnitude >= 5:
            raise RuntimeError("a bug")
        return revision_row(change)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(neighbourhood, "revision_row", failing)
        yield patch


async def test_a_telegram_that_met_a_bug_is_picked_up_after_the_fix(connection, other, bug):
    behind = telegram("VXSE53", "20300102120000")
    assert await add(connection, REPORT, behind) == ["rejected", "accepted"]
    problem = await connection.fetchval("SELECT problem FROM telegrams WHERE outcome = 'rejected'")
    assert "db rebuild" in problem

    bug.undo()
    assert (await rebuild(connection)).telegrams_changed == 1
    await add(other, REPORT, behind)
    assert await content(connection) == await content(other)
    assert (await event_types(connection))[-1] == "earthquake.created"


async def test_a_rebuild_before_the_fix_leaves_the_telegram_rejected_and_goes_on(connection, bug):
    await add(connection, REPORT, telegram("VXSE53", "20300102120000"))
    before = await content(connection)
    await rebuild(connection)
    assert await content(connection) == before


async def test_rebuild_repairs_derived_rows_and_keeps_ids(connection):
    await add(connection, REPORT)
    await add_bulletin(connection, LINES)
    expected, (before,) = await content(connection), await earthquakes(connection)
    await connection.execute(
        """UPDATE revisions SET magnitude = 9; UPDATE telegrams SET type = 'VXSE00';
           UPDATE dossiers SET in_force = '{}'; DELETE FROM reports"""
    )
    await rebuild(connection)
    assert await content(connection) == expected
    assert (await earthquakes(connection))[0]["id"] == before["id"]


async def test_rebuild_replaces_lines_that_were_misread(connection):
    await add_bulletin(connection, LINES)
    await connection.execute("UPDATE lines SET latitude = 53")
    assert (await rebuild(connection)).bulletins_changed == 1
    assert [row["latitude"] for row in await earthquakes(connection)] == [35.01]
    assert (await rebuild(connection)).bulletins_changed == 0


async def test_a_stored_file_that_is_now_refused_keeps_its_lines(connection, caplog):
    await add_bulletin(connection, LINES)
    await connection.execute("UPDATE bulletin_chunks SET deflated = $1", zlib.compress(b"time,lat"))
    assert (await rebuild(connection)).bulletins_changed == 0
    assert len(await earthquakes(connection)) == 1
    assert "synthetic.csv" in caplog.text


async def test_what_the_database_refuses_is_named_and_does_not_stop_the_rest(connection):
    await add(connection, REPORT, telegram("VXSE53", "20300102120000"))
    await add_bulletin(connection, table(("2020-01-01T12:00:00Z", 35, 139, 12, 3)))
    await connection.execute(
        """UPDATE revisions SET magnitude = 9; UPDATE lines SET magnitude = 9;
           ALTER TABLE revisions ADD CONSTRAINT no_5_5 CHECK (magnitude <> 5.5)"""
    )
    with pytest.raises(RebuildIncomplete, match=f"1 step of .*{ID}.*no_5_5"):
        await rebuild(connection)
    assert sorted(row["magnitude"] for row in await earthquakes(connection)) == [3, 4, 9]

    await connection.execute("ALTER TABLE revisions DROP CONSTRAINT no_5_5")
    await rebuild(connection)
    assert sorted(row["magnitude"] for row in await earthquakes(connection)) == [3, 4, 5.5]
