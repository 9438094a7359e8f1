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
    """Degrees north."""
    longitude: Longitude | None = None
    """Degrees east."""
    location_note: Literal["unknown", "placeholder", "unreadable"] | None = None
    """Why there is no position."""
    datum: Literal["tokyo", "world"] | None = None
    """The geodetic datum of the position, which is not converted."""
    depth_km: float | None = None
    """Positive down."""
    depth_note: (
        Literal["unknown", "placeholder", "unreadable", "very_shallow", "700_km_or_more"] | None
    ) = None
    """Why there is no depth, or that 0 and 700 are not measurements."""
    magnitude: float | None = None
    """None unless JMA states a figure."""
    magnitude_type: str | None = None
    """`Mj` for JMA's own; `M` for another agency's."""
    magnitude_note: Literal["unknown", "placeholder", "unreadable", "over_8"] | None = None
    """Why there is no magnitude. `over_8` is one that JMA believes to exceed M8."""
    placeholder: bool = False
    """An early warning made from shaking alone: it has no position, depth or magnitude."""
    assumed_latitude: Latitude | None = None
    """What a placeholder states: the position of the first station that triggered."""
    assumed_longitude: Longitude | None = None
    """The longitude of that position."""
    region_name: str | None = None
    """The epicentral region, in Japanese."""
    region_code: str | None = None
    """JMA's code of that region."""
    short_region_name: str | None = None
    """The shorter name that early warnings add."""
    short_region_code: str | None = None
    """JMA's code of that name."""
    detailed_region_name: str | None = None
    """The finer region that a distant earthquake can have."""
    detailed_region_code: str | None = None
    """JMA's code of that region."""
    relative_location: str | None = None
    """The direction and distance from a landmark, in words."""
    land_or_sea: Literal["land", "sea"] | None = None
    """Where the epicentre lies, in an early warning."""
    agency: str | None = None
    """Who determined the hypocentre, if not JMA: `PTWC`, `USGS`."""


class Accuracy(Frozen):
    """JMA's ranks for how an early warning's hypocentre was found. 0 means unknown."""

    epicentre_rank: int | None = None
    """1: one station or assumed; 2: two stations; 3: three or four; 4: five or more."""
    epicentre_rank2: int | None = None
    """The same, but 9 when the hypocentre will not change again."""
    depth_rank: int | None = None
    """The same scale as `epicentre_rank`, for the depth."""
    magnitude_rank: int | None = None
    """8: no magnitude was calculated."""
    magnitude_station_count: int | None = None
    """How many stations gave the magnitude."""


class Comment(Frozen):
    """Fixed sentences, with their codes in JMA's table."""

    kind: Literal["warning", "forecast", "observation", "other"]
    """Which element of Comments holds them."""
    text: str | None
    """The sentences, in Japanese."""
    codes: tuple[str, ...]
    """A code for each sentence."""


class IntensityRange(Frozen):
    """A forecast intensity. An end that JMA does not know is None."""

    lower: Intensity | None
    """The least class expected."""
    upper: Intensity | None
    """The greatest class expected."""
    or_more: bool
    """There is no upper end."""


class LongPeriodRange(Frozen):
    """A forecast class of long-period ground motion. An end that JMA does not know is None."""

    lower: LongPeriodClass | None
    """The least class expected."""
    upper: LongPeriodClass | None
    """The greatest class expected."""
    or_more: bool
    """There is no upper end."""


class ForecastArea(Frozen):
    """What an early warning expects in one area."""

    code: str
    """JMA's code of the area."""
    name: str
    """Its name, as the telegram wrote it."""
    prefecture_code: str | None
    """The code of the prefecture, as early warnings number them."""
    prefecture_name: str | None
    """That prefecture's name."""
    category_code: str | None
    """The code from which `warning`, `plum` and `arrived` are read."""
    warning: bool
    """The area is under a warning, not only a forecast."""
    plum: bool
    """Forecast from nearby shaking (the PLUM method), not from the hypocentre."""
    arrived: bool
    """The main shaking is thought to have arrived already."""
    arrival_time: AwareDatetime | None
    """When the main shaking is due; for a PLUM area, when this intensity was first forecast."""
    intensity: IntensityRange | None
    """The intensity expected there."""
    long_period_class: LongPeriodRange | None
    """The long-period ground motion expected there."""


class Forecast(Frozen):
    """The shaking that an early warning expects."""

    max_intensity: IntensityRange | None
    """The strongest intensity expected anywhere."""
    max_long_period_class: LongPeriodRange | None
    """The strongest long-period ground motion expected anywhere."""
    intensity_change_code: int | None
    """0: about the same as in the last report; 1: stronger; 2: weaker."""
    long_period_change_code: int | None
    """The same, for long-period ground motion."""
    change_reason_code: int | None
    """JMA's code for why the forecast changed."""
    areas: tuple[ForecastArea, ...]
    """The areas for which JMA states a forecast."""


class LongPeriodMotion(Frozen):
    """Long-period ground motion at a station. Bands are the periods of 1 to 7 seconds, in order."""

    max_class: LongPeriodClass | None
    """The station's class, from 0 to 4."""
    max_sva_cm_s: float | None
    """The peak of the absolute velocity response spectrum."""
    class_by_band: tuple[LongPeriodClass | None, ...]
    """The class in each band."""
    sva_cm_s_by_band: tuple[float | None, ...]
    """The absolute velocity response in each band."""


class Region(NamedTuple):
    """A prefecture, area or city, and the strongest shaking observed in it.

    `not_received_5_lower_or_more` can stand beside a lower intensity from other stations.
    """

    code: str
    """JMA's code of the region."""
    name: str
    """Its name, as the telegram wrote it."""
    parent_code: str | None = None
    """The code of a city's area, or of an area's prefecture."""
    max_intensity: Intensity | None = None
    """The greatest intensity class observed there."""
    intensity_note: IntensityNote | None = None
    """Why there is no intensity, or that a silent station may have shaken harder."""
    revision: IntensityRevision | None = None
    """How it differs from the last report, where JMA says so."""
    max_long_period_class: LongPeriodClass | None = None
    """The greatest class of long-period ground motion, in a VXSE62."""


class Station(NamedTuple):
    """The shaking at one station: on engineering bedrock in VXSE47, otherwise at the surface."""

    code: str
    """JMA's code. The stations of VXSE47 have a table of their own."""
    name: str
    """Its name, as the telegram wrote it."""
    parent_code: str | None = None
    """The code of its city, or in a VXSE62 of its area."""
    intensity: Intensity | None = None
    """The intensity class."""
    intensity_note: IntensityNote | None = None
    """Why there is no intensity."""
    revision: IntensityRevision | None = None
    """How it differs from the last report, where JMA says so."""
    k: FiniteFloat | None = None
    """The instrumental intensity, in a VXSE47. It can be negative."""
    long_period: LongPeriodMotion | None = None
    """What a VXSE62 states of long-period ground motion."""


Regions = Annotated[tuple[Region, ...], ROWS]
Stations = Annotated[tuple[Station, ...], ROWS]
