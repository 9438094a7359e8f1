"""Comparing what two readers say."""

import math
from datetime import datetime
from typing import NamedTuple


class Comparison(NamedTuple):
    what: str
    count: int
    differences: list[str]


def compare(what, expected, found, tolerance=1e-9):
    """Both are dicts. A row that is a dict too is compared on the fields that `found` has."""
    differences = [
        *(f"{key} is missing: {expected[key]}" for key in expected if key not in found),
        *(f"{key} is extra: {found[key]}" for key in found if key not in expected),
        *(
            difference
            for key in expected
            if key in found
            for difference in _differences(key, expected[key], found[key], tolerance)
        ),
    ]
    return Comparison(what, len(expected), differences if expected else ["nothing to compare"])


def _differences(where, expected, found, tolerance):
    if isinstance(expected, dict) and isinstance(found, dict):
        for name, value in found.items():
            yield from _differences(f"{where}.{name}", expected[name], value, tolerance)
    elif not _is_same(expected, found, tolerance):
        yield f"{where} is {found!r}, not {expected!r}"


def _is_same(expected, found, tolerance):
    """Text stands for the time, number or truth that it spells, and empty text for None."""
    if expected is None or found in (None, ""):
        return expected is None and found in (None, "")
    if isinstance(expected, datetime) and isinstance(found, str):
        return expected == datetime.fromisoformat(found)
    if isinstance(expected, bool):
        return str(expected).lower() == str(found).lower()
    if isinstance(expected, int | float):
        return math.isclose(expected, float(found), rel_tol=tolerance, abs_tol=tolerance)
    return expected == found


async def by_key(connection, query, *arguments, key=("id",)):
    """A query's rows as dicts, by the values of the `key` columns."""
    rows = await connection.fetch(query, *arguments)
    return {key_of(row, key): dict(row) for row in rows}


def key_of(row, key):
    return row[key[0]] if len(key) == 1 else tuple(row[name] for name in key)
