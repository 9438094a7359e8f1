"""The event that says that a live report has come, whether or not it changed its earthquake."""

from typing import Any

from jmafeed.catalog.event_types import (
    EarlyWarningData,
    IntensityData,
    ObservedArea,
    PredictedArea,
    RealtimeIntensityData,
    RealtimeStation,
)
from jmafeed.catalog.log import NewEvent
from jmafeed.catalog.write.reports import NO_INTENSITY
from jmafeed.telegram.reports import (
    EarlyWarning,
    LongPeriodReport,
    ObservedReport,
    RealtimeIntensity,
    SeismicReport,
)
from jmafeed.telegram.tsunami import tsunami_comment


def report_events(
    report: SeismicReport,
    areas: list[PredictedArea],
    telegram_id: int,
    earthquake_id: int,
    *,
    in_force: bool,
) -> list[NewEvent]:
    """One event, or none for a VXSE52 or VXSE61, which tell only of the hypocentre."""
    shared = {
        "earthquake_id": earthquake_id,
        "telegram_id": telegram_id,
        "jma_event_id": report.jma_event_id,
        "serial": report.serial,
        "issued_at": report.issued_at,
        "cancelled": report.cancelled,
    }
    if isinstance(report, RealtimeIntensity):
        return [NewEvent("realtime_intensity.reported", earthquake_id, _realtime(report, shared))]
    shared |= {"type": report.type, "in_force": in_force}
    if isinstance(report, EarlyWarning):
        content = _early_warning(report, areas, shared)
        return [NewEvent("early_warning.reported", earthquake_id, content)]
    if isinstance(report, ObservedReport):
        return [NewEvent("intensity.reported", earthquake_id, _intensity(report, shared))]
    return []


def _realtime(report: RealtimeIntensity, shared: dict[str, Any]) -> RealtimeIntensityData:
    return RealtimeIntensityData(
        **shared,
        final=report.final,
        stations=[
            RealtimeStation(code=each.code, name=each.name, intensity=each.intensity, k=each.k)
            for each in report.stations
        ],
    )


def _early_warning(
    report: EarlyWarning, areas: list[PredictedArea], shared: dict[str, Any]
) -> EarlyWarningData:
    strongest = (report.forecast and report.forecast.max_intensity) or NO_INTENSITY
    return EarlyWarningData(
        **shared,
        final=report.final,
        warning=not report.cancelled
        and (report.type == "VXSE43" or any(area.warning for area in areas)),
        intensity_from=strongest.lower,
        intensity_to=strongest.upper,
        or_more=strongest.or_more,
        areas=areas,
    )


def _intensity(report: ObservedReport, shared: dict[str, Any]) -> IntensityData:
    tsunami = tsunami_comment(report)
    return IntensityData(
        **shared,
        max_intensity=report.max_intensity,
        max_long_period_class=(
            report.max_long_period_class if isinstance(report, LongPeriodReport) else None
        ),
        station_count=len(report.stations),
        areas=[
            ObservedArea(code=area.code, name=area.name, intensity=area.max_intensity)
            for area in report.areas
        ],
        tsunami_comment=tsunami.text,
        tsunami_codes=tsunami.codes,
    )
