"""What the telegrams under one EventID add up to, whatever order they came in."""

from contextlib import suppress
from datetime import datetime
from typing import Any, NotRequired, TypedDict

from jmafeed.catalog.association.land import circles_of, offshore_km
from jmafeed.catalog.association.listing import (
    EARLY_WARNINGS,
    FELT_REPORTS,
    FLASHES,
    INSTRUMENTAL,
    PLACEHOLDERS,
    RAPID,
    Footprint,
    Listing,
    Origin,
    Spread,
    State,
)
from jmafeed.domain.vocabulary import JST, OVER_8_COUNTS_AS, Kind, Quality
from jmafeed.telegram.reports import ObservedReport, SeismicReport

# Each type's quality and list. Of reports sent in the same second, the later type here wins.
_TYPES = {
    "VXSE47": (Quality.EARLY, EARLY_WARNINGS),
    "VXSE43": (Quality.EARLY, EARLY_WARNINGS),
    "VXSE44": (Quality.EARLY, EARLY_WARNINGS),
    "VXSE45": (Quality.EARLY, EARLY_WARNINGS),
    "VXSE51": (Quality.RAPID, FLASHES),
    "VXSE62": (Quality.RAPID, FELT_REPORTS),
    "VXSE52": (Quality.RAPID, FELT_REPORTS),
    "VXSE53": (Quality.RAPID, FELT_REPORTS),
    "VXSE61": (Quality.REVIEWED, FELT_REPORTS),
}
_TYPE_ORDER = {name: position for position, name in enumerate(_TYPES)}
_INFO_TYPE_ORDER = {"correction": 1, "cancellation": 2}
QUALITY_ORDER = {quality.value: position for position, quality in enumerate(Quality)}

_EARLY = Spread(time_s=3, distance_km=15, depth_km=25, magnitude=0.5)
# A placeholder stands at the first station to feel the earthquake.
_AT_A_STATION = _EARLY._replace(distance_km=30)
# Outside the network, rapid errors grow with the distance from it, until distant stations help.
_OUTSIDE_NETWORK_KM = 500
_DEEPEST_KM = 700
# Waves take 20 minutes to cross the Earth. An EventID further than this from its own origin time
# is no clock, and its dossier is never linked by time.
MAX_EVENT_ID_OFFSET_S = 3600


class Summary(TypedDict):
    """What a dossier keeps of one report. It is stored as JSON."""

    order: list[Any]
    telegram_id: int
    origin: dict[str, Any] | None  # None for a cancellation
    assumed_position: list[float | None]
    # The codes of prefecture and area where it was felt most, if it has no epicentre.
    # Summaries that 0.1.0 stored lack this until they are derived again.
    strongest_areas: NotRequired[list[list[Any]]]


InForce = dict[str, Summary]


def series_order(issued_at: datetime, serial: int | None, info_type: str) -> list[Any]:
    """What orders the reports of one type under one EventID."""
    # JMA repeats the last Serial on a cancellation, and early warnings share their second.
    return [issued_at.timestamp(), serial or 0, _INFO_TYPE_ORDER.get(info_type, 0)]


def summarise(report: SeismicReport, telegram_id: int, digest: bytes) -> Summary:
    hypocentre = report.hypocentre
    return Summary(
        order=[*series_order(report.issued_at, report.serial, report.info_type), digest.hex()],
        telegram_id=telegram_id,
        origin=None if report.cancelled else _stated_origin(report),
        assumed_position=(
            [hypocentre.assumed_latitude, hypocentre.assumed_longitude]
            if hypocentre
            else [None, None]
        ),
        strongest_areas=_strongest_areas(report),
    )


def _strongest_areas(report: SeismicReport) -> list[list[Any]]:
    is_located = report.hypocentre is not None and report.hypocentre.latitude is not None
    if is_located or report.max_intensity is None or not isinstance(report, ObservedReport):
        return []
    strongest = (area for area in report.areas if area.max_intensity == report.max_intensity)
    return [[area.parent_code, area.code] for area in strongest]


def _stated_origin(report: SeismicReport) -> dict[str, Any]:
    time = report.target_time or report.issued_at
    origin: dict[str, Any] = dict.fromkeys(Origin._fields) | {
        "max_intensity": report.max_intensity,
        "quality": _TYPES[report.type][0],
        "kind": report.kind,
        "location_note": "not_yet_located",
        "depth_note": "unknown",
        "magnitude_note": "unknown",
        "source": "telegram",
    }
    if hypocentre := report.hypocentre:
        time = hypocentre.origin_time or hypocentre.arrival_time or time
        origin |= {name: value for name, value in vars(hypocentre).items() if name in origin}
        origin["agency"] = hypocentre.agency
    return origin | {"time": time.isoformat()}


def with_report(in_force: InForce, type: str, summary: Summary) -> InForce:
    """Each type is a series of its own, in which the newest report decides."""
    held = in_force.get(type)
    if held and held["order"] >= summary["order"]:
        return in_force
    return in_force | {type: summary}


