"""What the catalog's events carry. `schemas/event.json` is generated from these."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from jmafeed.catalog.forecast_events import EvaluationCompleted, ForecastIssued, OutlookIssued
from jmafeed.domain.agencies import JMA
from jmafeed.domain.vocabulary import Kind, Quality


class Content(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class Event(Content):
    """One entry of the event log, as CloudEvents 1.0."""

    specversion: Literal["1.0"] = "1.0"
    """The version of CloudEvents."""
    id: str
    """A UUID that no other event ever has. Use it to drop repeats."""
    source: Literal["urn:jmafeed:catalog"] = "urn:jmafeed:catalog"
    """The same for every event."""
    type: str
    """What happened. Pass over a type that you do not know."""
    subject: str
    """The id of what the event is about, such as an earthquake or a forecast."""
    time: datetime
    """When the event was written."""
    datacontenttype: Literal["application/json"] = "application/json"
    """The same for every event."""
    seq: int
    """Its position in the log, which follows the order of commits."""
    data: dict[str, Any]
    """Its content, whose fields depend on `type`."""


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
    """Two ids turned out to be one earthquake."""

    id: int
    """The id that the earthquake goes by from now on."""
    merged_id: int
    """The id that has become a part of it."""
    merged_jma_event_id: str | None
    """The EventID that went with `merged_id`, if it had one."""
    reason: str
    """Why the two are taken for one earthquake."""


class RealtimeStation(Content):
    code: str
    """JMA's code in its table of real-time stations."""
    name: str
    """The station's name, as the telegram wrote it."""
    intensity: str | None
    """The intensity class, where it is stated."""
    k: float | None
    """The instrumental intensity, where it is stated. It can be negative."""


class RealtimeIntensityData(Content):
    """One live VXSE47. The values are for engineering bedrock, not the surface."""

    earthquake_id: int
    """The id that the earthquake has once this telegram is stored."""
    telegram_id: int
    """The telegram's id in the `telegrams` view."""
    jma_event_id: str
    """The telegram's own EventID."""
    serial: int | None
    """The report's number in its series."""
    issued_at: datetime
    """When JMA sent it."""
    final: bool
    """Whether JMA marked it as the last of its series."""
    cancelled: bool
    """Whether it is a cancellation, which withdraws its whole series."""
    stations: list[RealtimeStation]
    """The stations, in the telegram's order."""


class ReportData(Content):
    """What the event of a live report says of its telegram."""

    earthquake_id: int
    """The id that the earthquake has once this telegram is stored."""
    telegram_id: int
    """The telegram's id in the `telegrams` view."""
    jma_event_id: str
    """The telegram's own EventID."""
    type: str
    """JMA's code for the type of the telegram."""
    serial: int | None
    """The report's number in its series."""
    issued_at: datetime
    """When JMA sent it."""
    cancelled: bool
    """Whether it is a cancellation, which withdraws its whole series."""
    in_force: bool
    """False if a newer telegram of its type and EventID had come before it."""


class ObservedArea(Content):
    code: str
    """JMA's code of the area."""
    name: str
    """The area's name, as the telegram wrote it."""
    intensity: str | None
    """The greatest intensity class observed there."""


class IntensityData(ReportData):
    """One live VXSE51, VXSE53 or VXSE62. Its stations and cities are in the views."""

    max_intensity: str | None
    """The greatest intensity class that this telegram states."""
    max_long_period_class: int | None
    """The greatest class of long-period ground motion. Only a VXSE62 has one."""
    station_count: int
    """How many stations it lists. A VXSE51 lists none."""
    areas: list[ObservedArea]
    """The areas that shook, in the telegram's order."""
    tsunami_comment: str | None
    """JMA's sentences about a tsunami, in Japanese, if there are any."""
    tsunami_codes: list[str]
    """Their codes, as in the `tsunami_comments` view."""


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
    """One live VXSE43, VXSE44 or VXSE45, with the strongest shaking that it expects anywhere."""

    final: bool
    """Whether JMA marked it as the last of its series."""
    warning: bool
    """True for a VXSE43, or if any area is under a warning. False for a cancellation."""
    intensity_from: str | None
    """The lower end of the strongest intensity class expected."""
    intensity_to: str | None
    """Its upper end, unless JMA does not know it or `or_more` is true."""
    or_more: bool
    """Whether JMA says `intensity_from` or more, with no upper end."""
    areas: list[PredictedArea]
    """What it expects in each area that it names."""


class Rejection(Content):
    """Some bytes could not be read as a telegram. They are kept in the `telegrams` view."""

    telegram_id: int
    """The telegram's id in the `telegrams` view."""
    source: str
    """What delivered them, such as `atom` or `dmdata`."""
    problem: str
    """Why they were rejected."""


class Import(Content):
    """A bulletin was imported or withdrawn."""

    bulletin_id: int
    """The bulletin's id in the `bulletins` view."""
    name: str
    format: str
    quality: Quality
    line_count: int
    first_time: datetime | None
    """No earthquake before this time has changed. None if the file spans no time."""
    last_time: datetime | None
    """No earthquake after this time has changed."""
    linked: int
    """How many ids were merged into another earthquake's."""
    updated: int
    """How many earthquakes were revised or came back. New lines are not counted."""
    superseded: int
    """How many earthquakes left the `earthquakes` view."""
    withdrawn: bool
    """Whether the bulletin was taken back, and not imported."""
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
