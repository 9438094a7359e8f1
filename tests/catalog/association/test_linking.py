"""One earthquake under several ids, on synthetic telegrams and lines."""

from datetime import UTC, datetime

import pytest

from jmafeed.catalog.log import last_seq, read_events
from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.catalog.write.links import set_rule
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.selection import Selection
from jmafeed.errors import JmafeedError
from jmafeed.synthetic import telegram
from tests.support.catalog import (
    IZU,
    NEMURO,
    add,
    add_bulletin,
    earthquakes,
    event_types,
    flash,
    intensity_database,
    table,
)

EARLY, FELT = "20300101120008", "20300101120011"
WARNING = telegram("VXSE45", EARLY, magnitude=4.6)
REPORT = telegram("VXSE53", FELT, magnitude=4.4, stations=[("1", "One", "3")])


def line(second, latitude=35.02, magnitude=4.3):
    return f"2030-01-01T12:00:{second}+09:00", latitude, 139.01, 12, magnitude


async def ids(connection):
    return [row["jma_event_id"] for row in await earthquakes(connection)]


@pytest.mark.parametrize("order", [(WARNING, REPORT), (REPORT, WARNING)])
async def test_a_warning_and_a_felt_report_with_other_ids_are_one_earthquake(connection, order):
    await add(connection, *order)
    (earthquake,) = await earthquakes(connection)
    assert (earthquake["jma_event_id"], earthquake["magnitude"]) == (FELT, 4.4)
    link = await connection.fetchrow("SELECT * FROM jmafeed.links WHERE jma_event_id = $1", EARLY)
    assert link["earthquake_id"] == earthquake["id"]
    assert "0 km apart" in link["link_reason"]
    events = await read_events(connection, 0)
    assert events[0].subject == str(earthquake["id"])
    (merge,) = [event.data for event in events if event.type == "earthquake.merged"]
    resolved = "SELECT earthquake_id FROM jmafeed.links WHERE listing_id = $1"
    assert (
        merge["id"] == earthquake["id"] == await connection.fetchval(resolved, merge["merged_id"])
    )


async def test_two_felt_reports_are_two_earthquakes_however_close(connection):
    await add(connection, REPORT, telegram("VXSE53", "20300101120012", magnitude=4.4))
    assert len(await earthquakes(connection)) == 2


async def test_the_same_moment_far_away_is_another_earthquake(connection):
    await add(connection, REPORT, telegram("VXSE45", EARLY, latitude=43, longitude=145))
    assert len(await earthquakes(connection)) == 2


async def test_a_line_gives_the_origin_and_the_report_keeps_id_and_intensity(connection):
    await add(connection, REPORT)
    (before,) = await earthquakes(connection)
    await add_bulletin(connection, table(line("07.3")))
    (after,) = await earthquakes(connection)
    assert (after["id"], after["jma_event_id"], after["max_intensity"]) == (before["id"], FELT, "3")
    assert (after["quality"], after["latitude"], after["revision"]) == ("provisional", 35.02, 2)
    origins = await connection.fetch("SELECT source, preferred FROM jmafeed.origins ORDER BY 1")
    assert sorted(map(tuple, origins)) == [("VXSE53", False), ("csv", True)]


async def test_the_event_id_picks_between_two_lines_in_one_minute(connection):
    await add_bulletin(connection, table(line("07.3"), line("48.0")))
    await add(connection, REPORT)
    assert await ids(connection) == [FELT, None]


async def test_in_doubt_nothing_is_merged(connection):
    await add_bulletin(connection, table(line("06.0"), line("08.0", latitude=34.98)))
    await add(connection, REPORT)
    assert await ids(connection) == [FELT, None, None]


async def test_a_link_is_undone_when_a_correction_moves_the_earthquake(connection):
    await add(connection, WARNING, REPORT)
    await add(connection, telegram("VXSE53", FELT, info_type="correction", latitude=42))
    assert sorted(await ids(connection)) == [EARLY, FELT]
    assert await connection.fetch("SELECT * FROM jmafeed.links") == []


async def test_a_cancelled_report_leaves_the_line_standing(connection):
    await add(connection, REPORT)
    await add_bulletin(connection, table(line("07.3")))
    await add(connection, telegram("VXSE53", FELT, info_type="cancellation"))
    (earthquake,) = await earthquakes(connection)
    assert (earthquake["jma_event_id"], earthquake["max_intensity"]) == (None, None)


async def test_cancelling_a_linked_warning_hands_its_id_on_to_the_felt_report(connection):
    await add(connection, WARNING, REPORT)
    (before,), seq = await earthquakes(connection), await last_seq(connection)
    await add(connection, telegram("VXSE45", EARLY, info_type="cancellation"))
    await rebuild(connection)

    (after,) = await earthquakes(connection)
    created, merged, reported = await read_events(connection, seq)
    assert (reported.type, reported.data["earthquake_id"]) == (
        "early_warning.reported",
        after["id"],
    )
    assert (created.type, merged.type) == ("earthquake.created", "earthquake.merged")
    assert (merged.data["merged_id"], merged.data["id"]) == (before["id"], after["id"])
    sql, arguments = earthquakes_query(Selection(eventid=str(before["id"])))
    assert await connection.fetchval(sql, *arguments) == after["id"]


async def test_a_report_with_no_location_does_not_join_two_distant_earthquakes(connection):
    await add(
        connection,
        flash(EARLY, NEMURO, "5+"),
        telegram("VXSE53", FELT, latitude=43, longitude=145, magnitude=6.5),
    )
    await add_bulletin(connection, table(line("08.0", magnitude=2.6)), covers_nothing=True)
    found = [(row["magnitude"], row["max_intensity"]) for row in await earthquakes(connection)]
    assert found == [(6.5, "5+"), (2.6, None)]