def preferred_report(in_force: InForce) -> Summary | None:
    """The best uncancelled report: one with a location, then by quality, then the newest."""

    def preference(type: str) -> tuple[Any, ...]:
        origin = in_force[type]["origin"] or {}
        return (
            origin["latitude"] is not None,
            QUALITY_ORDER[origin["quality"]],
            type != "VXSE51",
            in_force[type]["order"][0],
            _TYPE_ORDER[type],
        )

    uncancelled = [type for type, summary in in_force.items() if summary["origin"]]
    return in_force[max(uncancelled, key=preference)] if uncancelled else None


def dossier_listing(id: int, jma_event_id: str, in_force: InForce) -> Listing:
    best = preferred_report(in_force)
    if best is None or best["origin"] is None:
        return Listing(id, jma_event_id, State.CANCELLED, None, frozenset(), None)
    intensities = _stated_intensities(in_force)
    fullest = next(iter(intensities), "")
    stated = best["origin"] | {
        "time": datetime.fromisoformat(best["origin"]["time"]),
        "max_intensity": intensities.get(fullest),
    }
    origin = Origin._make(stated.get(name) for name in Origin._fields)
    footprint = _footprint(origin, jma_event_id, best)
    lists, is_flash = _lists(in_force), fullest == "VXSE51"
    return Listing(
        id, jma_event_id, State.LISTED, origin, lists, footprint, has_flash_intensity=is_flash
    )


def _lists(in_force: InForce) -> frozenset[str]:
    origins = [
        (_TYPES[type][1], each["origin"]) for type, each in in_force.items() if each["origin"]
    ]
    has_location = any(
        name == EARLY_WARNINGS and origin["latitude"] is not None for name, origin in origins
    )
    return frozenset(
        PLACEHOLDERS if name == EARLY_WARNINGS and not has_location else name for name, _ in origins
    )


def _stated_intensities(in_force: InForce) -> dict[str, str]:
    """The maximum that each type of report states, the fullest first, whichever was sent last.

    A VXSE53 has every station, checked by staff. A VXSE51 is automatic, and in a swarm can hold
    the next shock's shaking. A VXSE62 has far fewer stations.
    """
    return {
        type: origin["max_intensity"]
        for type in ("VXSE53", "VXSE51", "VXSE62")
        if type in in_force and (origin := in_force[type]["origin"]) and origin["max_intensity"]
    }


def event_id_time(jma_event_id: str) -> datetime | None:
    if len(jma_event_id) == 14 and jma_event_id.isascii() and jma_event_id[0] in "12":
        with suppress(ValueError):
            basic = f"{jma_event_id[:8]}T{jma_event_id[8:]}"
            return datetime.fromisoformat(basic).replace(tzinfo=JST)
    return None


def _footprint(origin: Origin, jma_event_id: str, best: Summary) -> Footprint | None:
    stated_s = origin.time.timestamp()
    detected = event_id_time(jma_event_id)
    if detected is None or abs(detected.timestamp() - stated_s) > MAX_EVENT_ID_OFFSET_S:
        return None
    if origin.kind == Kind.ERUPTION:
        return None
    if origin.quality == Quality.EARLY:
        if origin.latitude is None:
            latitude, longitude = best["assumed_position"]
            return Footprint(stated_s, 0, latitude, longitude, None, None, _AT_A_STATION)
        return Footprint.of(origin, stated_s, 0, _EARLY)
    intensity = INSTRUMENTAL.get(origin.max_intensity or "")
    if origin.latitude is None or origin.longitude is None:
        codes = best.get("strongest_areas", [])
        felt_in = tuple(dict.fromkeys(circle for area in codes for circle in circles_of(*area)))
        # It states the minute of detection, which a deep or distant origin can precede.
        footprint = Footprint.of(origin, stated_s + 15, 45, RAPID._replace(time_s=10))
    else:
        # The others state the minute of the origin, or of an arrival up to 8 s after it.
        spread = _rapid_spread(offshore_km(origin.latitude, origin.longitude), origin.depth_km or 0)
        footprint, felt_in = Footprint.of(origin, stated_s + 26, 34, spread), ()
    if origin.magnitude_note == "over_8":
        footprint = footprint._replace(magnitude=OVER_8_COUNTS_AS)
    return footprint._replace(detected_s=detected.timestamp(), intensity=intensity, felt_in=felt_in)


def _rapid_spread(offshore_km: float, depth_km: float) -> Spread:
    """Stations all on one side fix a hypocentre poorly, and its depth worst of all."""
    outside_km, depth_km = min(offshore_km, _OUTSIDE_NETWORK_KM), min(abs(depth_km), _DEEPEST_KM)
    return RAPID._replace(
        time_s=RAPID.time_s + 0.02 * outside_km,
        distance_km=RAPID.distance_km + 0.08 * outside_km + 0.02 * depth_km,
        depth_km=RAPID.depth_km + 0.2 * outside_km + 0.05 * depth_km,
    )
