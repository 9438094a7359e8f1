"""How well two listings fit being one earthquake."""

import math
from typing import NamedTuple

from jmafeed.catalog.association.listing import Footprint, Listing
from jmafeed.domain.vocabulary import KM_PER_DEGREE

# No two listings whose clocks differ by more are linked, which keeps association local in time.
REACH_S = 75.0
# Differences in units of the two spreads. Beyond these, no agreement in the rest makes up for it.
MAX_TIME_Z = 8
MAX_DISTANCE_Z = 12
MAX_MAGNITUDE_Z = 7
# The worst fit that is taken, for a large earthquake that is known to the second.
MAX_COST = 26
LARGE_MAGNITUDE = 5
# Each unit smaller, an unrelated earthquake is this much likelier to be at hand: 2 b ln 10, with
# the low b of what a busy sequence lets be located.
COST_PER_MAGNITUDE = 3
# What a value that one side lacks costs: about as much as a poor fit.
UNKNOWN_COST = 3
# By time alone, link only what is close, and big enough to have been felt at intensity 3.
UNLOCATED_MAX_TIME_Z = 3
UNLOCATED_MIN_MAGNITUDE = 2.5
# Listings that each fit a third are still two earthquakes if they differ by more than this.
MAX_INDIRECT_KM = 150
MAX_INDIRECT_MAGNITUDE_Z = 10

IDENTICAL = -math.inf


class Resemblance(NamedTuple):
    cost: float  # twice the negative log-likelihood, less a constant
    reason: str


def resemblance(one: Listing, other: Listing) -> Resemblance | None:
    """None when the two cannot be the same earthquake. The answer is symmetric."""
    a, b = one.footprint, other.footprint
    if a is None or b is None or not one.lists.isdisjoint(other.lists):
        return None
    apart_s = abs(a.clock_s - b.clock_s)
    if apart_s > REACH_S:
        return None
    if a == b and not one.jma_event_id and not other.jma_event_id:
        return Resemblance(IDENTICAL, "the same time, place and magnitude")
    time_z = max(0.0, apart_s - a.leeway_s - b.leeway_s) / max(a.spread.time_s, b.spread.time_s)
    if time_z > MAX_TIME_Z:
        return None
    if (apart_km := _apart_km(a, b)) is None:
        return _by_time_alone(one, other, time_z, apart_s)

    distance_z = apart_km / max(a.spread.distance_km, b.spread.distance_km)
    magnitude_z = _magnitude_z(a, b)
    if distance_z > MAX_DISTANCE_Z or (magnitude_z or 0) > MAX_MAGNITUDE_Z:
        return None
    cost = _cost(time_z) + _cost(distance_z) + _cost(magnitude_z) + _cost(_depth_z(a, b))
    if cost > _worst_cost(a, b):
        return None
    reason = f"{apart_s:.1f} s and {apart_km:.0f} km apart"
    if a.magnitude is not None and b.magnitude is not None:
        reason += f", magnitudes within {abs(a.magnitude - b.magnitude):.1f}"
    return Resemblance(cost, reason)


def contradict(one: Listing, other: Listing) -> bool:
    """Whether no third listing, however well it fits both, can make the two one earthquake."""
    a, b = one.footprint, other.footprint
    if a is None or b is None:
        return False
    too_far = (_apart_km(a, b) or 0) > MAX_INDIRECT_KM
    return too_far or (_magnitude_z(a, b) or 0) > MAX_INDIRECT_MAGNITUDE_Z


def _apart_km(a: Footprint, b: Footprint) -> float | None:
    if a.latitude is None or a.longitude is None or b.latitude is None or b.longitude is None:
        return None
    east = (abs(a.longitude - b.longitude) + 180) % 360 - 180
    east *= math.cos(math.radians((a.latitude + b.latitude) / 2))
    return KM_PER_DEGREE * math.hypot(a.latitude - b.latitude, east)


def _worst_cost(a: Footprint, b: Footprint) -> float:
    """Ask for a closer fit where chance fits are common: small earthquakes, and loose clocks."""
    magnitude = max(
        LARGE_MAGNITUDE if each.magnitude is None else each.magnitude for each in (a, b)
    )
    looseness = 1 + (a.leeway_s + b.leeway_s) / max(a.spread.time_s, b.spread.time_s)
    smallness = min(max(0, LARGE_MAGNITUDE - magnitude), 3)
    return MAX_COST - COST_PER_MAGNITUDE * smallness - 2 * math.log(looseness)


def _by_time_alone(
    one: Listing, other: Listing, time_z: float, apart_s: float
) -> Resemblance | None:
    could_be_felt = all(
        listing.jma_event_id
        or (listing.origin and (listing.origin.magnitude or 0) >= UNLOCATED_MIN_MAGNITUDE)
        for listing in (one, other)
    )
    if time_z > UNLOCATED_MAX_TIME_Z or not could_be_felt:
        return None
    # Two reports of shaking at one moment are less often a coincidence than a report and a line.
    unknowns = 4 if one.jma_event_id and other.jma_event_id else 6
    cost = _cost(time_z) + unknowns * UNKNOWN_COST
    return Resemblance(cost, f"{apart_s:.1f} s apart, by time alone")


def _magnitude_z(a: Footprint, b: Footprint) -> float | None:
    if a.magnitude is None or b.magnitude is None:
        return None
    # First estimates of large earthquakes saturate: Tohoku's was 7.9.
    saturation = 0.1 * max(0.0, max(a.magnitude, b.magnitude) - 6)
    spread = max(a.spread.magnitude, b.spread.magnitude) + saturation
    return abs(a.magnitude - b.magnitude) / spread


def _depth_z(a: Footprint, b: Footprint) -> float | None:
    if a.depth_km is None or b.depth_km is None:
        return None
    return abs(a.depth_km - b.depth_km) / max(a.spread.depth_km, b.spread.depth_km)


def _cost(z: float | None) -> float:
    """Student's t with 4 degrees of freedom: first estimates are now and then far out."""
    return UNKNOWN_COST if z is None else 5 * math.log1p(z * z / 4)
