"""What the fault run and the failover share: a stream of telegrams, a follower, and the audit."""

import asyncio
import time
from collections import Counter
from contextlib import aclosing, asynccontextmanager
from datetime import datetime, timedelta
from typing import NamedTuple

from jmafeed.database.connections import Database
from jmafeed.domain.vocabulary import JST
from jmafeed.events.follow import follow_events
from jmafeed.synthetic import telegram
from tests.support.catalog import add, content
from tests.support.waiting import until

PATIENCE_S = 200


class Telegram(NamedTuple):
    type: str
    raw: bytes

    @property
    def is_in_feed(self):
        return self.type >= "VXSE51"


def synthetic_stream(count, random):
    """Whole earthquakes, each from its early warnings to its last report, a few at a time."""
    origin, running, stream = datetime(2031, 3, 1, 23, 30, tzinfo=JST), [], []
    while len(stream) < count:
        while len(running) < 3:
            origin += timedelta(seconds=random.randint(20, 900))
            running.append(_earthquake(f"{origin:%Y%m%d%H%M%S}", random))
        series = random.choice(running)
        if (following := next(series, None)) is None:
            running.remove(series)
        else:
            stream.append(following)
    return stream


def _earthquake(event_id, random):
    place = {"latitude": random.uniform(31, 44), "longitude": random.uniform(130, 145)}

    def report(type, station_count=0, **more):
        stations = [
            (f"99{n:05}", f"Synthetic {n}", random.choice("1234")) for n in range(station_count)
        ]
        magnitude = random.uniform(4, 6)
        raw = telegram(type, event_id, magnitude=magnitude, stations=stations, **place, **more)
        return Telegram(type, raw)

    for serial in range(1, random.randint(2, 9)):
        yield report("VXSE45", serial=serial)
        yield report("VXSE47", 2 * serial, serial=serial)
    yield report("VXSE51")
    yield report("VXSE52")
    yield report("VXSE53", random.choice((5, 30, 400)))
    if random.random() < 0.3:
        yield report("VXSE61")
    if random.random() < 0.1:
        yield report("VXSE53", info_type="cancellation")


@asynccontextmanager
async def following(url):
    """The events that a reader has seen so far."""
    seen = []

    async def read():
        async with aclosing(follow_events(url)) as events:
            async for event in events:
                seen.append((event.seq, event.id))

    reader = asyncio.create_task(read())
    try:
        yield seen
    finally:
        if reader.done():
            reader.result()
        reader.cancel()
        await asyncio.wait([reader])


async def made_safe(dmdata, daemons):
    """Return once each daemon has all that was sent to it in its spool or in the database."""
    ping_id = f"barrier-{len(dmdata.pongs)}"
    sockets = dmdata.live
    await dmdata.send({"type": "ping", "pingId": ping_id}, sockets)
    await until(
        lambda: dmdata.pongs.count(ping_id) >= sum(each in dmdata.live for each in sockets),
        PATIENCE_S,
    )
    await at_zero(daemons, "jmafeed_dmdata_queued_frames")


async def at_zero(daemons, metric):
    """Wait for a backlog to empty, for as long as it keeps shrinking."""
    for daemon in daemons:
        least, give_up = float("inf"), 0
        while backlog := await daemon.metric(metric):
            if backlog < least:
                least, give_up = backlog, time.monotonic() + PATIENCE_S
            assert time.monotonic() < give_up, f"{metric} stays at {backlog}"
            await asyncio.sleep(0.1 + backlog / 1000)


async def absent(url, telegrams):
    async with Database(url).connection() as connection:
        stored = {row["raw"] for row in await connection.fetch("SELECT raw FROM telegrams")}
    return [each for each in telegrams if each.raw not in stored]


async def audit(url, clean_url, telegrams, seen, *, rewound=False):
    """Each claim about the catalog at `url`, and whether it holds. `clean_url` is an empty one.

    If the log was `rewound`, the follower may also have seen events that were then lost.
    """
    async with Database(clean_url).writer() as connection:
        await add(connection, *(each.raw for each in telegrams))
        clean = await content(connection)
    async with Database(url).connection() as connection:
        found = await content(connection)
        events = await connection.fetch("SELECT * FROM jmafeed.events ORDER BY seq")
        newest = dict(await connection.fetch("SELECT id, revision FROM jmafeed.earthquakes"))
    logged = [(event["seq"], str(event["id"])) for event in events]
    await until(lambda: logged[-1] in seen)
    if rewound:
        surviving = set(logged)
        seen = [each for each in seen if each in surviving]

    reported = [e["data"]["telegram_id"] for e in events if e["type"].startswith("realtime")]
    revisions = Counter(
        (e["data"]["id"], e["data"]["revision"]) for e in events if "revision" in e["data"]
    )
    realtime_count = sum(each.type == "VXSE47" for each in telegrams)
    return {
        f"the catalog equals a clean import ({len(newest):,} earthquakes)": found == clean,
        f"the log's {len(events):,} events have no gap": events[-1]["seq"] == len(events),
        f"each of {realtime_count:,} VXSE47 has one event": (
            len(reported) == len(set(reported)) == realtime_count
        ),
        "each revision was announced once": (
            set(revisions.values()) == {1} and newest.items() <= revisions.keys()
        ),
        "the follower saw each event once, in order": seen == logged,
    }


def conclude(claims):
    for claim, holds in claims.items():
        print(f"{'ok    ' if holds else 'FAILED'} {claim}")
    raise SystemExit(not all(claims.values()))
