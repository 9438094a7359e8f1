"""From a request's parameters to the arguments of `jmafeed plot`.

No text is passed on as it came: each value is parsed and written anew, or matches a pattern that
no path does.
"""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from jmafeed.charts.kinds import (
    KINDS,
    MAINSHOCK,
    ChartKind,
    ImageFormat,
    Language,
    Option,
    Subject,
    Timezone,
)
from jmafeed.domain.selection import Selection, SelectionError, parse_time, select
from jmafeed.tables.areas import AREAS

_NAME = re.compile(r"\w[\w.-]{0,99}")
_OF_EVERY_KIND = (
    Option(
        "format", "ImageFormat", "形式", choices=(ImageFormat.PNG, ImageFormat.SVG, ImageFormat.PDF)
    ),
    Option("language", "Language", "言語", choices=tuple(Language)),
    Option("time-zone", "Time zone", "時刻系", choices=tuple(Timezone)),
)
_AREA = Option("area", "Named area", "地域", choices=tuple(AREAS))
# By their flags. `--kind` would read as the kind of chart.
_FILTERS = {name.replace("_", "-"): name for name in Selection.model_fields}
_FILTERS["event-kind"] = _FILTERS.pop("kind")


def offered_options(kind: ChartKind) -> list[Option]:
    return [option for option in kind.options if not option.names_file]


def plot_arguments(name: str, parameters: Mapping[str, str]) -> list[str]:
    """Parameters are named as the flags are. Raises `SelectionError`."""
    if (kind := KINDS.get(name)) is None:
        raise SelectionError(f"the kind of chart is one of {', '.join(KINDS)}")
    given = {flag: text.strip() for flag, text in parameters.items() if text.strip()}
    is_filtered = kind.subject is Subject.CATALOG
    options = [*_OF_EVERY_KIND, *offered_options(kind), *([_AREA] if is_filtered else [])]
    values = {
        option.name: _option_value(option, given.pop(option.name))
        for option in options
        if option.name in given
    }
    if is_filtered:
        filters = {flag: given.pop(flag) for flag in _FILTERS if flag in given}
        values |= _filter_values(filters)
    if given:
        raise SelectionError(f"{kind.name} takes no {next(iter(given))!r:.60}")
    values = {"out": "-", "format": ImageFormat.PNG} | values
    return ["plot", kind.name, *(f"--{flag}={_written(value)}" for flag, value in values.items())]


def _option_value(option: Option, text: str) -> Any:
    try:
        if option.choices and text not in option.choices:
            raise ValueError(f"choose from {', '.join(option.choices)}")
        if option is MAINSHOCK:
            return parse_time(text)
        if option.type is not str:
            return _number(option.type, text)
        if not _NAME.fullmatch(text):
            raise ValueError("write a name of letters, digits, dots and dashes")
    except ValueError as error:
        raise SelectionError(f"{option.name} {text!r:.60}: {error}") from None
    return text


def _number(type: type, text: str) -> Any:
    try:
        if math.isfinite(number := type(text)) and abs(number) < 2**53:
            return number
    except (ValueError, OverflowError):
        pass
    raise ValueError("write a whole number" if type is int else "write a number")


def _filter_values(texts: Mapping[str, str]) -> dict[str, Any]:
    filters: dict[str, Any] = {_FILTERS[flag]: text for flag, text in texts.items()}
    if "polygon" in filters:
        numbers = re.findall(r"[^\s,;]+", filters["polygon"])
        filters["polygon"] = [numbers[start : start + 2] for start in range(0, len(numbers), 2)]
    selection = select(**filters)
    values = {flag: getattr(selection, _FILTERS[flag]) for flag in texts}
    if selection.polygon:
        # With an exponent, the command would take the corners for the name of a file.
        values["polygon"] = " ".join(f"{east:f},{north:f}" for east, north in selection.polygon)
    return values


def _written(value: float | str | datetime | Iterable[str]) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value) if isinstance(value, str | float | int) else ",".join(value)
