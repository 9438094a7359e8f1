"""The `earthquakes` view against what was sent, and every other reader of it against the view."""

import asyncio
import csv
from collections import Counter
from datetime import datetime

from lxml import etree

from benchmarks.replay.comparison import by_key, compare
from jmafeed.telegram.parser import parse

_FDSN_COLUMNS = {
    "#EventID": "id",
    "Time": "time",
    "Latitude": "latitude",
    "Longitude": "longitude",
    "Depth/km": "depth_km",
    "Catalog": "agency",
    "Contributor": "source",
    "ContributorID": "jma_event_id",
    "MagType": "magnitude_type",
    "Magnitude": "magnitude",
    "EventLocationName": "region_name",
}
_QUAKEML_PATHS = {
    "latitude": "{*}origin/{*}latitude/{*}value",
    "longitude": "{*}origin/{*}longitude/{*}value",
    "magnitude": "{*}magnitude/{*}mag/{*}value",
    "magnitude_type": "{*}magnitude/{*}type",
    "region_name": "{*}description/{*}text",
    "revision": "{*}creationInfo/{*}version",
    **{name: f"{{*}}{name}" for name in ("jma_event_id", "max_intensity", "quality", "covered")},
}
# Whether each EventID leads to an earthquake of the view.
_IS_LISTED = """
    SELECT name, EXISTS (SELECT FROM jmafeed.earthquakes WHERE id = jmafeed.earthquake_id(name))
    FROM unnest($1::text[]) name"""


async def view(service):
    query = "SELECT * FROM jmafeed.earthquakes WHERE time >= $1"
    return await by_key(service.connection, query, service.sequence.since)


async def compare_earthquakes(service, catalog):
    rows, since = await view(service), service.sequence.since.isoformat()
    located = {id: row for id, row in rows.items() if row["latitude"] is not None}
    exported, text, quakeml, frame = await asyncio.gather(
        service.command("export", "--format", "csv", "--starttime", since),
        service.fdsn(starttime=since, format="text"),
        service.fdsn(starttime=since),
        asyncio.to_thread(catalog.earthquakes, starttime=since),
    )
    in_python = frame.astype(object).where(frame.notna(), None).to_dict("records")
    copied = (
        state
        for state in service.copy.values()
        if datetime.fromisoformat(state["time"]) >= service.sequence.since
    )
    return [
        await _compare_felt_reports(service),
        _compare_lines(service, rows),
        compare("FDSN text", located, _by_id(_fdsn_text(text))),
        compare("FDSN QuakeML", rows, _by_id(_quakeml(quakeml))),
        compare("export", rows, _by_id(csv.DictReader(exported.splitlines()))),
        compare("Python", rows, _by_id(in_python)),
        compare("a copy kept from the webhook", rows, _by_id(copied)),
    ]


async def compare_log(service):
    log = await by_key(service.connection, "SELECT * FROM jmafeed.events", key=("seq",))
    # By the order of arrival, so that a repeat, a gap or a swap shows.
    received = {
        place: {name: event[name] for name in ("seq", "type", "subject", "time", "data")}
        for place, event in enumerate(service.webhook.events, 1)
    }
    stored = await service.connection.fetchval("SELECT count(*) FROM jmafeed.telegrams")
    return [
        compare("telegrams stored once", {"count": len(service.sent)}, {"count": stored}),
        compare("the webhook's events, each once and in order", log, received),
    ]


async def _compare_felt_reports(service):
    reports = (parse(raw) for raw in service.sent)
    felt = {each.jma_event_id for each in reports if (each.type, each.status) == ("VXSE53", "live")}
    found = dict(await service.connection.fetch(_IS_LISTED, felt))
    return compare("felt reports in the view", dict.fromkeys(felt, True), found)


def _compare_lines(service, rows):
    def line(time, latitude, longitude, depth_km, magnitude):
        return time, round(latitude * 600), round(longitude * 600), depth_km, magnitude

    columns = ("time", "latitude", "longitude", "depth_km", "magnitude")
    sent = Counter(
        line(*each[:5]) for each in service.listed if each.time >= service.sequence.since
    )
    kept = Counter(
        line(*map(row.get, columns)) for row in rows.values() if row["source"] == "jma-daily"
    )
    return compare("lines of the daily lists in the view", sent, kept)


def _by_id(rows):
    """A repeated id gets a key of its own, and so shows as extra."""
    found = {}
    for row in rows:
        id = int(row["id"])
        found[f"{id} again" if id in found else id] = {
            name: value for name, value in row.items() if name != "region_name_en"
        }
    return found


def _fdsn_text(text):
    for row in csv.DictReader(text.splitlines(), delimiter="|"):
        yield {column: row[title] for title, column in _FDSN_COLUMNS.items()}


def _quakeml(text):
    for event in etree.fromstring(text.encode()).iterfind(".//{*}event"):
        depth_m = event.findtext("{*}origin/{*}depth/{*}value")
        yield {name: event.findtext(path) for name, path in _QUAKEML_PATHS.items()} | {
            "id": event.get("publicID").rpartition("/")[2],
            "time": event.findtext("{*}origin/{*}time/{*}value") or event.findtext("{*}time"),
            "depth_km": depth_m and float(depth_m) / 1000,
        }
