"""From a request's parameters to the arguments of the process that draws a chart.

No text is passed on as it came: each value is parsed and written anew, or matches a pattern that
no path does.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic_core import to_json

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import FILTER_FIELDS, flag_of
from jmafeed.api.options import option_value
from jmafeed.api.plot.request import chart_kind, chart_request, filters_of
from jmafeed.charts.flags import LANGUAGE, TIME_ZONE, ImageFormat, Option
from jmafeed.charts.kinds import ChartKind

_NAME = re.compile(r"\w[\w.-]{0,99}")
_FORMAT = Option(
    "format", "Format", "形式", choices=(ImageFormat.PNG, ImageFormat.SVG, ImageFormat.PDF)
)


class PlotArguments(NamedTuple):
    kind: str
    format: str
    keywords: str  # JSON


def offered_options(kind: ChartKind) -> list[Option]:
    return [option for option in kind.options if not option.names_file]


def plot_arguments(name: str, parameters: Mapping[str, str]) -> PlotArguments:
    """Parameters are named as the flags are. Raises `ArgumentError`."""
    kind = chart_kind(name)
    given = {flag: text.strip() for flag, text in parameters.items() if text.strip()}
    format = option_value(_FORMAT, given.pop("format", ImageFormat.PNG))
    request = chart_request(name, _keywords(kind, given))
    for keyword, value in request.options.items():
        values = value if isinstance(value, tuple) else (value,)
        if any(isinstance(each, str) and not _NAME.fullmatch(each) for each in values):
            raise ArgumentError("write a name of letters, digits, dots and dashes", keyword)
    selection = request.selection
    filters = {
        keyword: getattr(selection, field)
        for keyword, field in FILTER_FIELDS.items()
        if field in selection.model_fields_set
    }
    return PlotArguments(name, format, to_json(request.options | filters).decode())


def _keywords(kind: ChartKind, given: Mapping[str, str]) -> dict[str, Any]:
    offered = [option.keyword for option in (LANGUAGE, TIME_ZONE, *offered_options(kind))]
    offered += filters_of(kind)
    by_flag = {flag_of(keyword).removeprefix("--"): keyword for keyword in offered}
    if unknown := [flag for flag in given if flag not in by_flag]:
        raise ArgumentError(f"{kind.name} takes no {unknown[0]!r:.60}")
    keywords: dict[str, Any] = {by_flag[flag]: text for flag, text in given.items()}
    if "polygon" in keywords:  # as text, it could be taken for the name of a file
        numbers = re.findall(r"[^\s,;]+", keywords["polygon"])
        keywords["polygon"] = [numbers[start : start + 2] for start in range(0, len(numbers), 2)]
    return keywords