async def test_a_superseded_line_does_not_keep_its_report_from_the_new_line(connection):
    await add(connection, REPORT)
    for second in ("09.0", "02.5"):
        await add_bulletin(connection, table(line(second)), covers_uncut=True)
    (earthquake,) = await earthquakes(connection)
    assert (earthquake["jma_event_id"], earthquake["time"].second) == (FELT, 2)
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.origins WHERE preferred") == 1


async def test_a_rule_passes_to_the_line_that_replaces_its_own(connection):
    await add(connection, REPORT)
    await add_bulletin(connection, table(line("07.3")), covers_uncut=True)
    listing = await connection.fetchval("SELECT listing_id FROM jmafeed.origins WHERE preferred")
    await set_rule(connection, FELT, str(listing), "forbid")
    await add_bulletin(connection, table(line("07.4")), covers_uncut=True)
    assert await ids(connection) == [FELT, None]


async def test_a_forbidden_link_survives_a_rebuild_and_can_be_taken_back(connection):
    await add(connection, WARNING, REPORT)
    await set_rule(connection, EARLY, FELT, "forbid")
    await rebuild(connection)
    assert sorted(await ids(connection)) == [EARLY, FELT]
    await set_rule(connection, FELT, EARLY, "automatic")
    assert await ids(connection) == [FELT]


async def test_a_forced_link_survives_a_rebuild_and_later_reports(connection):
    far = "20300101121500"
    await add(connection, REPORT, telegram("VXSE45", far, latitude=40))
    await set_rule(connection, FELT, far, "force", "a note")
    assert (await event_types(connection))[-1] == "earthquake.merged"
    await add(connection, telegram("VXSE45", far, serial=2, latitude=41))
    await rebuild(connection)
    assert await ids(connection) == [FELT]
    reason = await connection.fetchval("SELECT link_reason FROM jmafeed.links")
    assert reason == "forced by an operator"


@pytest.mark.parametrize(
    ("other", "cause"),
    [("nonsense", "neither an EventID"), (FELT, "same listing"), ("20300102120000", "apart")],
)
async def test_a_rule_that_makes_no_sense_is_refused(connection, other, cause):
    await add(connection, REPORT, telegram("VXSE53", "20300102120000"))
    with pytest.raises(JmafeedError, match=cause):
        await set_rule(connection, FELT, other, "force")


@pytest.mark.parametrize("list_first", [True, False])
async def test_a_warning_that_a_covering_bulletin_lacks_is_not_listed(connection, list_first):
    lines = table(("2030-01-01T03:00:01.5+09:00", 40, 142, 30, 3.0))
    if list_first:
        await add_bulletin(connection, lines, covers_uncut=True)
    await add(connection, WARNING, telegram("VXSE53", "20300101150000"))
    if not list_first:
        await add_bulletin(connection, lines, covers_uncut=True)
        assert "earthquake.cancelled" in await event_types(connection)
    assert await ids(connection) == [None, "20300101150000"]
    history = "SELECT state FROM jmafeed.revisions WHERE jma_event_id = $1 AND known_until IS NULL"
    assert await connection.fetchval(history, EARLY) == "superseded"

    await withdraw_bulletin(connection, "synthetic.csv")
    assert await ids(connection) == [EARLY, "20300101150000"]


async def test_a_warning_stays_if_it_is_below_the_bulletins_limit(connection):
    lines = table(("2030-01-01T03:00:01.5+09:00", 40, 142, 30, 5.5))
    await add_bulletin(connection, lines, covers_min_magnitude=5)
    await add(connection, WARNING)
    assert await ids(connection) == [None, EARLY]


async def test_a_late_flash_does_not_override_the_stations(connection):
    late = telegram("VXSE51", FELT, max_intensity="4", issued_at=datetime(2030, 1, 2, tzinfo=UTC))
    await add(connection, REPORT, late)
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["3"]


@pytest.mark.parametrize("step", [1, -1])
async def test_a_flash_of_another_event_id_gives_way_while_the_report_is_in_force(connection, step):
    await add(connection, *[flash(EARLY, IZU, "4"), REPORT][::step])
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["3"]
    await add(connection, telegram("VXSE53", FELT, info_type="cancellation"))
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["4"]


async def test_a_flash_gives_way_to_a_line_only_if_that_states_an_intensity(connection):
    await add(connection, flash(EARLY, IZU, "4"))
    await add_bulletin(connection, table(line("07.0", latitude=35)))
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["4"]
    origin = datetime(2030, 1, 1, 3, 0, 7, tzinfo=UTC)
    await add_bulletin(connection, intensity_database((origin, 139.01, 35, 12, 4.3)), "felt.csv")
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["3"]


async def test_a_forced_link_keeps_the_strongest_intensity_and_every_station(connection):
    strong = "20300101115950"
    await add(connection, REPORT, telegram("VXSE53", strong, stations=[("2", "Two", "6+")]))
    await set_rule(connection, strong, FELT, "force")
    assert [row["max_intensity"] for row in await earthquakes(connection)] == ["6+"]
    for station in "12":
        sql, arguments = earthquakes_query(Selection(felt_at=[station]))
        assert len(await connection.fetch(sql, *arguments)) == 1


async def test_link_command(connection, jmafeed):
    await add(connection, WARNING, REPORT)
    done = await jmafeed("link", "forbid", EARLY, FELT)
    assert (done.code, done.out.startswith("they are earthquakes")) == (0, True)
    assert len(await earthquakes(connection)) == 2
