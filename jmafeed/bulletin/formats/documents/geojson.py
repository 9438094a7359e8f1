"""GeoJSON of earthquakes, as jmafeed and the USGS write it, read a feature at a time."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import fields
from jmafeed.bulletin.formats.delimited.header import find_columns
from jmafeed.bulletin.formats.format import Block, Claim, Parsed, in_blocks
from jmafeed.bulletin.line import Line
from jmafeed.domain.vocabulary import Quality
from jmafeed.files.text import TextError

# The USGS's page of a great earthquake, which is one feature, lists its products in some megabytes.
MAX_FEATURE_CHARACTERS = 1 << 23

_FEATURES = re.compile(r'"features"\s*+:\s*+\[')
_LONE_FEATURE = re.compile(r'\s*+\{\s*+"type"\s*+:\s*+"Feature"')
_TIME = re.compile(r'"time"\s*+:')
_BETWEEN = re.compile(r"[\s,]*+")
_SURROGATE = re.compile("[\ud800-\udfff]")
_DECODER = json.JSONDecoder()
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class GeoJsonCatalog:
    name = "geojson"
    quality = Quality.PROVISIONAL
    assumptions = ()

    def __init__(self, head: str, pieces: Callable[[], Iterator[str]]) -> None:
        self._pieces = pieces
        self.agency = "USGS" if "earthquake.usgs.gov" in head else None
        self._is_lone = bool(_LONE_FEATURE.match(head))
        self.claim = Claim.NOTHING if self._is_lone else Claim.UTC_DAYS

    @staticmethod
    def recognises(head: str) -> bool:
        """Outlines and stations have no times. An empty collection must be a catalog's own."""
        if not head.lstrip().startswith("{"):
            return False
        has_features = _FEATURES.search(head) or _LONE_FEATURE.match(head)
        is_empty = re.search(r'"features"\s*+:\s*+\[\s*+\]', head) and (
            "jmafeed" in head or "usgs.gov" in head
        )
        return bool(has_features and (_TIME.search(head) or is_empty))

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return in_blocks(_features(self._pieces(), self._is_lone))

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, map(_line, *block))


def _features(pieces: Iterator[str], is_lone: bool) -> Iterator[tuple[int, str]]:
    """The text of each feature, with the number of the line on which it starts."""
    text = next(pieces, "")
    opening = None if is_lone else _FEATURES.search(text)
    position = opening.end() if opening else 0
    number = 1 + text.count("\n", 0, position)
    while True:
        between = _BETWEEN.match(text, position)
        start = between.end() if between else position
        if text.startswith("]", start) or (is_lone and position):
            return _check_end(text[start:], pieces)
        number += text.count("\n", position, start)
        try:
            position = _DECODER.raw_decode(text, start)[1]
        except (ValueError, RecursionError):
            text, position = _extended(text[start:], pieces, number), 0
            continue
        yield number, text[start:position]
        number += text.count("\n", start, position)


def _extended(text: str, pieces: Iterator[str], number: int) -> str:
    """Twice the text, so that a long feature is not decoded again for every piece."""
    if len(text) > MAX_FEATURE_CHARACTERS:
        raise TextError(
            f"the feature at line {number} is not valid JSON, "
            f"or is longer than {MAX_FEATURE_CHARACTERS:,} characters"
        )
    more = ""
    for piece in pieces:
        if len(more := more + piece) > len(text):
            break
    if not more:
        raise TextError(f"the JSON is cut short or damaged at line {number}")
    return text + more


def _check_end(text: str, pieces: Iterator[str]) -> None:
    if any('"Feature"' in each for each in (text, next(pieces, ""))):
        raise TextError("more features follow the first collection; give each a file of its own")


def _line(number: int, text: str) -> tuple[Line | None, bool]:
    try:
        feature = json.loads(text)
    except RecursionError:
        feature = None
    if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
        raise BadLineError(f"{quoted(text)} is not a feature with properties")
    properties = {"id": feature.get("id"), **feature["properties"]}
    stated = list(properties.values())
    columns = find_columns(tuple(properties))
    values = {role: _cell(stated[place]) for role, place in columns.items()}
    if type(milliseconds := properties.get("time")) in (int, float):
        values["time"] = _from_epoch(milliseconds)
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [east, north, *third]}:
            values |= {"longitude": _cell(east), "latitude": _cell(north)}
            if third and "depth" not in values:  # in km and downward, as the USGS has it
                values["depth"] = _cell(third[0])
        case None:
            pass
        case _:
            raise BadLineError("the feature's geometry is not a point")
    if "depth_m" in properties:
        raise BadLineError("a depth must be in km, as depth_km or the point's third value")
    line = fields.read_fields(values, number)
    is_covering = fields.shows_coverage(values.get("covered"), values.get("quality"))
    return line and line._replace(mechanisms=fields.read_mechanism(values)), is_covering


def _cell(value: Any) -> str:
    return "" if value is None else _SURROGATE.sub("?", str(value))


def _from_epoch(milliseconds: Any) -> str:
    # Seconds since 1970 would all fall in that year's first weeks.
    if 0 < milliseconds < 3e9:
        raise BadLineError(f"time {quoted(str(milliseconds))} is not in milliseconds since 1970")
    try:
        return (_EPOCH + timedelta(milliseconds=milliseconds)).isoformat()
    except (OverflowError, ValueError):
        raise BadLineError(f"time {quoted(str(milliseconds))} is out of range") from None
