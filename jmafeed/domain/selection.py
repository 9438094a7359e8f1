"""Which earthquakes: the filters that the FDSN service, exports, statistics and charts share."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from jmafeed.domain.agencies import checked_agency_name
from jmafeed.domain.vocabulary import Intensity, Kind, Quality
from jmafeed.errors import JmafeedError

_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)")


class SelectionError(JmafeedError):
    """A filter's value makes no sense. The message names the filter."""


def parse_time(value: Any) -> Any:
    """An ISO 8601 date or time. Without an offset it is UTC."""
    if isinstance(value, str):
        # In a URL, the + of an offset arrives as a blank unless it was escaped.
        text = re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", value.strip())
        if date := _DATE.match(text):
            year, month, day = date.groups()
            rest = text[date.end() :]
            # Python would take the offset in 2024-01-01+09:00 for a time of day.
            midnight = "T00:00" if rest.startswith(("+", "-", "Z")) else ""
            text = f"{year}-{month:0>2}-{day:0>2}{midnight}{rest}"
        try:
            value = datetime.fromisoformat(text)
        except ValueError:
            raise ValueError("write a time like 2024-01-01 or 2024-01-01T16:10:00+09:00") from None
    if isinstance(value, datetime):
        try:
            return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
        except OverflowError:
            raise ValueError("the year is out of range") from None
    return value


def _split(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


Time = Annotated[datetime, BeforeValidator(parse_time)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Radius = Annotated[float, Field(ge=0, le=180)]
Text = Annotated[str, Field(pattern=r"^[^\x00]+$", max_length=200)]
Listed = BeforeValidator(_split)


class Selection(BaseModel):
    """Names follow FDSN's event service. Limits include their edge; an unknown value passes none.

    "Over M8" passes a `minmagnitude` up to 8, and a `maxmagnitude` above 8.
    A `minlongitude` above `maxlongitude` is a box across the 180th meridian.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    starttime: Time | None = None
    endtime: Time | None = None
    minlatitude: Latitude | None = None
    maxlatitude: Latitude | None = None
    minlongitude: Longitude | None = None
    maxlongitude: Longitude | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    minradius: Radius | None = None  # degrees
    maxradius: Radius | None = None
    polygon: tuple[tuple[Longitude, Latitude], ...] | None = Field(None, min_length=3)
    mindepth: float | None = None  # km
    maxdepth: float | None = None
    minmagnitude: float | None = None
    maxmagnitude: float | None = None
    magnitudetype: Text | None = None
    eventid: Text | None = None  # an earthquake's id, present or merged, or a JMA EventID
    updatedafter: Time | None = None
    as_of: Time | None = None
    as_issued: Time | None = None  # query it on the connection that `catalog_for` gives
    agency: Annotated[Text, AfterValidator(checked_agency_name)] | None = None
    max_error_km: float | None = None  # of the epicentre
    flag: Annotated[tuple[Text, ...], Listed] = ()
    quality: Annotated[tuple[Quality, ...], Listed] = ()
    source: Annotated[tuple[Text, ...], Listed] = ()
    kind: Annotated[tuple[Kind, ...], Listed] = ()
    felt_at: Annotated[tuple[Text, ...], Listed] = ()  # station codes; any one will do
    min_intensity: Intensity | None = None  # at those stations, or without them anywhere

    @model_validator(mode="after")
    def _check_pairs(self) -> Self:
        for least, most in (
            ("starttime", "endtime"),
            *((f"min{x}", f"max{x}") for x in ("latitude", "radius", "depth", "magnitude")),
        ):
            low, high = getattr(self, least), getattr(self, most)
            if low is not None and high is not None and low > high:
                raise ValueError(f"{least} {low} is beyond {most} {high}")
        by_radius = self.minradius is not None or self.maxradius is not None
        if by_radius and (self.latitude is None or self.longitude is None):
            raise ValueError("a radius needs the latitude and longitude of its centre")
        if not by_radius and (self.latitude is not None or self.longitude is not None):
            raise ValueError("a centre needs a radius: give maxradius, in degrees")
        for name in ("as_of", "updatedafter"):
            if self.as_issued and getattr(self, name):
                raise ValueError(
                    f"as_issued goes by when JMA sent a telegram, and {name} by when this catalog "
                    "changed: give only one"
                )
        return self


def select(**filters: Any) -> Selection:
    """A selection from values as people type them. Raises `SelectionError`."""
    try:
        return Selection(**{name: value for name, value in filters.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        where = f"{first['loc'][0]} {first['input']!r:.60}: " if first["loc"] else ""
        raise SelectionError(where + cause) from None
