"""A line from its values as text, each under the name of its role in a table."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC
from typing import Any

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import cells, times
from jmafeed.bulletin.formats.format import Parsed
from jmafeed.bulletin.formats.magnitudes import StatedMagnitude, other_magnitudes
from jmafeed.bulletin.line import Line
from jmafeed.domain.agencies import agency_name
from jmafeed.domain.mechanisms import (
    Mechanism,
    MechanismMethod,
    NodalPlane,
    PrincipalAxis,
    double_couple,
)
from jmafeed.domain.vocabulary import Quality

# The fields of `Line` that are read from the value of the same name.
READERS: dict[str, Callable[[str], object]] = {
    "magnitude": cells.magnitude,
    "magnitude_type": cells.clean_text,
    "region_name": cells.clean_text,
    "max_intensity": cells.intensity,
    "kind": cells.kind,
    "time_error_s": cells.uncertainty,
    "horizontal_error_km": cells.uncertainty,
    "depth_error_km": cells.uncertainty,
    "flag": cells.clean_text,
    "agency": cells.clean_text,
}
# The roles that are kept as details.
DETAILS = ("source_id", "jma_event_id", "magnitude_error", "stations", "status", "quality")

_FROM_TELEGRAMS = frozenset({Quality.EARLY, Quality.RAPID, Quality.REVIEWED})
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def read_fields(
    fields: Mapping[str, str],
    number: int,
    magnitudes: Sequence[StatedMagnitude] = (),
    taken: StatedMagnitude | None = None,
) -> Line | None:
    """The line, or None if it states no position. A time without a zone is UTC.

    `taken` is the one of `magnitudes` that the line gets, in place of that in `fields`.
    """
    north, east = fields.get("latitude", ""), fields.get("longitude", "")
    if cells.is_missing(north) and cells.is_missing(east):
        return None
    values: dict[str, Any] = {"magnitude": None}
    values |= {role: read(fields[role]) for role, read in READERS.items() if role in fields}
    if taken:
        values |= {"magnitude": taken.magnitude, "magnitude_type": taken.type}
    return Line(
        times.read_column([fields.get("time", "")], UTC, None)[0],
        cells.latitude(north),
        cells.longitude(east),
        cells.depth_reader(1)(fields.get("depth", "")),
        details=details(
            DETAILS, [fields.get(key, "") for key in DETAILS], other_magnitudes(magnitudes, taken)
        ),
        number=number,
        **values,
    )


def details(
    keys: Sequence[str], values: Sequence[str], others: Sequence[object] = ()
) -> str | None:
    """A line's `details`: the values that are stated, and its `other_magnitudes`."""
    stated: dict[str, object] = {
        key: cells.clean_text(value)
        for key, value in zip(keys, values, strict=True)
        if not cells.is_missing(value)
    }
    if others:
        stated["other_magnitudes"] = others
    return _encode(stated) if stated else None


def shows_coverage(covered: str | None, quality: str | None) -> bool:
    """Our own exports mix in earthquakes from sources that list only the felt ones."""
    if covered is not None:
        return covered.strip().lower() in ("true", "t")
    return quality not in _FROM_TELEGRAMS


def gathered(numbers: Iterable[int], found: Iterable[tuple[Line | None, bool]]) -> Parsed:
    """From each record's line, if it has one, and whether that shows what the file covers."""
    lines, coverage_lines, unplaced = [], [], []
    for number, (line, is_covering) in zip(numbers, found, strict=True):
        if line is None:
            unplaced.append(number)
            continue
        lines.append(line)
        if is_covering:
            coverage_lines.append(line)
    return Parsed(lines, coverage_lines, unplaced)


def read_mechanism(fields: Mapping[str, str]) -> list[Mechanism] | None:
    """The mechanism in a row's strike, dip and rake, if it has them.

    F-net writes both planes in each cell, as "22;200". The gentler comes first, as in Global CMT.
    """
    angles = [fields.get(role, "") for role in NodalPlane._fields]
    if any(map(cells.is_missing, angles)):
        return None
    parts = [angle.split(";") for angle in angles]
    if {len(part) for part in parts} not in ({1}, {2}):
        raise BadLineError(f"{quoted(' '.join(angles))} is not one or two nodal planes")
    plane, *other = sorted(map(nodal_plane, *parts), key=lambda each: each.dip)
    method = fields.get("method")
    mechanism = double_couple(plane, other[0] if other else None)._replace(
        agency=agency_name(cells.clean_text(fields.get("agency", "")) or "") or None,
        method=method if method in list(MechanismMethod) else None,
        moment_magnitude=cells.magnitude(fields.get("Mw", "")),
        centroid_depth_km=cells.depth_reader(1)(fields.get("centroid_depth_km", "")),
    )
    return [mechanism]


def nodal_plane(strike: str, dip: str, rake: str) -> NodalPlane:
    """Strikes come to lie from 0 to 360, and rakes from -180 to 180."""
    slip = cells.number(rake, "rake", -360, 360)
    return NodalPlane(
        _bearing(strike, "strike"),
        cells.number(dip, "dip", 0, 90),
        slip if abs(slip) <= 180 else (slip + 180) % 360 - 180,
    )


def principal_axis(azimuth: str, plunge: str) -> PrincipalAxis:
    """An axis that is given by its upper end is turned to point down."""
    bearing, down = _bearing(azimuth, "azimuth"), cells.number(plunge, "plunge", -90, 90)
    return PrincipalAxis(bearing if down >= 0 else (bearing + 180) % 360, abs(down))


def _bearing(cell: str, name: str) -> float:
    angle = cells.number(cell, name, -360, 360)
    return angle + 360 if angle < 0 else angle


def stated_magnitude(value: str, type: str, agency: str = "") -> list[StatedMagnitude]:
    """The magnitude in these cells, or nothing if they are empty."""
    if (magnitude := cells.magnitude(value)) is None:
        return []
    return [StatedMagnitude(magnitude, cells.clean_text(type), cells.clean_text(agency))]
