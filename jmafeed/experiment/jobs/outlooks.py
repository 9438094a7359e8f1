"""The jobs that issue and score outlooks. Each returns when it should run again, if ever.

A sequence has one series of outlooks, that of its largest earthquake. Any other significant
earthquake in it brings that series' next outlook forward.
"""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta

import numpy as np

from jmafeed.catalog.forecast_events import OutlookChance, OutlookIssued
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.experiment import triggers
from jmafeed.experiment.context import WorkerContext, compute
from jmafeed.experiment.live_catalog import Snapshot
from jmafeed.experiment.planning import outlook_request
from jmafeed.experiment.store import forecasts, outlooks, queue
from jmafeed.experiment.store.outlooks import DAYS, MAGNITUDES, Epicentre, OutlookWindow
from jmafeed.experiment.store.queue import Job
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.models.learning import at_least
from jmafeed.forecast.models.registry import JMAFEED
from jmafeed.forecast.outlook.activity import Activity
from jmafeed.forecast.outlook.area import OutlookArea, distance_km, surroundings_km
from jmafeed.forecast.outlook.normal import AreaCoverage
from jmafeed.forecast.outlook.summary import make_outlook

log = logging.getLogger(__name__)

# An outlook is issued again when its earthquake's age has doubled, within these limits.
SOONEST_REISSUE = timedelta(minutes=15)
LATEST_REISSUE = timedelta(days=1)
# After so many outlooks within an hour, a series waits this long between two.
BURST = 6
BURST_PAUSE = timedelta(minutes=10)
# A series ends between these ages, once a day's chance of an M6 is under this multiple of normal.
SHORTEST_SERIES = timedelta(days=7)
LONGEST_SERIES = timedelta(days=365)
CALM_TIMES_NORMAL = 3


async def issue_outlook(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> datetime | None:
    """The job's subject is an earthquake's id."""
    now = context.clock()
    if not (quake := await outlooks.epicentre(connection, int(job.subject))):
        return None
    if leader := _leader(quake, await outlooks.followed(connection, now - 2 * LATEST_REISSUE)):
        if job.last_seq:  # news of the earthquake, and not its own series falling due
            await queue.request(connection, outlook_request(leader.id, job.last_seq, now))
        return None
    earlier = await outlooks.newest(connection, quake.id, BURST)
    is_significant = quake.magnitude >= context.settings.update_min_magnitude
    if not quake.listed or not (earlier or (is_significant and now - quake.time < triggers.RECENT)):
        return None
    if (due_at := _due_at(quake, earlier, job.last_seq, now)) > now:
        return due_at

    try:
        chances = await compute(lambda: _chances(known.earthquakes, quake, now))
    except TooLittleCatalog as refusal:
        log.info("no outlook for earthquake %d: %s", quake.id, refusal)
        return None
    issued = OutlookIssued(
        id=await forecasts.next_id(connection, "outlooks"),
        earthquake_id=quake.id,
        earthquake_time=quake.time,
        earthquake_magnitude=quake.magnitude,
        latitude=quake.latitude,
        longitude=quake.longitude,
        radius_km=surroundings_km(quake.magnitude),
        issued_at=now,
        catalog_seq=known.seq,
        version=JMAFEED.version,
        chances=chances,
    )
    await outlooks.put_outlook(connection, issued)
    log.info("issued outlook %d for earthquake %d", issued.id, quake.id)
    goes_on = is_significant and not _is_over(chances, now - quake.time)
    return _reissue_at(quake, now) if goes_on else None


async def score_outlook(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> datetime | None:
    """Count what came in each ended window. The job's subject is an outlook's id."""
    id, now = int(job.subject), context.clock()
    windows = await outlooks.windows(connection, id)
    for window in windows:
        if window.ends_at <= now:
            observed, covered = _observed(known.earthquakes, window)
            await outlooks.put_count(connection, id, window, observed, provisional=not covered)
    return min((each.ends_at for each in windows if each.ends_at > now), default=None)


def _leader(quake: Epicentre, followed: Iterable[Epicentre]) -> Epicentre | None:
    """The largest earthquake that outranks this one, and whose surroundings serve for its too."""

    def rank(each: Epicentre) -> tuple[bool, float, int]:
        return each.listed, each.magnitude, -each.id

    def holds(other: Epicentre) -> bool:
        place = np.array([quake.latitude]), np.array([quake.longitude])
        (away_km,) = distance_km(other.latitude, other.longitude, *place)
        room_km = surroundings_km(other.magnitude) - away_km
        return bool(room_km >= (surroundings_km(quake.magnitude) / 2 if quake.listed else 0))

    larger = (each for each in followed if rank(each) > rank(quake) and holds(each))
    return max(larger, key=rank, default=None)


def _due_at(
    quake: Epicentre, earlier: Sequence[outlooks.EarlierOutlook], seq: int, now: datetime
) -> datetime:
    """When a request of this seq is to be answered. A series' own request has the seq 0."""
    if not earlier:
        return now
    last = earlier[0]
    if 0 < seq <= last.catalog_seq:
        return _reissue_at(quake, last.issued_at)
    in_burst = len(earlier) == BURST and now - earlier[-1].issued_at < BURST * BURST_PAUSE
    return last.issued_at + BURST_PAUSE if in_burst else now


def _reissue_at(quake: Epicentre, issued_at: datetime) -> datetime:
    return issued_at + min(max(issued_at - quake.time, SOONEST_REISSUE), LATEST_REISSUE)


def _is_over(chances: Sequence[OutlookChance], age: timedelta) -> bool:
    # The chance of an M4 is often near 1 at normal times too, and so cannot be a multiple of that.
    (times,) = (each.times_normal for each in chances if (each.days, each.min_magnitude) == (1, 6))
    is_calm = times is not None and times < CALM_TIMES_NORMAL
    return age >= (SHORTEST_SERIES if is_calm else LONGEST_SERIES)


def _chances(catalog: Hypocentres, quake: Epicentre, now: datetime) -> list[OutlookChance]:
    area = OutlookArea.circle(quake.latitude, quake.longitude, surroundings_km(quake.magnitude))
    activity = Activity.of(catalog, area, now)
    return [
        OutlookChance(days=days, min_magnitude=least, **asdict(make_outlook(activity, days, least)))
        for days in DAYS
        for least in MAGNITUDES
    ]


def _observed(catalog: Hypocentres, window: OutlookWindow) -> tuple[int, bool]:
    """How many came, and whether bulletins cover the whole window."""
    area = OutlookArea.circle(window.latitude, window.longitude, window.radius_km)
    start_s, end_s = window.starts_at.timestamp(), window.ends_at.timestamp()
    within = catalog.where(slice(*catalog.time_s.searchsorted([start_s, end_s])))
    observed = area.holds(within) & at_least(within.magnitude, window.min_magnitude)
    covered = AreaCoverage.of(catalog, area).time(window.min_magnitude)
    is_covered = (covered.starts_s <= start_s) & (covered.ends_s >= end_s)
    return int(observed.sum()), bool(is_covered.any())
