"""A listing is one list's entry for an earthquake: a bulletin line, or an EventID's telegrams."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from operator import itemgetter
from typing import Any, NamedTuple

from jmafeed.catalog.association.land import Circle
from jmafeed.domain.agencies import JMA

# JMA's lists of telegrams. Beside a located series of early warnings, JMA can run a second for the
# same earthquake that has only a placeholder, so those make a list of their own.
EARLY_WARNINGS = "early warning"
PLACEHOLDERS = "placeholder"
FLASHES = "prompt intensity"
FELT_REPORTS = "felt report"

# The middle of each intensity class on the instrumental scale. 5 and 6 were whole until 1996.
INSTRUMENTAL = {
    **{str(whole): float(whole) for whole in range(8)},
    "5-": 4.75,
    "5+": 5.25,
    "6-": 5.75,
    "6+": 6.25,
}


class Origin(NamedTuple):
    """Where, when and how big, by the names of the `revisions` table's columns."""

    time: datetime
    latitude: float | None
    longitude: float | None
    depth_km: float | None
    magnitude: float | None
    magnitude_type: str | None
    region_name: str | None
    max_intensity: str | None
    quality: str
    kind: str
    datum: str | None
    location_note: str | None
    depth_note: str | None
    magnitude_note: str | None
    time_error_s: float | None = None
    horizontal_error_km: float | None = None
    depth_error_km: float | None = None
    flag: str | None = None
    source: str = "telegram"

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Origin":
        """The origin in a row that has these columns, and perhaps others."""
        return cls._make(_origin_columns(row))


_origin_columns = itemgetter(*Origin._fields)


class Spread(NamedTuple):
    """How far a kind of listing typically lies from the truth."""

    time_s: float
    distance_km: float
    depth_km: float
    magnitude: float


class Footprint(NamedTuple):
    """What association knows of a listing. Its origin time lies near `clock_s ± leeway_s`."""

    clock_s: float
    leeway_s: float
    latitude: float | None
    longitude: float | None
    depth_km: float | None
    magnitude: float | None
    spread: Spread
    detected_s: float | None = None  # the time in its EventID, if it states only the minute
    intensity: float | None = None  # the greatest observed, on the instrumental scale
    felt_in: tuple[Circle, ...] = ()  # where that was, if it has no epicentre

    @classmethod
    def of(cls, origin: Origin, clock_s: float, leeway_s: float, spread: Spread) -> "Footprint":
        """The footprint at an origin's place and magnitude."""
        place = origin.latitude, origin.longitude, origin.depth_km
        return cls(clock_s, leeway_s, *place, origin.magnitude, spread)


class State(StrEnum):
    LISTED = "listed"
    MERGED = "merged"
    CANCELLED = "cancelled"
    SUPERSEDED = "superseded"


class Listing(NamedTuple):
    id: int
    jma_event_id: str | None
    state: State
    origin: Origin | None  # None once cancelled
    # The lists that it is in. A list names an earthquake once, so two listings that share a list
    # are two earthquakes.
    lists: frozenset[str]
    footprint: Footprint | None  # None where only an operator can link it
    rank: tuple[int, ...] = ()  # of its bulletin
    covered: bool = False
    agency: str = JMA  # whose catalog it is in
    # A bulletin in force is complete for its time, place and size, so it should have a line.
    due_in_bulletin: bool = False
    has_flash_intensity: bool = False  # its `max_intensity` is a VXSE51's

    @property
    def label(self) -> str:
        return f"EventID {self.jma_event_id}" if self.jma_event_id else f"line {self.id}"


# Revisions of one bulletin line by the next bulletin.
_PRECISE = Spread(time_s=0.7, distance_km=4, depth_km=8, magnitude=0.15)
# Values rounded to 0.1° and 10 km, and found within minutes.
RAPID = Spread(time_s=3, distance_km=5, depth_km=8, magnitude=0.16)


def line_footprint(origin: Origin) -> Footprint:
    """A line on a whole minute is taken to state the minute alone, as old files do."""
    clock_s = origin.time.timestamp()
    leeway_s, spread = (30.0, RAPID) if clock_s % 60 == 0 else (0.0, _PRECISE)
    return Footprint.of(origin, clock_s + leeway_s, leeway_s, spread)
