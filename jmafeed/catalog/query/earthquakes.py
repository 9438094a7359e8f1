"""Selecting earthquakes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from jmafeed.database.statements import statements
from jmafeed.domain.agencies import JMA
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import OVER_8_COUNTS_AS, Intensity, Kind, Quality
from jmafeed.export.format import COLUMNS

SQL = statements(__file__)

# An earthquake's magnitude, or the least that it can be where JMA says only "over M8".
MAGNITUDE_OR_8_SQL = (
    f"coalesce(e.magnitude, CASE e.magnitude_note WHEN 'over_8' THEN {OVER_8_COUNTS_AS} END)"
)
# The dictionary is read once, and only if the column is used. A join could change the plan.
_ENGLISH_NAME_SQL = (
    "(SELECT jsonb_object_agg(n.region_name, n.region_name_en) FROM jmafeed.epicentre_names n)"
    " ->> e.region_name AS region_name_en"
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
    "as_issued": "current_setting('jmafeed.as_issued')::timestamptz = {}",
    "updatedafter": "e.updated_at > {}",
    "max_error_km": "e.horizontal_error_km <= {}",
    "flag": "e.flag = ANY ({})",
    "quality": "e.quality = ANY ({})",
    "source": "e.source = ANY ({})",
    "kind": "e.kind = ANY ({})",
}
# The final bulletin has letters for the types that others know by name, and USGS adds to Mw a
# letter for the method.
_MAGNITUDE_SPELLINGS = {
    **dict.fromkeys(("mj", "mjma"), ("mj", "mjma", "j", "d", "v")),
    "mw": ("w", "mww", "mwc", "mwb", "mwr"),
    "mb": ("b",),
    "ms": ("s",),
}

# `bind_argument`, for one query.
_Bind = Callable[[Any], str]


class Query(NamedTuple):
    """`SELECT e.* FROM ... e WHERE ...`, with the `earthquakes` view's columns and English name."""

    sql: str
    arguments: list[Any]


def bind_argument(arguments: list[Any], value: Any) -> str:
    """Add a value to a query's arguments, and return its placeholder."""
    arguments.append(value)
    return f"${len(arguments)}"


def counted_query(selection: Selection) -> Query:
    """The earthquakes that statistics and forecasts count.

    These are the located ones of one agency, JMA unless the selection names another, and natural
    unless it names kinds. Where a bulletin covers, only its own count.
    """
    selection = selection.model_copy(update={"kind": selection.kind or (Kind.EARTHQUAKE,)})
    sql, arguments = earthquakes_query(selection, counted=True)
    return Query(f"{sql} AND e.latitude IS NOT NULL", arguments)


def earthquakes_query(selection: Selection, *, counted: bool = False) -> Query:
    """The selected earthquakes.

    With `counted`, they are one agency's, and where a bulletin covers only its own. They then also
    show their magnitude of the selected type in place of the preferred one.
    """
    arguments: list[Any] = []
    bind = partial(bind_argument, arguments)
    agency = selection.agency or (JMA if counted else None)
    as_of = f"{bind(selection.as_of)}::timestamptz" if selection.as_of else "'infinity'"
    view = f"jmafeed.earthquakes_as_of({as_of})" if selection.as_of else "jmafeed.earthquakes"
    conditions = [
        condition.format(bind(value))
        for name, condition in _CONDITIONS.items()
        if (value := getattr(selection, name)) not in (None, ())
    ]
    if selection.felt_at:
        conditions.append(_felt_at(selection, view, as_of, bind))
    elif selection.min_intensity:
        conditions.append(f"e.max_intensity = ANY ({bind(_at_least(selection.min_intensity))})")
    if agency not in (None, JMA) or selection.magnitudetype:
        period = _period(selection, view, as_of, bind)
        origins = _origins(agency, period, as_of, bind)
    if agency == JMA:
        conditions.append(f"e.agency = {bind(JMA)}")
    elif agency:
        parts = {"earthquakes": view, "origins": origins, "period": period, "agency": bind(agency)}
        view = f"({SQL['of_agency'].format(**parts)})"
    source, columns, magnitude = f"{view} e", "e.*", "e.magnitude"
    if selection.magnitudetype:
        types = bind(_spellings(selection.magnitudetype))
        source += " " + SQL["with_magnitude_of_type"].format(origins=origins, types=types)
        conditions.append("typed.is_known")
        magnitude = "typed.magnitude"
        if counted:
            own = (x for x in COLUMNS if x != "region_name_en")
            columns = ", ".join(magnitude if x == "magnitude" else f"e.{x}" for x in own)
    conditions += _magnitude_limits(selection, magnitude, bind)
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
    if counted:
        conditions.append(SQL["is_counted"].format(as_of=as_of, magnitude=MAGNITUDE_OR_8_SQL))
    where = " AND ".join(conditions) or "true"
    return Query(f"SELECT {columns}, {_ENGLISH_NAME_SQL} FROM {source} WHERE {where}", arguments)


