"""Order and repetition do not matter: seeded, crowded synthetic sequences."""

import asyncio
import random
from datetime import datetime, timedelta

import pytest

from jmafeed.catalog.log import read_events
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.database.connections import Database
from jmafeed.domain.vocabulary import JST
from jmafeed.synthetic import telegram
from tests.support.catalog import IZU, add, add_bulletin, content, earthquakes, felt_in, table

# The sequence runs over midnight in Japan, where one bulletin's day ends.
START = datetime(2030, 1, 1, 23, 56, tzinfo=JST)
FORMS = (("VXSE45", "VXSE47", "VXSE43"), ("VXSE51",), ("VXSE52", "VXSE53", "VXSE53", "VXSE61"))


def reports(chance, time, latitude, magnitude):
    for types in FORMS:
        event_id = f"{time + timedelta(seconds=chance.choice([3, 3, 3, 5, 9])):%Y%m%d%H%M%S}"
        for serial, type in enumerate(chance.sample(types, chance.randint(0, len(types))), 1):
            yield telegram(
                type,
                event_id,
                serial=serial,
                status=chance.choice(["live"] * 9 + ["drill"]),
                info_type=chance.choice(["issue"] * 6 + ["correction", "cancellation"]),
                origin_time=time,
                latitude=chance.gauss(latitude, 0.05),
                magnitude=chance.gauss(magnitude, 0.2),
                placeholder=type in FORMS[0] and chance.random() < 0.2,
                stations=[("1", "Synthetic", chance.choice("34"))],
            )


def sequence(chance):
    """Telegrams, and bulletins of three different ranks."""
    shocks = [
        (
            START + timedelta(seconds=round(chance.uniform(0, 480), 1)),
            round(chance.gauss(35, 0.1), 3),
            round(chance.uniform(3, 4.5), 1),
        )
        for _ in range(14)
    ]
    inputs = [felt_in(IZU, raw) for shock in shocks for raw in reports(chance, *shock)]
    for options in ({"covers_uncut": True}, {"covers_min_magnitude": 3}, {"covers_nothing": True}):
        rows = [
            ((time + timedelta(seconds=chance.randint(-1, 1))).isoformat(), latitude, 139, 10, size)
            for time, latitude, size in chance.sample(shocks, 9)
        ]
        inputs.append((table(*rows), options))
    return inputs


async def load(connection, inputs):
    for each in inputs:
        if isinstance(each, bytes):
            assert await add(connection, each) != ["rejected"]
        else:
            await add_bulletin(connection, each[0], **each[1])


def shuffled_with_repeats(chance, inputs):
    inputs = inputs + chance.choices(inputs, k=15)
    return chance.sample(inputs, len(inputs))


@pytest.mark.parametrize("seed", range(6))
async def test_any_order_with_any_repeats_gives_one_catalog(connection, other, seed):
    chance = random.Random(seed)
    inputs = sequence(chance)
    await load(connection, inputs)
    await load(other, shuffled_with_repeats(chance, inputs))
    expected = await content(connection)
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.links") > 5
    assert await content(other) == expected

    assert (await rebuild(other)).revisions == 0
    assert await content(other) == expected


async def test_a_dense_swarm_gives_one_catalog_in_any_order(connection, other):
    """Its candidates form one chain, far longer than what is read for one telegram."""
    chance = random.Random(0)
    inputs = [
        telegram(
            "VXSE53" if number % 3 else "VXSE45",
            f"{START + timedelta(seconds=6 * number):%Y%m%d%H%M%S}",
            latitude=chance.gauss(35, 0.1),
            magnitude=chance.gauss(4, 0.4),
        )
        for number in range(75)
    ]
    await add(connection, *inputs)
    await add(other, *chance.sample(inputs, len(inputs)))
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.links") > 5
    assert await content(other) == await content(connection)


async def test_two_writers_at_once_give_the_same_catalog(connection, new_database_url):
    chance = random.Random(10)
    inputs = sequence(chance)
    await load(connection, inputs)
    shared = Database(await new_database_url())
    async with shared.writer() as one, shared.writer() as two:
        await asyncio.gather(*(load(c, shuffled_with_repeats(chance, inputs)) for c in (one, two)))
        assert await content(one) == await content(connection)


@pytest.mark.parametrize("seed", range(3))
async def test_following_the_events_reproduces_the_catalog(connection, seed):
    chance = random.Random(seed)
    inputs = [each for each in sequence(chance) if isinstance(each, bytes)]
    await load(connection, shuffled_with_repeats(chance, inputs))
    held = {}
    for event in await read_events(connection, 0, limit=10_000):
        if event.type in ("earthquake.created", "earthquake.updated"):
            assert (event.data["id"] in held) == (event.type == "earthquake.updated")
            held[event.data["id"]] = event.data["magnitude"]
        elif event.type == "earthquake.cancelled":
            del held[event.data["id"]]
        elif event.type == "earthquake.merged":
            assert event.data["id"] in held
            held.pop(event.data["merged_id"], None)
    assert held == {row["id"]: row["magnitude"] for row in await earthquakes(connection)}
