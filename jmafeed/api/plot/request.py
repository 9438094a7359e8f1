"""A checked request for a chart. The page makes one too, so this imports nothing heavy."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import FILTERS, flag_of, selection_of
from jmafeed.api.options import option_values
from jmafeed.charts.kinds import KINDS, LANGUAGE, TIME_ZONE, ChartKind, Subject
from jmafeed.domain.selection import Selection

_OF_EVERY_KIND = (LANGUAGE, TIME_ZONE)
_OF_SOME_KINDS = {option.keyword for kind in KINDS.values() for option in kind.options}
_OPTIONS = _OF_SOME_KINDS | {option.keyword for option in _OF_EVERY_KIND}


class ChartRequest(NamedTuple):
    kind: ChartKind
    selection: Selection
    options: dict[str, Any]  # those that were given, by their keywords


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
    filters = [] if kind.subject is Subject.CATALOG else sorted(given.keys() & FILTERS)
    if kind.subject is Subject.EARTHQUAKE:
        filters = [name for name in filters if name not in ("eventid", "as_issued")]
    if filters:
        raise ArgumentError(f"{kind.name} takes no filter, such as {filters[0]}")
    if foreign := sorted(given.keys() & _OF_SOME_KINDS - {each.keyword for each in kind.options}):
        own = ", ".join(f"--{option.name}" for option in kind.options) or "the filters"
        raise ArgumentError(f"{kind.name} takes only {own}", flag_of(foreign[0]))
    stored = sorted(given.keys() & {"forecast_id", "model", "region", "class_"})
    if stored and "file" in given:
        raise ArgumentError(f"{flag_of(stored[0])} chooses among stored forecasts, not in a --file")
    if len(stored) > 1 and "forecast_id" in given:
        raise ArgumentError("--forecast-id leaves no --model, --region or --class to choose")
    return ChartRequest(kind, selection, option_values((*_OF_EVERY_KIND, *kind.options), given))
