"""Checking the options that tune a chart or an estimator."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import time_of
from jmafeed.charts.flags import Option

PathName = str | os.PathLike[str]


def option_values(options: Iterable[Option], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The checked value of each of these options that `keywords` gives, by its keyword."""
    return {
        option.keyword: option_value(option, keywords[option.keyword])
        for option in options
        if keywords.get(option.keyword) is not None
    }


def option_value(option: Option, value: Any) -> Any:
    """`value`, which may be text, as the option's type. Raises `ArgumentError`."""
    if option.length is None:
        return _one_value(option, value)
    flag, (least, most) = f"--{option.name}", option.length
    values = tuple(_one_value(option, each) for each in _items(option, value))
    if not least <= len(values) <= most:
        number = least if least == most else f"{least} to {most}"
        raise ArgumentError(f"write {number} values, such as {option.example}", flag)
    if option.ascending and any(first >= second for first, second in pairwise(values)):
        raise ArgumentError(f"write the values in rising order, such as {option.example}", flag)
    return values


def _items(option: Option, value: Any) -> list[Any]:
    """The members of a list, which may be text with commas, or nested as pairs are."""
    if isinstance(value, str):
        separator = "[,;]" if option.type is datetime else r"[,;\s]"  # a time can hold a blank
        return list(filter(None, map(str.strip, re.split(separator, value))))
    if isinstance(value, Iterable):
        return [item for member in value for item in _items(option, member)]
    return [value]


def _one_value(option: Option, value: Any) -> Any:
    flag = f"--{option.name}"
    if option.type is datetime:
        return time_of(value, flag)
    if option.type is bool:
        if (text := str(value).lower()) not in ("true", "false"):
            raise ArgumentError("write true or false", flag)
        return text == "true"
    if option.names_file:
        return paths_of(value, flag) if option.repeats else Path(value)
    if option.choices:
        by_text = {each.lower(): each for each in option.choices}
        if (choice := by_text.get(str(value).lower())) is None:
            raise ArgumentError(f"choose from {', '.join(option.choices)}", flag)
        return choice
    if option.type is str:
        return str(value)
    least, most = option.bounds
    try:
        if least <= (number := option.type(str(value))) <= most:
            return number
    except ValueError:
        pass
    what = "a whole number" if option.type is int else "a number"
    raise ArgumentError(f"write {what} from {least:,} to {most:,}, not {value!r:.60}", flag)


def paths_of(value: Any, flag: str) -> list[Path]:
    """One path or several, as a list."""
    try:
        several = [value] if isinstance(value, str | os.PathLike) else value
        return [Path(each).expanduser() for each in several]
    except TypeError:
        raise ArgumentError("give a path, or a list of paths", flag) from None
