"""Selecting earthquakes."""

from datetime import datetime
from typing import Any, NamedTuple

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.coverage import Box, Coverage
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import OVER_8_COUNTS_AS, Intensity, Kind, Quality

SQL = statements(__file__)

# An earthquake's magnitude, or the least that it can be where JMA says only "over M8".
LEAST_MAGNITUDE_SQL = (
    f"coalesce(e.magnitude, CASE e.magnitude_note WHEN 'over_8' THEN {OVER_8_COUNTS_AS} END)"
)
# The condition for each filter that stands alone. `{}` is where its parameter goes.
_CONDITIONS = {
    "starttime": "e.time >= {}",
    "endtime": "e.time <= {}",
    "minlatitude": "e.latitude >= {}",
    "maxlatitude": "e.latitude <= {}",
    "polygon": "{}::polygon @> point(e.longitude, e.latitude)",
    "mindepth": "e.depth_km >= {}",
    "maxdepth": "e.depth_km <= {}",
    "minmagnitude": "{magnitude} >= {}",
    "maxmagnitude": "{magnitude} <= {}",
    "updatedafter": "e.updated_at > {}",
    "max_error_km": "e.horizontal_error_km <= {}",
    "flag": "e.flag = ANY ({})",
    "quality": "e.quality = ANY ({})",
    "source": "e.source = ANY ({})",
    "kind": "e.kind = ANY ({})",
}
# The final bulletin has letters for the types that others know by name.
_MAGNITUDE_LETTERS = {"mj": "jdv", "mjma": "jdv", "mw": "w", "mb": "b", "ms": "s"}


class Query(NamedTuple):
    """`SELECT e.* FROM ... e WHERE ...`, with the columns of the `earthquakes` view."""

    sql: str
    arguments: list[Any]


def counted_query(selection: Selection, magnitude: str = "e.magnitude") -> Query:
    """The earthquakes that statistics and forecasts count.

    These are the located ones, natural unless the selection names kinds. Where a bulletin covers,
    only its own count. `magnitude` is the SQL that the limits of magnitude are tested against.
    """
    selection = selection.model_copy(update={"kind": selection.kind or (Kind.EARTHQUAKE,)})
    sql, arguments = earthquakes_query(selection, counted=True, magnitude=magnitude)
    return Query(f"{sql} AND e.latitude IS NOT NULL", arguments)


def earthquakes_query(
    selection: Selection, *, counted: bool = False, magnitude: str = "e.magnitude"
) -> Query:
    """The selected earthquakes. With `counted`, where a bulletin covers, only its own."""
    arguments: list[Any] = []

    def bind(value: Any) -> str:
        arguments.append(value)
        return f"${len(arguments)}"

    as_of = f"{bind(selection.as_of)}::timestamptz" if selection.as_of else "'infinity'"
    conditions = [
        condition.format(bind(value), magnitude=magnitude)
        for name, condition in _CONDITIONS.items()
        if (value := getattr(selection, name)) not in (None, ())
    ]
    if selection.magnitudetype:
        name = selection.magnitudetype.lower()
        spellings = [name, name.replace("mjma", "mj"), *_MAGNITUDE_LETTERS.get(name, "")]
        conditions.append(f"lower(e.magnitude_type) = ANY ({bind(spellings)})")
    west, east = selection.minlongitude, selection.maxlongitude
    if west is not None or east is not None:
        west, east = -180 if west is None else west, 180 if east is None else east
        either = "AND" if west <= east else "OR"
        conditions.append(f"(e.longitude >= {bind(west)} {either} e.longitude <= {bind(east)})")
    if selection.minradius is not None or selection.maxradius is not None:
        conditions.append(
            SQL["within_radius"].format(
                latitude=bind(selection.latitude),
                longitude=bind(selection.longitude),
                least=bind(selection.minradius or 0),
                most=bind(180 if selection.maxradius is None else selection.maxradius),
            )
        )
    if selection.eventid:
        conditions.append(SQL["has_id"].format(name=bind(selection.eventid), as_of=as_of))
    if selection.felt_at:
        felt = bind(_at_least(selection.min_intensity or Intensity.ONE))
        conditions.append(SQL["felt_at"].format(stations=bind(selection.felt_at), classes=felt))
    elif selection.min_intensity:
        conditions.append(f"e.max_intensity = ANY ({bind(_at_least(selection.min_intensity))})")
    if counted:
        conditions.append(SQL["is_counted"].format(as_of=as_of, magnitude=LEAST_MAGNITUDE_SQL))
    view = f"jmafeed.earthquakes_as_of({as_of})" if selection.as_of else "jmafeed.earthquakes"
    return Query(f"SELECT e.* FROM {view} e WHERE {' AND '.join(conditions) or 'true'}", arguments)


def _at_least(intensity: Intensity) -> list[str]:
    """With the undivided 5 and 6 of before October 1996, where their lower half qualifies."""
    classes = [each.value for each in Intensity]
    classes = classes[classes.index(intensity) :]
    return classes + [each[0] for each in classes if each.endswith("-")]


async def load_coverage(
    connection: Connection, as_of: datetime | None = None, quality: Quality | None = None
) -> list[Coverage]:
    """What the bulletins cover, or those of one quality: one entry for each set of limits."""
    return [
        Coverage(
            tuple((span.lower, span.upper) for span in row["spans"]),
            row["min_magnitude"],
            row["max_depth_km"],
            None if row["min_latitude"] is None else Box._make(row[edge] for edge in Box._fields),
        )
        for row in await connection.fetch(SQL["coverage"], as_of, quality)
    ]
