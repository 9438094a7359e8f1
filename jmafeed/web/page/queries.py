"""What the web page shows, as JSON text. PostgreSQL writes it, which spares the server's loop."""

import hashlib
import json
from collections.abc import Collection
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from jmafeed.api.filters import selection_of
from jmafeed.catalog.log import last_seq
from jmafeed.catalog.query import earthquakes
from jmafeed.catalog.query import intensities as stations
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.tables.areas import AREAS

SQL = statements(__file__)

# The live map is for the last days. The `map` chart draws any number.
NEWEST = 2000
# PostgreSQL ends a search after this long.
SEARCH_S = 3.0
# The sections of one earthquake's details. Each query's $1 is the earthquake's id.
_SECTIONS = {
    "revisions": SQL["revisions"],
    "origins": SQL["origins"],
    "telegrams": SQL["telegrams"],
    "intensities": stations.SQL["intensity"],
    "areas": SQL["areas"],
    "predicted": SQL["predicted"],
    "tsunami": SQL["tsunami"],
    "cancelled_realtime": SQL["cancelled_realtime"],
    "mechanisms": SQL["mechanisms"],
    "outlook": SQL["outlook"].format(
        within=earthquakes.SQL["within_radius"].format(
            latitude="o.latitude",
            longitude="o.longitude",
            least=0,
            most=f"(o.radius_km / {KM_PER_DEGREE})",
        )
    ),
}


class Held(NamedTuple):
    """What a page has of an earthquake: a tag for each section, and the last VXSE47's serial."""

    tags: Collection[str]
    serial: int


async def newest_earthquakes(connection: Connection, selection: Selection, place: str = "") -> str:
    """With the `seq` of the last event that they reflect, so that later ones can be applied.

    `place` is a named area, or else part of a region's name in either language. The answer's
    `place` says which, for the page to judge later earthquakes by.
    """
    text = place.lower()
    box = AREAS.get(text)
    edges = selection_of({"area": text}).model_dump(exclude_unset=True) if box else {}
    of_any_size = selection.model_copy(update=edges | {"minmagnitude": None})
    sql, arguments = earthquakes.earthquakes_query(of_any_size)
    bind = partial(earthquakes.bind_argument, arguments)
    least = bind(selection.minmagnitude)

    def newest(condition: str) -> str:
        return SQL["newest"].format(earthquakes=sql, least=least, condition=condition, limit=NEWEST)

    async with connection.transaction(isolation="repeatable_read", readonly=True):
        if is_search(selection, place):
            await connection.execute(SQL["limit_search"], str(round(1000 * SEARCH_S)))
        names, query = [], newest("true")
        if text and not box:
            found = await connection.fetch(SQL["names_with_english"], text)
            names = [row["region_name"] for row in found]
            is_sought = SQL["is_sought"].format(text=bind(text), names=bind(names))
            start, end = bind(selection.starttime), bind(selection.endtime)
            period = earthquakes.SQL["period"].format(start=start, end=end)
            has_other_name = SQL["has_other_name"].format(is_sought=is_sought, period=period)
            query = SQL["newest_named"].format(
                by_own_name=newest(is_sought), by_other_name=newest(has_other_name), limit=NEWEST
            )
        rows = await _rows(connection, query, *arguments)
        meaning = json.dumps({"box": box, "text": text, "names": names} if place else None)
        return _object(
            seq=await last_seq(connection), limit=NEWEST, place=meaning, earthquakes=rows
        )


def is_search(selection: Selection, place: str) -> bool:
    """Whether it asks for a place or for the past, and so may read much of the catalog in vain."""
    return bool(place or selection.endtime)


async def place_names(connection: Connection) -> str:
    """The regions' names in both languages, and the names of the areas."""
    return _object(names=await _rows(connection, SQL["names"]), areas=json.dumps(list(AREAS)))


async def one_earthquake(connection: Connection, eventid: str, held: Held) -> str | None:
    """What the page lacks of the earthquake with this id, present or merged, or JMA EventID.

    A section that it holds is left out. While the VXSE47 that it holds stand, only later serials
    are sent, as `more_realtime`. `have` and `serial` describe what it holds after this answer.
    """
    has_id = earthquakes.SQL["has_id"].format(name="$1", as_of="'infinity'")
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        id = await connection.fetchval(SQL["resolve"].format(has_id=has_id), eventid)
        if id is None:
            return None
        sections, tags = {}, []
        for name, sql in _SECTIONS.items():
            rows = await _rows(connection, sql, id)
            tags.append(_tag(name, rows))
            if tags[-1] not in held.tags:
                sections[name] = rows
        series = await connection.fetch(SQL["realtime_series"], id)

        def series_tag(last_serial: int) -> str:
            return _tag("realtime", [row["id"] for row in series if row["serial"] <= last_serial])

        stands = series_tag(held.serial) in held.tags
        later = SQL["realtime_after"].format(realtime=stations.SQL["realtime"])
        sections["more_realtime" if stands else "realtime"] = await _rows(
            connection, later, id, held.serial if stands else -1
        )
    serial = max((row["serial"] for row in series), default=0)
    have = json.dumps(".".join([*tags, series_tag(serial)]))
    return _object(id=id, have=have, serial=serial, **sections)


def _tag(name: str, content: object) -> str:
    return hashlib.sha256(f"{name} {content}".encode()).hexdigest()[:12]


async def latest_telegrams(connection: Connection) -> str:
    return await _rows(connection, SQL["latest_telegrams"])


async def experiment(connection: Connection, now: datetime) -> str:
    return _object(
        current=await _rows(connection, SQL["current_forecasts"], now),
        scoreboard=await _rows(connection, SQL["scoreboard"]),
    )


async def _rows(connection: Connection, sql: str, *arguments: Any) -> str:
    return str(await connection.fetchval(SQL["as_json"].format(rows=sql), *arguments))


def _object(**members: int | str) -> str:
    """Each text is JSON already."""
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"
