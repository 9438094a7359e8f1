"""What the telegrams under one EventID add up to, whatever order they came in."""

from contextlib import suppress
from datetime import datetime
from typing import Any, TypedDict

from jmafeed.catalog.association.listing import RAPID, Footprint, Listing, Origin, Spread, State
from jmafeed.domain.vocabulary import JST, Kind, Quality
from jmafeed.telegram.reports import SeismicReport

# Each type's quality and list. Of reports sent in the same second, the later type here wins.
_TYPES = {
    "VXSE47": (Quality.EARLY, "early warning"),
    "VXSE43": (Quality.EARLY, "early warning"),
    "VXSE44": (Quality.EARLY, "early warning"),
    "VXSE45": (Quality.EARLY, "early warning"),
    "VXSE51": (Quality.RAPID, "prompt intensity"),
    "VXSE62": (Quality.RAPID, "felt report"),
    "VXSE52": (Quality.RAPID, "felt report"),
    "VXSE53": (Quality.RAPID, "felt report"),
    "VXSE61": (Quality.REVIEWED, "felt report"),
}
_TYPE_ORDER = {name: position for position, name in enumerate(_TYPES)}
_INFO_TYPE_ORDER = {"correction": 1, "cancellation": 2}
QUALITY_ORDER = {quality.value: position for position, quality in enumerate(Quality)}

_EARLY = Spread(time_s=3, distance_km=15, depth_km=25, magnitude=0.5)
# A placeholder stands at the first station to feel the earthquake.
_AT_A_STATION = _EARLY._replace(distance_km=30)
# An EventID is the time of detection, mostly within this long after the origin.
DETECTION_DELAY_S = 8
# Waves take 20 minutes to cross the Earth. An EventID further than this from its own origin time
# is no clock, and its dossier is never linked by time.
MAX_EVENT_ID_OFFSET_S = 3600


class Summary(TypedDict):
    """What a dossier keeps of one report. It is stored as JSON."""

    order: list[Any]
    telegram_id: int
    origin: dict[str, Any] | None  # None for a cancellation
    assumed_position: list[float | None]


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
    )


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
    stated = best["origin"] | {
        "time": datetime.fromisoformat(best["origin"]["time"]),
        "max_intensity": _max_intensity(in_force),
    }
    origin = Origin._make(stated.get(name) for name in Origin._fields)
    lists = frozenset(_TYPES[type][1] for type, summary in in_force.items() if summary["origin"])
    footprint = _footprint(origin, jma_event_id, best["assumed_position"])
    return Listing(id, jma_event_id, State.LISTED, origin, lists, footprint)


def _max_intensity(in_force: InForce) -> str | None:
    """The newest observed maximum. VXSE62 has far fewer stations, so it speaks only when alone."""
    observed = [
        (type != "VXSE62", summary["order"][0], _TYPE_ORDER[type], origin["max_intensity"])
        for type, summary in in_force.items()
        if (origin := summary["origin"]) and origin["max_intensity"]
    ]
    return max(observed)[-1] if observed else None


def event_id_time(jma_event_id: str) -> datetime | None:
    if len(jma_event_id) == 14 and jma_event_id.isascii() and jma_event_id[0] in "12":
        with suppress(ValueError):
            basic = f"{jma_event_id[:8]}T{jma_event_id[8:]}"
            return datetime.fromisoformat(basic).replace(tzinfo=JST)
    return None


def _footprint(origin: Origin, jma_event_id: str, assumed: list[float | None]) -> Footprint | None:
    stated_s = origin.time.timestamp()
    detected = event_id_time(jma_event_id)
    if detected is None or abs(detected.timestamp() - stated_s) > MAX_EVENT_ID_OFFSET_S:
        return None
    if origin.kind == Kind.ERUPTION:
        return None
    if origin.quality == Quality.EARLY:
        if origin.latitude is None:
            latitude, longitude = assumed
            return Footprint(stated_s, 0, latitude, longitude, None, None, _AT_A_STATION)
        return Footprint.of(origin, stated_s, 0, _EARLY)
    # These types state the minute alone. The EventID has seconds, where it agrees with that minute.
    if -20 <= detected.timestamp() - stated_s <= 75:
        leeway_s = DETECTION_DELAY_S / 2
        clock_s = detected.timestamp() - leeway_s
    else:
        clock_s, leeway_s = stated_s + 30, 30
    # Waves from a deep earthquake take longer to reach the first station.
    spread = RAPID._replace(time_s=RAPID.time_s + 1 + (origin.depth_km or 0) / 60)
    return Footprint.of(origin, clock_s, leeway_s, spread)
