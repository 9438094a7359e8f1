"""What the web page shows, as JSON text. PostgreSQL writes it, which spares the server's loop."""

import hashlib
import json
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from jmafeed.catalog.log import last_seq
from jmafeed.catalog.query import earthquakes
from jmafeed.catalog.query import intensities as stations
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import KM_PER_DEGREE

SQL = statements(__file__)

# The live map is for the last days. The `map` chart draws any number.
NEWEST = 2000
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


async def newest_earthquakes(connection: Connection, selection: Selection) -> str:
    """With the `seq` of the last event that they reflect, so that later ones can be applied."""
    of_any_size = selection.model_copy(update={"minmagnitude": None})
    sql, arguments = earthquakes.earthquakes_query(of_any_size)
    newest = SQL["newest"].format(earthquakes=sql, least=f"${len(arguments) + 1}", limit=NEWEST)
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        rows = await _rows(connection, newest, *arguments, selection.minmagnitude)
        return _object(seq=await last_seq(connection), limit=NEWEST, earthquakes=rows)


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
