"""A telegram, parsed and validated: one model for each type or family of types."""

from typing import Literal

from pydantic import AwareDatetime

from jmafeed.domain.vocabulary import Intensity, Kind
from jmafeed.telegram import terms
from jmafeed.telegram.terms import InfoType, Status
from jmafeed.telegram.values import (
    Accuracy,
    Comment,
    Forecast,
    Frozen,
    Hypocentre,
    LongPeriodClass,
    Regions,
    Station,
    Stations,
)

__all__ = [
    "MODELLED_TYPES",
    "AnyReport",
    "EarlyWarning",
    "EarthquakeReport",
    "Hypocentre",
    "HypocentreReport",
    "HypocentreUpdate",
    "InfoType",
    "IntensityFlash",
    "LongPeriodReport",
    "OtherReport",
    "RealtimeIntensity",
    "Report",
    "SeismicReport",
    "Station",
    "Status",
]

MODELLED_TYPES = tuple(terms.MODELLED_TITLES)


class Report(Frozen):
    """What every JMA telegram says about itself. Times are in UTC."""

    type: str | None
    """JMA's code for the type, such as `VXSE53`, found from the title."""
    title: str
    """Control/Title, which names the type in Japanese."""
    status: Status
    """Whether it tells of the real world, or is a drill or a test."""
    status_text: str | None
    """Control/Status, as JMA wrote it."""
    info_type: InfoType
    """Whether it adds to, corrects or cancels its series."""
    info_type_text: str | None
    """Head/InfoType, as JMA wrote it."""
    jma_event_id: str | None
    """An identifier that looks like a time in JST. It is not the origin time."""
    serial: int | None
    """Its number in its series. A cancellation repeats the last one."""
    issued_at: AwareDatetime
    """When JMA sent it. The newest telegram of a series is the one in force."""
    reported_at: AwareDatetime | None
    """Head/ReportDateTime: the official time of the announcement."""
    target_time: AwareDatetime | None
    """Head/TargetDateTime: the time that it is about. In a VXSE51, that of detection."""
    editorial_office: str | None
    """The office that wrote it."""
    head_title: str | None
    """Head/Title: the title for readers."""
    headline: str | None
    """JMA's summary, in Japanese."""
    warnings: tuple[str, ...] = ()
    """What was implausible but kept, and what could not be read and was passed over."""


class OtherReport(Report):
    """A JMA telegram of a type whose body is not modelled."""


class SeismicReport(Report):
    """What the modelled types have in common."""

    type: str
    jma_event_id: str
    cancelled: bool
    """It withdraws every telegram of its type and EventID, and has no content of its own."""
    kind: Kind = Kind.EARTHQUAKE
    """`eruption` for one abroad, which JMA reports as a distant earthquake."""
    hypocentre: Hypocentre | None = None
    """None in a VXSE51 and in a cancellation."""
    max_intensity: Intensity | None = None
    """Observed at the surface, so never set in an early warning or VXSE47."""
    text: str | None = None
    """Body/Text, such as the reason for a cancellation."""
    comments: tuple[Comment, ...] = ()
    """JMA's fixed sentences, such as those about a tsunami."""
    free_comment: str | None = None
    """JMA's free text."""
    stations: Stations = ()
    """The stations of a VXSE47, VXSE53 or VXSE62, in the telegram's order."""


class EarlyReport(SeismicReport):
    """A report made automatically, seconds after detection."""

    accuracy: Accuracy | None = None
    """How the hypocentre and the magnitude were found."""
    final: bool = False
    """JMA marked it as the last of its series. A series can also just stop."""


class ObservedReport(SeismicReport):
    """A report of shaking, region by region."""

    prefectures: Regions = ()
    """The prefectures that shook."""
    areas: Regions = ()
    """The areas that shook. JMA divides most prefectures into several."""
    cities: Regions = ()
    """The cities, towns and villages that shook."""


class EarlyWarning(EarlyReport):
    """An earthquake early warning (VXSE43) or forecast (VXSE45, and VXSE44, its older form)."""

    type: Literal["VXSE43", "VXSE44", "VXSE45"]
    forecast: Forecast | None = None
    """The shaking that it expects, if it states any."""


class RealtimeIntensity(EarlyReport, ObservedReport):
    """The stations' values behind an early warning, converted to engineering bedrock."""

    type: Literal["VXSE47"]


class IntensityFlash(ObservedReport):
    """The areas with intensity 3 or more, before there is a hypocentre."""

    type: Literal["VXSE51"]


class HypocentreReport(SeismicReport):
    """A hypocentre, before the stations' intensities."""

    type: Literal["VXSE52"]


class EarthquakeReport(ObservedReport):
    """A hypocentre with the stations' intensities, or a distant earthquake or eruption."""

    type: Literal["VXSE53"]
    distant: bool = False
    """Whether JMA titles it as a report of a distant earthquake."""


class HypocentreUpdate(SeismicReport):
    """The reviewed hypocentre of a notable earthquake, to 0.1 minute of arc and 1 km."""

    type: Literal["VXSE61"]


class LongPeriodReport(ObservedReport):
    """Observed long-period ground motion."""

    type: Literal["VXSE62"]
    max_long_period_class: LongPeriodClass | None = None
    """The greatest class observed, from 0 to 4."""
    long_period_category: int | None = None
    """JMA's category, 1 to 4, for how the long-period classes compare with the intensities."""
    details_url: str | None = None
    """JMA's page about these observations."""


AnyReport = (
    EarlyWarning
    | RealtimeIntensity
    | IntensityFlash
    | HypocentreReport
    | EarthquakeReport
    | HypocentreUpdate
    | LongPeriodReport
    | OtherReport
)
