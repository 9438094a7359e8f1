"""What the catalog's events carry. `schemas/event.json` is generated from these."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from jmafeed.catalog.forecast_events import EvaluationCompleted, ForecastIssued, OutlookIssued
from jmafeed.domain.agencies import JMA
from jmafeed.domain.vocabulary import Kind, Quality


class Content(BaseModel):
    model_config = ConfigDict(frozen=True)


class Event(Content):
    """One entry of the event log, as CloudEvents 1.0. `seq` is its position in the log."""

    specversion: Literal["1.0"] = "1.0"
    id: str
    source: Literal["urn:jmafeed:catalog"] = "urn:jmafeed:catalog"
    type: str
    subject: str
    time: datetime
    datacontenttype: Literal["application/json"] = "application/json"
    seq: int
    data: dict[str, Any]


class EarthquakeState(Content):
    """An earthquake's row of the `earthquakes` view; for a cancellation, its last one."""

    id: int
    revision: int
    jma_event_id: str | None
    time: datetime
    latitude: float | None
    longitude: float | None
    depth_km: float | None
    magnitude: float | None
    magnitude_type: str | None
    region_name: str | None
    max_intensity: str | None
    quality: Quality
    kind: Kind
    location_note: str | None
    depth_note: str | None
    magnitude_note: str | None
    agency: str = JMA


class Merge(Content):
    """`merged_id` is from now on a part of earthquake `id`."""

    id: int
    merged_id: int
    merged_jma_event_id: str | None
    reason: str


class RealtimeStation(Content):
    code: str
    name: str
    intensity: str | None
    k: float | None


class RealtimeIntensityData(Content):
    """One live VXSE47. The values are for engineering bedrock, not the surface."""

    earthquake_id: int
    telegram_id: int
    jma_event_id: str
    serial: int | None
    issued_at: datetime
    final: bool
    cancelled: bool
    stations: list[RealtimeStation]


class ReportData(Content):
    earthquake_id: int
    telegram_id: int
    jma_event_id: str
    type: str
    serial: int | None
    issued_at: datetime
    cancelled: bool
    in_force: bool


class ObservedArea(Content):
    code: str
    name: str
    intensity: str | None


class IntensityData(ReportData):
    """One live VXSE51, VXSE53 or VXSE62. Its stations and cities are in the views.

    `in_force` is false if a newer telegram of its type and EventID had come before it. The tsunami
    comment is as in the `tsunami_comments` view.
    """

    max_intensity: str | None
    max_long_period_class: int | None
    station_count: int
    areas: list[ObservedArea]
    tsunami_comment: str | None
    tsunami_codes: list[str]


class PredictedArea(Content):
    """One area of an early warning, by the names of the `predicted_intensities` view's columns."""

    area_code: str
    area_name: str
    intensity_from: str | None
    intensity_to: str | None
    or_more: bool
    warning: bool
    plum: bool
    arrived: bool
    arrival_time: datetime | None
    long_period_class_from: int | None
    long_period_class_to: int | None


class EarlyWarningData(ReportData):
    """One live VXSE43, VXSE44 or VXSE45, with the strongest shaking that it expects anywhere.

    `in_force` is false if a newer telegram of its type and EventID had come before it. `warning`
    is true if any area is under a warning, and `or_more` if there is no upper end.
    """

    final: bool
    warning: bool
    intensity_from: str | None
    intensity_to: str | None
    or_more: bool
    areas: list[PredictedArea]


class Rejection(Content):
    telegram_id: int
    source: str
    problem: str


class Import(Content):
    """A bulletin came or was `withdrawn`. What changed lies from `first_time` to `last_time`."""

    bulletin_id: int
    name: str
    format: str
    quality: Quality
    line_count: int
    first_time: datetime | None
    last_time: datetime | None
    linked: int
    updated: int
    superseded: int
    withdrawn: bool
    agency: str = JMA


CONTENT_BY_TYPE: dict[str, type[BaseModel]] = {
    "earthquake.created": EarthquakeState,
    "earthquake.updated": EarthquakeState,
    "earthquake.cancelled": EarthquakeState,
    "earthquake.merged": Merge,
    "intensity.reported": IntensityData,
    "early_warning.reported": EarlyWarningData,
    "realtime_intensity.reported": RealtimeIntensityData,
    "telegram.rejected": Rejection,
    "catalog.imported": Import,
    "forecast.issued": ForecastIssued,
    "evaluation.completed": EvaluationCompleted,
    "outlook.issued": OutlookIssued,
}
