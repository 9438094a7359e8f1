"""The parts that reports are made of. An unknown value is None, with a note that says why."""

from typing import Annotated, Literal, NamedTuple

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, FiniteFloat

from jmafeed.domain.selection import Latitude, Longitude
from jmafeed.domain.vocabulary import Intensity
from jmafeed.telegram.rows import ROWS

LongPeriodClass = Annotated[int, Field(ge=0, le=4)]
IntensityNote = Literal["unknown", "not_received_5_lower_or_more", "unreadable"]
IntensityRevision = Literal["added", "raised", "lowered"]


class Frozen(BaseModel):
    """A model that cannot change, and holds no NaN or infinity."""

    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )


class Hypocentre(Frozen):
    """Where, when and how big, as one telegram states it."""

    origin_time: AwareDatetime | None = None
    """To the second in early warnings, otherwise to the minute. Assumed in a placeholder."""
    arrival_time: AwareDatetime | None = None
    """When the first station detected the earthquake."""
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    location_note: Literal["unknown", "placeholder", "unreadable"] | None = None
    datum: Literal["tokyo", "world"] | None = None
    depth_km: float | None = None
    depth_note: (
        Literal["unknown", "placeholder", "unreadable", "very_shallow", "700_km_or_more"] | None
    ) = None
    magnitude: float | None = None
    magnitude_type: str | None = None
    """`Mj` for JMA's own; `M` for another agency's."""
    magnitude_note: Literal["unknown", "placeholder", "unreadable", "over_8"] | None = None
    placeholder: bool = False
    """An early warning made from shaking alone: it has no position, depth or magnitude."""
    assumed_latitude: Latitude | None = None
    """What a placeholder states: the position of the first station that triggered."""
    assumed_longitude: Longitude | None = None
    region_name: str | None = None
    region_code: str | None = None
    short_region_name: str | None = None
    short_region_code: str | None = None
    detailed_region_name: str | None = None
    detailed_region_code: str | None = None
    relative_location: str | None = None
    """The direction and distance from a landmark, in words."""
    land_or_sea: Literal["land", "sea"] | None = None
    agency: str | None = None
    """Who determined the hypocentre, if not JMA: `PTWC`, `USGS`."""


class Accuracy(Frozen):
    """JMA's ranks for how an early warning's hypocentre was found. 0 means unknown."""

    epicentre_rank: int | None = None
    """1: one station or assumed; 2: two stations; 3: three or four; 4: five or more."""
    epicentre_rank2: int | None = None
    """The same, but 9 when the hypocentre will not change again."""
    depth_rank: int | None = None
    magnitude_rank: int | None = None
    """8: no magnitude was calculated."""
    magnitude_station_count: int | None = None


class Comment(Frozen):
    """Fixed sentences, with their codes in JMA's table."""

    kind: Literal["warning", "forecast", "observation", "other"]
    text: str | None
    codes: tuple[str, ...]


class IntensityRange(Frozen):
    """A forecast intensity. An end that JMA does not know is None."""

    lower: Intensity | None
    upper: Intensity | None
    or_more: bool
    """There is no upper end."""


class LongPeriodRange(Frozen):
    """A forecast class of long-period ground motion. An end that JMA does not know is None."""

    lower: LongPeriodClass | None
    upper: LongPeriodClass | None
    or_more: bool
    """There is no upper end."""


class ForecastArea(Frozen):
    """What an early warning expects in one area."""

    code: str
    name: str
    prefecture_code: str | None
    prefecture_name: str | None
    category_code: str | None
    warning: bool
    """The area is under a warning, not only a forecast."""
    plum: bool
    """Forecast from nearby shaking (the PLUM method), not from the hypocentre."""
    arrived: bool
    """The main shaking is thought to have arrived already."""
    arrival_time: AwareDatetime | None
    """When the main shaking is due; for a PLUM area, when this intensity was first forecast."""
    intensity: IntensityRange | None
    long_period_class: LongPeriodRange | None


class Forecast(Frozen):
    """The shaking that an early warning expects."""

    max_intensity: IntensityRange | None
    max_long_period_class: LongPeriodRange | None
    intensity_change_code: int | None
    """0: about the same as in the last report; 1: stronger; 2: weaker."""
    long_period_change_code: int | None
    change_reason_code: int | None
    areas: tuple[ForecastArea, ...]


class LongPeriodMotion(Frozen):
    """Long-period ground motion at a station. Bands are the periods of 1 to 7 seconds, in order."""

    max_class: LongPeriodClass | None
    max_sva_cm_s: float | None
    """The peak of the absolute velocity response spectrum."""
    class_by_band: tuple[LongPeriodClass | None, ...]
    sva_cm_s_by_band: tuple[float | None, ...]


class Region(NamedTuple):
    """A prefecture, area or city, and the strongest shaking observed in it.

    `parent_code` is a city's area or an area's prefecture. `revision` compares with the last
    report. `not_received_5_lower_or_more` can stand beside a lower intensity from other stations.
    """

    code: str
    name: str
    parent_code: str | None = None
    max_intensity: Intensity | None = None
    intensity_note: IntensityNote | None = None
    revision: IntensityRevision | None = None
    max_long_period_class: LongPeriodClass | None = None


class Station(NamedTuple):
    """The shaking at one station: on engineering bedrock in VXSE47, otherwise at the surface.

    `parent_code` is its city, or its area in VXSE62. `revision` compares with the last report.
    `k` is the instrumental intensity in VXSE47, and can be negative.
    """

    code: str
    name: str
    parent_code: str | None = None
    intensity: Intensity | None = None
    intensity_note: IntensityNote | None = None
    revision: IntensityRevision | None = None
    k: FiniteFloat | None = None
    long_period: LongPeriodMotion | None = None


Regions = Annotated[tuple[Region, ...], ROWS]
Stations = Annotated[tuple[Station, ...], ROWS]
