"""How much likelier two listings are to be one earthquake than two.

The odds are a product: the prior odds, and for each of time, position, depth, magnitude and
intensity, the density of what is seen if they are one over its density by chance. Chance is that
of a busy aftershock zone, where mistakes are made. Each function returns the log of its factor.
"""

import math
from functools import lru_cache

from jmafeed.catalog.association.land import distance_km, offshore_km, outside_km
from jmafeed.catalog.association.listing import Footprint, Listing, Spread
from jmafeed.catalog.association.waves import expected_intensity, travel_s

# No two listings whose clocks differ by more are linked, which keeps association local in time.
REACH_S = 75.0

# A bulletin lacks about one in 100 of the earthquakes of another list.
# A second EventID for one earthquake is the exception.
ODDS_OF_A_LINE = 100
ODDS_OF_A_SECOND_EVENT_ID = 2

# By chance: one M4 in ten minutes, within this area and range of depths.
CHANCE_PER_S = 1 / 600
CHANCE_AREA_KM2 = 5000
CHANCE_DEPTHS_KM = 20
# The rate's fall with magnitude: b ln 10, with the low b of what a busy sequence lets be located.
CHANCE_FALL_PER_MAGNITUDE = 1.5

# Agencies differ in their networks, Earth models and magnitude scales. For a great earthquake they
# can also time different onsets of the rupture.
_BETWEEN_AGENCIES = Spread(time_s=3, distance_km=15, depth_km=20, magnitude=0.35)

# The share of EventIDs that are their own earthquake's detection.
OWN_TRIGGER = 0.7
# Detection is more often late than early, since a station can miss a weak first wave.
LATE_SPREAD = 2.5
# In a swarm, the EventID is the detection of whichever shock came first, and the report is about
# the largest. This is the density of such an EventID, and the time in which it falls by e. It is
# set high because a smaller shock at the EventID is hardly evidence against a larger one after it.
EARLIER_TRIGGER_PER_S = 0.017
EARLIER_TRIGGER_FALL_S = 30
# The density of any other offset, as when a later shock gave the EventID.
STRAY_EVENT_ID_PER_S = 0.004

# The share of reports in a swarm that are located from a mixture of two shocks' waves, and the
# distance in which the density of their error falls by e.
MISLOCATED = 0.07
MISLOCATED_FALL_KM = 25

# The scatter of the greatest intensity about what magnitude and distance predict.
INTENSITY_SPREAD = 0.7
# The share of located reports whose intensity is another shock's, at the same moment.
BORROWED_INTENSITY = 0.05
# The size of one of JMA's areas.
AREA_RADIUS_KM = 40
# A listing with no magnitude is mostly of a shock too small to measure: about as bad as a poor fit.
NO_MAGNITUDE = math.log(0.05)

# Listings that each fit a third are still two earthquakes if they differ by more than this.
MAX_INDIRECT_KM = 150
MAX_INDIRECT_MAGNITUDE_SPREADS = 10


def log_odds(one: Listing, other: Listing) -> float:
    """The log of the odds that the two are one earthquake. The answer is symmetric."""
    a, b = one.footprint, other.footprint
    if a is None or b is None or abs(a.clock_s - b.clock_s) > REACH_S:
        return -math.inf
    rough, fine = (a, b) if _roughness(a) > _roughness(b) else (b, a)
    are_event_ids = bool(one.jma_event_id and other.jma_event_id)
    return _log_odds(rough, fine, are_event_ids, one.agency != other.agency)


