"""Filling a catalog and reading it back."""

from io import BytesIO

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.catalog.write.telegrams import append, examine_safely
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.sources.source import Arrival
from jmafeed.synthetic import telegram

# The codes of a prefecture and of one of JMA's areas in it.
NEMURO, IZU = ("01", "166"), ("22", "440")

# An earthquake as it can be compared between databases: by content, with no id or revision.
_IDENTITY = "e.jma_event_id, e.time, e.latitude, e.longitude"
_CONTENT = {
    "earthquakes": """SELECT (to_jsonb(e) - '{id,revision,updated_at}'::text[])::text
                      FROM jmafeed.earthquakes e""",
    "telegrams": """SELECT (type, status, info_type, jma_event_id, serial, issued_at, outcome)::text
                    FROM jmafeed.telegrams""",
    "origins": f"""SELECT ({_IDENTITY}, o.time, o.latitude, o.magnitude, o.source,
                           o.preferred)::text
                   FROM jmafeed.origins o JOIN jmafeed.earthquakes e ON e.id = o.earthquake_id""",
    "intensities": f"""SELECT ({_IDENTITY}, station_code, intensity)::text
                       FROM jmafeed.intensities
                       JOIN jmafeed.earthquakes e ON e.id = earthquake_id""",
    "realtime": """SELECT (jma_event_id, serial, station_code, intensity, k, cancelled)::text
                   FROM jmafeed.realtime_intensities""",
    **{
        view: f"""SELECT (to_jsonb(v) - '{{earthquake_id,telegram_id}}'::text[])::text
                  FROM jmafeed.{view} v"""
        for view in (
            *("area_intensities", "predicted_intensities"),
            *("long_period_intensities", "tsunami_comments"),
        )
    },
}


async def add(connection, *telegrams):
    """Append telegrams, and return their outcomes."""
    return [
        await append(connection, Arrival(raw, "import", utc_now()), examine_safely(raw))
        for raw in telegrams
    ]


async def add_bulletin(connection, content, name="synthetic.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return await import_bulletin(connection, BytesIO(content), name, ReadOptions(**options))


def felt_in(codes, raw):
    """A synthetic telegram with a real area in place of its made-up one."""
    for made_up, code in zip(("99", "999"), codes, strict=True):
        raw = raw.replace(f"<Code>{made_up}<".encode(), f"<Code>{code}<".encode())
    return raw


def flash(event_id, codes, intensity):
    return felt_in(codes, telegram("VXSE51", event_id, max_intensity=intensity))


def table(*rows):
    """A synthetic CSV of (time, latitude, longitude, depth, magnitude) rows."""
    lines = [",".join(map(str, row)) for row in rows]
    return "\n".join(["time,latitude,longitude,depth,mag", *lines, ""])


def intensity_database(*rows):
    """A synthetic file of JMA's intensity database, from rows for `catalog_of`."""

    def angle(degrees):
        return f"{int(degrees)}°{degrees % 1 * 60:04.1f}′"

    lines = [
        f"{time.astimezone(JST):%Y/%m/%d,%H:%M:%S}.0,合成,{angle(north)}N,{angle(east)}E,"
        f"{depth_km} km,{magnitude},震度３\n"
        for time, east, north, depth_km, magnitude in rows
    ]
    return "".join(["地震の発生日,地震の発生時刻,震央地名,緯度,経度,深さ,Ｍ,最大震度\n", *lines])


async def earthquakes(connection):
    return await connection.fetch("SELECT * FROM jmafeed.earthquakes ORDER BY time, jma_event_id")


async def event_types(connection):
    return [
        row[0] for row in await connection.fetch("SELECT type FROM jmafeed.events ORDER BY seq")
    ]


async def content(connection):
    """All of the catalog that must not depend on order or repetition."""
    return {
        name: sorted(row[0] for row in await connection.fetch(sql))
        for name, sql in _CONTENT.items()
    }
