"""A checked request for a chart. The page makes one too, so this imports nothing heavy."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import FILTERS, PLACE_FILTERS, flag_of, selection_of
from jmafeed.api.options import option_values
from jmafeed.charts.flags import LANGUAGE, TIME_ZONE, ColorBy
from jmafeed.charts.kinds import KINDS, ChartKind, Subject
from jmafeed.domain.selection import Selection

_OF_EVERY_KIND = (LANGUAGE, TIME_ZONE)
_OF_SOME_KINDS = {option.keyword for kind in KINDS.values() for option in kind.options}
_OPTIONS = _OF_SOME_KINDS | {option.keyword for option in _OF_EVERY_KIND}


class ChartRequest(NamedTuple):
    kind: ChartKind
    selection: Selection
    options: dict[str, Any]  # those that were given, by their keywords


class Loaded(NamedTuple):
    """What a chart is drawn from, and whom to credit: an agency, or else a file."""

    subject: object
    agency: str | None
    from_database: bool = False
    synthetic: bool = False  # the database is the demo's


def chart_kind(name: str) -> ChartKind:
    if name not in KINDS:
        raise ArgumentError(f"choose from {', '.join(KINDS)}", "KIND")
    return KINDS[name]


def chart_request(name: str, keywords: Mapping[str, Any]) -> ChartRequest:
    """`keywords` are the filters and the kind's options. Raises `ArgumentError`.

    One that would change nothing is refused, or the chart would pass for what was asked.
    """
    kind = chart_kind(name)
    given = {
        "class_" if keyword == "class" else keyword: value
        for keyword, value in keywords.items()
        if value is not None
    }
    selection = selection_of(given, also=_OPTIONS)
    taken = filters_of(kind)
    if kind.subject is Subject.STATION and "file" in given:
        taken = frozenset({"starttime", "endtime"})
    if filters := sorted(given.keys() & FILTERS - taken):
        raise ArgumentError(f"{kind.name} takes no filter such as {flag_of(filters[0])}")
    if foreign := sorted(given.keys() & _OF_SOME_KINDS - {each.keyword for each in kind.options}):
        own = ", ".join(f"--{option.name}" for option in kind.options) or "the filters"
        raise ArgumentError(f"{kind.name} takes only {own}", flag_of(foreign[0]))
    stored = sorted(given.keys() & {"forecast_id", "model", "region", "class_"})
    if stored and "file" in given:
        raise ArgumentError(f"{flag_of(stored[0])} chooses among stored forecasts, not in a --file")
    if len(stored) > 1 and "forecast_id" in given:
        raise ArgumentError("--forecast-id leaves no --model, --region or --class to choose")
    options = option_values((*_OF_EVERY_KIND, *kind.options), given)
    _check_together(kind, options)
    return ChartRequest(kind, selection, options)


def filters_of(kind: ChartKind) -> frozenset[str]:
    """The filters that a kind takes. For stations and forecasts, a place only limits the map."""
    if kind.is_filtered:
        return FILTERS - {"felt_at"} if kind.subject is Subject.STATION else FILTERS
    chooses = ("eventid", "as_issued") if kind.subject is Subject.EARTHQUAKE else ()
    return frozenset((*chooses, *(PLACE_FILTERS if kind.has_map else ())))


def _check_together(kind: ChartKind, options: Mapping[str, Any]) -> None:
    if line := options.get("line"):
        if "azimuth" in options:
            raise ArgumentError("--line leaves no --azimuth to choose")
        if max(abs(line[1]), abs(line[3])) > 90 or line[:2] == line[2:]:
            raise ArgumentError("write two different points, each as longitude,latitude", "--line")
    if "time_breaks" in options and options.get("color_by") is ColorBy.DEPTH:
        raise ArgumentError("--time-breaks colours by time, not by depth")
    if kind.subject is Subject.STATION and ("station" in options) == ("file" in options):
        raise ArgumentError(f"{kind.name} takes either --station CODE or a --file of counts")