# Each pair is asked about from both ends, and in a swarm again for every telegram.
@lru_cache(maxsize=2048)
def _log_odds(rough: Footprint, fine: Footprint, are_event_ids: bool, two_agencies: bool) -> float:
    """The rougher footprint is judged by what the finer predicts."""
    if fine.latitude is None or fine.longitude is None:
        return -math.inf
    spread = _spread(rough, fine, two_agencies)
    if (apart_km := _apart_km(rough, fine)) is not None:
        fit = _position(apart_km, spread, is_report=rough.detected_s is not None)
        fit += _depth(rough, fine, spread) + _magnitude(rough, fine, spread)
        if rough.intensity is not None and fine.magnitude is not None:
            fit += _explained(rough.intensity, fine) - _explained(rough.intensity, rough)
    elif rough.felt_in and rough.intensity is not None:
        from_area_km = outside_km(fine.latitude, fine.longitude, rough.felt_in)
        fit = _felt_area(from_area_km)
        # An EventID with no magnitude was still strong enough to be reported. A line was not.
        if fine.magnitude is None and are_event_ids:
            fit += NO_MAGNITUDE
        else:
            fit += _shortfall(rough.intensity, fine, from_area_km)
    else:
        return -math.inf
    prior = ODDS_OF_A_SECOND_EVENT_ID if are_event_ids else ODDS_OF_A_LINE
    return math.log(prior) + _time(rough, fine, spread) + fit


def reason(one: Listing, other: Listing) -> str:
    """What a reader is told about a link."""
    a, b = one.footprint, other.footprint
    assert a is not None and b is not None
    if a == b:
        return "the same time, place and magnitude"
    apart_s = abs(_best_time_s(a) - _best_time_s(b))
    if (apart_km := _apart_km(a, b)) is None:
        return f"{apart_s:.1f} s apart, and felt where it would be"
    said = f"{apart_s:.1f} s and {apart_km:.0f} km apart"
    if a.magnitude is not None and b.magnitude is not None:
        said += f", magnitudes within {abs(a.magnitude - b.magnitude):.1f}"
    return said


def contradict(one: Listing, other: Listing) -> bool:
    """Whether no third listing, however well it fits both, can make the two one earthquake."""
    a, b = one.footprint, other.footprint
    if a is None or b is None:
        return False
    if (_apart_km(a, b) or 0) > MAX_INDIRECT_KM:
        return True
    if a.magnitude is None or b.magnitude is None:
        return False
    spread = _spread(a, b, one.agency != other.agency)
    return abs(a.magnitude - b.magnitude) > MAX_INDIRECT_MAGNITUDE_SPREADS * spread.magnitude


def _roughness(footprint: Footprint) -> tuple[object, ...]:
    """An order of footprints that depends on their content alone."""
    return (
        footprint.latitude is None,
        footprint.detected_s is not None,
        footprint.leeway_s,
        footprint.spread,
        footprint.magnitude or 0,
        footprint.detected_s or footprint.clock_s,
    )


def _spread(a: Footprint, b: Footprint, two_agencies: bool) -> Spread:
    """The wider of the two in each respect, and wider still for a great earthquake."""
    spreads = (a.spread, b.spread, _BETWEEN_AGENCIES) if two_agencies else (a.spread, b.spread)
    time_s, apart_km, depth_km, magnitude = map(max, *spreads)
    # A great rupture lasts long, and its first magnitudes saturate: Tohoku's was 7.9.
    over_6 = max(0.0, (a.magnitude or 0) - 6, (b.magnitude or 0) - 6)
    return Spread(time_s * (1 + over_6), apart_km, depth_km, magnitude + 0.1 * over_6)


def _time(rough: Footprint, fine: Footprint, spread: Spread) -> float:
    """The stated times must meet, and an EventID says where in its minute the origin lies."""
    leeway_s = rough.leeway_s + fine.leeway_s
    beyond_s = max(0.0, abs(rough.clock_s - fine.clock_s) - leeway_s)
    if rough.detected_s is None:
        density = 1 / (2 * leeway_s + _WIDTH * spread.time_s)
    else:
        density = _event_id_density(rough.detected_s, fine)
        if rough.detected_s > rough.clock_s + rough.leeway_s:
            # An EventID after its own minute is late whichever listing it is tried with.
            density = max(density, 1 / (2 * rough.leeway_s))
    magnitude = next((m for m in (fine.magnitude, rough.magnitude) if m is not None), 4)
    # Below M2 few shocks are located in a sequence, and above M6 few happen: the rate levels off.
    fall = CHANCE_FALL_PER_MAGNITUDE * (min(max(magnitude, 2), 6) - 4)
    return math.log(density / CHANCE_PER_S) + fall + _student(beyond_s / spread.time_s, 8)


