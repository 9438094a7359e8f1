"""From keywords, named like the flags, to a selection of earthquakes or a way to read files."""

import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from numbers import Integral
from typing import Any

from pydantic import ValidationError

from jmafeed.api.errors import ArgumentError, UnknownKeyword
from jmafeed.bulletin.options import ReadOptions
from jmafeed.domain.selection import Selection, SelectionError, parse_time, select
from jmafeed.tables.areas import AREAS, polygon_from

# Each keyword's field of `Selection`. A bare `kind` would read as the kind of chart.
FILTER_FIELDS = {"event_kind" if name == "kind" else name: name for name in Selection.model_fields}
FILTERS = frozenset({"area", *FILTER_FIELDS})
_TIMES = ("starttime", "endtime", "updatedafter", "as_of", "as_issued")
# Text that people also write as a number.
_CODES = ("eventid", "felt_at", "min_intensity")
_EDGES = ("minlatitude", "maxlatitude", "minlongitude", "maxlongitude")
# The filters that choose a place.
PLACE_FILTERS = (*_EDGES, "area", "latitude", "longitude", "minradius", "maxradius", "polygon")
# And those that choose a volume.
AREA_FILTERS = (*PLACE_FILTERS, "mindepth", "maxdepth")


def selection_of(keywords: Mapping[str, Any], also: Iterable[str] = ()) -> Selection:
    """The selection that the filters among `keywords` make. None stands for no filter.

    `also` names the other keywords that the caller takes. Any further one is refused.
    """
    check_keywords(keywords, FILTERS.union(also))
    given = {name: value for name, value in keywords.items() if value is not None}
    fields: dict[str, Any] = {}
    if "area" in given:
        if (box := AREAS.get(str(given["area"]).lower())) is None:
            raise ArgumentError(f"choose from {', '.join(AREAS)}", "--area")
        fields.update(zip(_EDGES, box, strict=True))
    try:
        for name, value in given.items():
            if name in FILTER_FIELDS:
                fields[FILTER_FIELDS[name]] = _field_value(name, value)
        return select(**fields)
    except SelectionError as error:
        raise ArgumentError(str(error)) from None


def _field_value(name: str, value: Any) -> Any:
    if name in _TIMES and not isinstance(value, str):
        return time_of(value, flag_of(name))
    if name == "polygon" and isinstance(value, str | os.PathLike):
        return polygon_from(os.fspath(value))
    if name in _CODES and isinstance(value, Integral):
        return str(value)
    return value


def time_of(value: Any, flag: str) -> datetime:
    """Text, a date, a datetime or numpy's datetime64 as an instant. Without a zone it is UTC."""
    # As text, a number is refused, where pydantic would take it for seconds since 1970.
    text = value.isoformat() if isinstance(value, date) else str(value)
    try:
        time: datetime = parse_time(text)
    except ValueError as error:
        raise ArgumentError(str(error), flag) from None
    return time


def read_options_of(keywords: Mapping[str, Any]) -> ReadOptions:
    """How to read bulletins, from keywords such as `time_zone`."""
    check_keywords(keywords, ReadOptions.model_fields)
    try:
        return ReadOptions.model_validate(keywords)
    except ValidationError as error:
        first = error.errors()[0]
        flag = flag_of(str(first["loc"][0])) if first["loc"] else None
        raise ArgumentError(first["msg"].removeprefix("Value error, "), flag) from None


def check_keywords(keywords: Iterable[str], known: Iterable[str]) -> None:
    known = set(known)
    for keyword in keywords:
        if keyword not in known:
            raise UnknownKeyword(keyword, known)


def flag_of(keyword: str) -> str:
    return "--" + keyword.rstrip("_").replace("_", "-")