def _period(selection: Selection, view: str, as_of: str, bind: _Bind) -> str:
    """The times between which the origins of the selected earthquakes of `view` lie."""
    if selection.eventid:
        has_id = SQL["has_id"].format(name=bind(selection.eventid), as_of=as_of)
        time = SQL["time_of_one"].format(earthquakes=view, has_id=has_id)
        return SQL["period"].format(start=time, end=time)
    return SQL["period"].format(start=bind(selection.starttime), end=bind(selection.endtime))


def _origins(agency: str | None, period: str, as_of: str, bind: _Bind) -> str:
    """A query for the origins in force in a period: one agency's, or else all."""
    condition = f"o.catalog = {bind(agency)}" if agency else "true"
    return SQL["origins_in_force"].format(
        as_of=as_of, agency=condition, period=period, qualities=bind(list(Quality))
    )


def _felt_at(selection: Selection, view: str, as_of: str, bind: _Bind) -> str:
    classes = _at_least(selection.min_intensity or Intensity.ONE)
    codes = bind(selection.felt_at)
    meant = meant_stations(codes)
    rows = SQL["felt_rows"].format(stations=codes, meant=meant, classes=bind(classes))
    if selection.eventid or selection.starttime:
        period = _period(selection, view, as_of, bind)
        felt = SQL["felt_in_period"].format(felt_rows=rows, period=period)
    else:
        felt = SQL["felt_ever"].format(felt_rows=rows)
    return SQL["was_felt" if selection.as_of else "is_felt"].format(felt=felt, earthquakes=view)


def _spellings(magnitude_type: str) -> list[str]:
    name = magnitude_type.lower()
    return [name, *_MAGNITUDE_SPELLINGS.get(name, ())]


def _magnitude_limits(selection: Selection, magnitude: str, bind: _Bind) -> Iterator[str]:
    """The limits on the SQL `magnitude`, which "over M8" passes where a little over 8 would."""
    over_8 = f"{magnitude} IS NULL AND e.magnitude_note = 'over_8'"
    if (least := selection.minmagnitude) is not None:
        also = f" OR {over_8}" if least <= OVER_8_COUNTS_AS else ""
        yield f"({magnitude} >= {bind(least)}{also})"
    if (most := selection.maxmagnitude) is not None:
        also = f" OR {over_8}" if most > OVER_8_COUNTS_AS else ""
        yield f"({magnitude} <= {bind(most)}{also})"


def meant_stations(codes: str) -> str:
    """SQL for the `network` and `name` of the stations whose codes are in this placeholder."""
    return SQL["meant_stations"].format(stations=codes)


def _at_least(intensity: Intensity) -> list[str]:
    """With the undivided 5 and 6 of before October 1996, where their lower half qualifies."""
    classes = [each.value for each in Intensity]
    classes = classes[classes.index(intensity) :]
    return classes + [each[0] for each in classes if each.endswith("-")]