def _event_id_density(detected_s: float, fine: Footprint) -> float:
    """The density, per second, of an EventID, if its earthquake is the one at `fine`."""
    assert fine.latitude is not None and fine.longitude is not None
    delay_s = travel_s(offshore_km(fine.latitude, fine.longitude), fine.depth_km)
    spread_s = math.hypot(1 + 0.25 * delay_s, fine.spread.time_s)
    if fine.detected_s is not None:
        # Either of two EventIDs can be the earlier trigger.
        late_s, leeway_s = -abs(detected_s - fine.detected_s), 0.0
    else:
        late_s, leeway_s = detected_s - fine.clock_s - delay_s, fine.leeway_s
    side_s = LATE_SPREAD * spread_s if late_s > 0 else spread_s
    own = math.exp(_student(max(0.0, abs(late_s) - leeway_s) / side_s, 4))
    own *= OWN_TRIGGER / (2 * leeway_s + _WIDTH * spread_s * (1 + LATE_SPREAD) / 2)
    earlier = 0.0
    if late_s <= leeway_s:
        earlier = EARLIER_TRIGGER_PER_S * math.exp(
            min(0, late_s + leeway_s) / EARLIER_TRIGGER_FALL_S
        )
    return max(own, earlier) + STRAY_EVENT_ID_PER_S


def _position(apart_km: float, spread: Spread, is_report: bool) -> float:
    core = math.exp(_student(apart_km / spread.distance_km, 4, dimensions=2))
    density = core / (2 * math.pi * spread.distance_km**2)
    if is_report:
        tail = math.exp(-apart_km / MISLOCATED_FALL_KM)
        density += MISLOCATED * tail / (2 * math.pi * MISLOCATED_FALL_KM**2)
    return math.log(density * CHANCE_AREA_KM2)


def _felt_area(from_area_km: float) -> float:
    """With no epicentre, the position is known only as lying that near the shaking."""
    return math.log(CHANCE_AREA_KM2 / (math.pi * (AREA_RADIUS_KM + from_area_km) ** 2))


def _depth(a: Footprint, b: Footprint, spread: Spread) -> float:
    if a.depth_km is None or b.depth_km is None:
        return 0.0
    tail = _student((a.depth_km - b.depth_km) / spread.depth_km, 4)
    return math.log(CHANCE_DEPTHS_KM / (_WIDTH * spread.depth_km)) + tail


def _magnitude(a: Footprint, b: Footprint, spread: Spread) -> float:
    if a.magnitude is None or b.magnitude is None:
        return NO_MAGNITUDE
    tail = _student((a.magnitude - b.magnitude) / spread.magnitude, 8)
    return tail - math.log(_WIDTH * spread.magnitude)


def _explained(intensity: float, source: Footprint) -> float:
    """How well a hypocentre explains the intensity of a located report."""
    if source.latitude is None or source.longitude is None or source.magnitude is None:
        return 0.0
    shortfall = _shortfall(intensity, source, offshore_km(source.latitude, source.longitude))
    return math.log(BORROWED_INTENSITY + math.exp(shortfall))


def _shortfall(intensity: float, source: Footprint, from_area_km: float) -> float:
    """The cost of being too small or too far for an intensity.

    More than enough costs nothing, since the nearest station may stand far off or on rock.
    A source with no magnitude counts as M0.
    """
    expected = expected_intensity(source.magnitude or 0, from_area_km, source.depth_km)
    z = max(0.0, intensity - expected) / math.hypot(INTENSITY_SPREAD, source.spread.magnitude)
    return -z * z / 2


# The width of Student's t in spreads: one over its density at the centre, near enough.
_WIDTH = 2.6


def _student(z: float, freedom: int, dimensions: int = 1) -> float:
    """The log of Student's t against its peak: first estimates are now and then far out."""
    return -(freedom + dimensions) / 2 * math.log1p(z * z / freedom)


def _best_time_s(footprint: Footprint) -> float:
    return footprint.clock_s if footprint.detected_s is None else footprint.detected_s


def _apart_km(a: Footprint, b: Footprint) -> float | None:
    if a.latitude is None or a.longitude is None or b.latitude is None or b.longitude is None:
        return None
    return distance_km(a.latitude, a.longitude, b.latitude, b.longitude)
