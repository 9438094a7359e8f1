"""What a bulletin cannot say for itself."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from jmafeed.domain.agencies import checked_agency_name
from jmafeed.domain.coverage import Box
from jmafeed.domain.selection import parse_time
from jmafeed.domain.vocabulary import JST

DateOrder = Literal["dmy", "mdy"]
DepthSign = Literal["positive", "negative"]

_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?")
ZONE_IN_TITLE = re.compile(
    r"(?:utc|gmt)(?: ?[+-][\d:]+)?|(?<=\()ut(?=\))|jst|日本時間", re.IGNORECASE
)
_BOX_FORM = "give SOUTH,NORTH,WEST,EAST in degrees, such as 34.5,37,138.5,141.5"
_NAMED: dict[str, tzinfo] = {"JST": JST, "日本時間": JST} | dict.fromkeys(
    ("UTC", "UT", "GMT", "Z"), UTC
)


def fixed_zone(name: str) -> tzinfo | None:
    """The zone of "JST", "UTC" or an offset such as "+09:00"."""
    if match := _OFFSET.fullmatch(name.upper()):
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(-offset if match["sign"] == "-" else offset)
    return _NAMED.get(name.upper())


def zone_in_titles(titles: str) -> tzinfo | None:
    """The first zone that the titles of a table's times state, as "time (UTC+9)" does."""
    found = ZONE_IN_TITLE.search(titles)
    return fixed_zone(found[0].replace(" ", "")) if found else None


def zone_named(name: str) -> tzinfo:
    try:
        return fixed_zone(name) or ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone like JST, +09:00 or Asia/Tokyo") from None


class ReadOptions(BaseModel):
    """Stored beside the file, so that it can be read the same way again.

    Each field is the flag of the same name. The first four apply only to a file that leaves the
    matter open, so one set of options serves a folder of mixed files.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    time_zone: str | None = None
    depth_sign: DepthSign | None = None
    date_order: DateOrder | None = None
    agency: str | None = None
    skip_bad_lines: bool = False
    covers_from: datetime | None = None
    covers_to: datetime | None = None  # exclusive
    covers_min_magnitude: float | None = None
    covers_max_depth_km: float | None = None
    covers_area: Box | None = None
    covers_uncut: bool = False
    covers_nothing: bool = False

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        if name is not None:
            zone_named(name)
        return name

    @field_validator("agency")
    @classmethod
    def _is_an_agency(cls, name: str | None) -> str | None:
        return None if name is None else checked_agency_name(name)

    @field_validator("covers_from", "covers_to", mode="before")
    @classmethod
    def _parse_time(cls, value: object) -> object:
        """Left to itself, pydantic would take "2024" for seconds since the epoch."""
        try:
            return parse_time(value)
        except ValueError:
            example = "2024-01-01 or 2024-01-01T00:00+09:00"
            raise ValueError(f"{value!r} is not a time like {example}") from None

    @field_validator("covers_from", "covers_to")
    @classmethod
    def _is_in_range(cls, time: datetime | None) -> datetime | None:
        if time is not None and not 1 < time.year < 9999:
            raise ValueError(f"the year {time.year} is out of range")
        return time and time.replace(tzinfo=time.tzinfo or UTC)

    @field_validator("covers_area", mode="before")
    @classmethod
    def _has_four_sides(cls, value: object) -> object:
        if isinstance(value, str) and value.count(",") != 3:
            raise ValueError(_BOX_FORM)
        return value.split(",") if isinstance(value, str) else value

    @field_validator("covers_area")
    @classmethod
    def _is_a_box(cls, box: Box | None) -> Box | None:
        if box and not (
            -90 <= box.min_latitude < box.max_latitude <= 90
            and -180 <= box.min_longitude < box.max_longitude <= 180
        ):
            raise ValueError(_BOX_FORM)
        return box

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.covers_from and self.covers_to and self.covers_from >= self.covers_to:
            raise ValueError("--covers-to is exclusive, and must be later than --covers-from")
        stated = [key for key in self.model_dump(exclude_defaults=True) if key.startswith("covers")]
        if self.covers_nothing and len(stated) > 1:
            raise ValueError("--covers-nothing contradicts the other --covers flags")
        return self
