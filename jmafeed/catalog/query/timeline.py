"""Loading the catalog with the times at which each part of it became known."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from jmafeed.bulletin.formats.delimited.header import INTENSITY_DATABASE
from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.listing import Origin
from jmafeed.catalog.association.revision import earthquake
from jmafeed.catalog.query.earthquakes import MAGNITUDE_OR_8_SQL
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import OVER_8_COUNTS_AS, Kind
from jmafeed.forecast.backtest.timeline import FeltReports, Timeline, listed_from
from jmafeed.telegram.terms import INFO_TYPES, STATUSES, InfoType, Status

SQL = statements(__file__)
_IS_LISTED = SQL["is_listed"].format(intensity_database=INTENSITY_DATABASE)
_REPLACED_AS_OF = SQL["replaced_as_of"].format(is_listed=_IS_LISTED, magnitude=MAGNITUDE_OR_8_SQL)
_LIVE = next(text for text, status in STATUSES.items() if status == Status.LIVE)

# How long after the origin JMA usually reports a felt earthquake's hypocentre.
TELEGRAM_DELAY = timedelta(minutes=4)

Row = Mapping[str, Any]


class _Estimate(NamedTuple):
    """The columns of `FeltReports`, in its order."""

    time_s: float
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    known_from_s: float
    known_until_s: float


async def load_timeline(connection: Connection, until: datetime, min_magnitude: float) -> Timeline:
    """The catalog up to `until`, from `min_magnitude` up.

    A felt earthquake is known from its telegrams. One that has none is taken from the intensity
    database, as its telegram would have stated it.
    """
    selection = Selection(endtime=until, minmagnitude=min_magnitude)

    async def origins(query: str, *arguments: str) -> Sequence[Any]:
        sql = SQL[query].format(replaced_as_of=_REPLACED_AS_OF)
        return await connection.fetch(sql, until, *arguments)

    async with connection.transaction(isolation="repeatable_read", readonly=True):
        catalog = await load_forecast_catalog(connection, selection)
        listed = await load_forecast_catalog(connection, selection, _IS_LISTED)
        reports: Sequence[Any] = await connection.fetch(SQL["reports"], until, _LIVE)
        stated = await origins("telegram_origins")
        lines = await origins("intensity_origins", INTENSITY_DATABASE)

    reported = {row["earthquake_id"] for row in stated}
    estimates = [
        *_from_telegrams(reports, stated),
        *_from_intensity_database(row for row in lines if row["earthquake_id"] not in reported),
    ]
    kept = (e for e in estimates if e.magnitude >= min_magnitude)
    columns = np.array(sorted(kept)).reshape(-1, len(_Estimate._fields)).T.copy()
    time_s, latitude, longitude, depth_km, magnitude, known_from_s, known_until_s = columns
    felt = Hypocentres(time_s, latitude, longitude, depth_km, magnitude)
    return Timeline(catalog, listed, FeltReports(felt, known_from_s, known_until_s))


def _from_telegrams(reports: Sequence[Row], origins: Sequence[Row]) -> Iterator[_Estimate]:
    """Each earthquake's preferred origin, from one of its reports to the next."""
    stated = {row["telegram_id"]: row for row in origins}
    earthquake_of = {row["jma_event_id"]: row["earthquake_id"] for row in origins}
    series = defaultdict(list)
    for report in reports:
        if report["jma_event_id"] in earthquake_of:
            series[earthquake_of[report["jma_event_id"]]].append(report)
    for own in series.values():
        times = [*(report["issued_at"].timestamp() for report in own), math.inf]
        for preferred, span in zip(
            _preferred_after_each(own, stated), pairwise(times), strict=True
        ):
            if preferred and preferred["kind"] == Kind.EARTHQUAKE:
                yield _estimate(preferred, *span)


def _preferred_after_each(
    reports: Sequence[Row], stated: Mapping[int, Row]
) -> Iterator[Row | None]:
    """Replay one earthquake's reports by the rules of ingesting.

    A report with no location is preferred to none that has one, so it serves as a cancellation.
    """
    dossiers: defaultdict[str, dossier.InForce] = defaultdict(dict)
    for report in reports:
        event_id, info_type = report["jma_event_id"], INFO_TYPES.get(report["info_type"])
        row = None if info_type == InfoType.CANCELLATION else stated.get(report["id"])
        order = dossier.series_order(report["issued_at"], report["serial"], info_type or "")
        summary = dossier.Summary(
            order=[*order, report["id"]],
            telegram_id=report["id"],
            origin=Origin.from_row(row)._asdict() | {"time": row["time"].isoformat()}
            if row
            else None,
            assumed_position=[None, None],
        )
        dossiers[event_id] = dossier.with_report(dossiers[event_id], report["type"], summary)
        held = list(dossiers.items())
        listings = [dossier.dossier_listing(place, *each) for place, each in enumerate(held)]
        _, in_force = held[earthquake(listings).listing_id or 0]
        best = dossier.preferred_report(in_force)
        yield stated[best["telegram_id"]] if best else None


def _from_intensity_database(rows: Iterable[Row]) -> Iterator[_Estimate]:
    """Telegrams state the minute, tenths of a degree and tens of kilometres."""
    for row in rows:
        if row["kind"] == Kind.EARTHQUAKE:
            exact = _estimate(row, (row["time"] + TELEGRAM_DELAY).timestamp(), math.inf)
            yield exact._replace(
                time_s=exact.time_s // 60 * 60,
                latitude=_half_up(exact.latitude * 10) / 10,
                longitude=_half_up(exact.longitude * 10) / 10,
                depth_km=_half_up(exact.depth_km / 10) * 10,
            )


def _half_up(value: float) -> float:
    return (value + 0.5 + 1e-9) // 1


def _estimate(origin: Row, known_from_s: float, known_until_s: float) -> _Estimate:
    if origin["replaced_as_of"]:
        known_until_s = min(known_until_s, listed_from(origin["replaced_as_of"]).timestamp())
    no_figure = OVER_8_COUNTS_AS if origin["magnitude_note"] == "over_8" else math.nan
    return _Estimate(
        origin["time"].timestamp(),
        origin["latitude"],
        origin["longitude"],
        math.nan if origin["depth_km"] is None else origin["depth_km"],
        no_figure if origin["magnitude"] is None else origin["magnitude"],
        known_from_s,
        known_until_s,
    )
