"""Storing what one live report says, as one row of arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from jmafeed.catalog.association.dossier import Summary
from jmafeed.catalog.event_types import PredictedArea
from jmafeed.catalog.write.mismatches import SameSerial, record_mismatches
from jmafeed.catalog.write.rows import DossierRow
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.telegram.mismatches import earthquake_element
from jmafeed.telegram.reports import EarlyWarning, InfoType, ObservedReport, SeismicReport
from jmafeed.telegram.tsunami import tsunami_comment
from jmafeed.telegram.values import ForecastArea, IntensityRange, LongPeriodRange

SQL = statements(__file__)

NO_INTENSITY = IntensityRange(lower=None, upper=None, or_more=False)
_NO_CLASS = LongPeriodRange(lower=None, upper=None, or_more=False)


class StoredReport(NamedTuple):
    dossier: DossierRow  # as it was before
    predicted_areas: list[PredictedArea]
    mismatches: list[str]  # of VXSE47s with their forecasts, which this report brought to light


async def store_report(
    connection: Connection, report: SeismicReport, summary: Summary
) -> StoredReport:
    """Store a live report, or replace an earlier reading of it. The day's lock must be held."""
    hypocentre, telegram_id = report.hypocentre, summary["telegram_id"]
    earthquake, areas = earthquake_element(report), _predicted_areas(report)
    (row,) = await connection.fetch(
        SQL["store"],
        report.jma_event_id,
        telegram_id,
        summary["origin"] if hypocentre and not hypocentre.placeholder else None,
        *_station_columns(report),
        *_region_columns(report),
        [vars(area) for area in areas],
        *tsunami_comment(report),
        report.info_type == InfoType.CORRECTION,
        earthquake,
        None if earthquake is None else report.serial,
    )
    same_serial: list[SameSerial] = row["same_serial"] or []
    for each in same_serial:
        if each["telegram_id"] == telegram_id:
            each["earthquake"] = earthquake
    mismatches = await record_mismatches(connection, same_serial)
    return StoredReport(cast(DossierRow, row), areas, mismatches)


def _station_columns(report: SeismicReport) -> list[Any]:
    stations = report.stations
    motions = [each.long_period for each in stations] if report.type == "VXSE62" else []
    return [
        _joined([station.code for station in stations]),
        _joined([station.name for station in stations]),
        _joined([station.intensity for station in stations]),
        _joined(_unless_all_null([station.intensity_note for station in stations])),
        _unless_all_null([station.k for station in stations]),
        [motion and motion.max_class for motion in motions],
        [motion and motion.max_sva_cm_s for motion in motions],
    ]


def _region_columns(report: SeismicReport) -> list[Any]:
    """Only a VXSE51's and a VXSE53's, which are those that `area_intensities` shows."""
    if not isinstance(report, ObservedReport) or report.type not in ("VXSE51", "VXSE53"):
        return [None] * 7
    regions = report.prefectures + report.areas + report.cities
    return [
        len(report.prefectures),
        len(report.areas),
        _joined([region.code for region in regions]),
        _joined([region.name for region in regions]),
        _joined([region.parent_code for region in regions]),
        _joined([region.max_intensity for region in regions]),
        _joined(_unless_all_null([region.intensity_note for region in regions])),
    ]


def _joined(column: Sequence[str | None]) -> str:
    """What the database's `text_array` turns back into an array."""
    return "\x1f".join([*["\x1e" if each is None else each for each in column], ""])


def _unless_all_null(column: list[Any]) -> list[Any]:
    """`unnest` pads a short array with NULL, so thousands of them need not be sent."""
    return [] if column.count(None) == len(column) else column


def _predicted_areas(report: SeismicReport) -> list[PredictedArea]:
    """What an early warning expects, area by area. Empty for any other report."""
    forecast = report.forecast if isinstance(report, EarlyWarning) else None
    return [_predicted_area(area) for area in forecast.areas] if forecast else []


def _predicted_area(area: ForecastArea) -> PredictedArea:
    intensity, long_period = area.intensity or NO_INTENSITY, area.long_period_class or _NO_CLASS
    return PredictedArea(
        area_code=area.code,
        area_name=area.name,
        intensity_from=intensity.lower,
        intensity_to=intensity.upper,
        or_more=intensity.or_more,
        warning=area.warning,
        plum=area.plum,
        arrived=area.arrived,
        arrival_time=area.arrival_time,
        long_period_class_from=long_period.lower,
        long_period_class_to=long_period.upper,
    )
