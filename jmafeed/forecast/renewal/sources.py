"""Renewal sources, and the TOML file that lists them."""

from collections import Counter
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from jmafeed.domain.selection import parse_time
from jmafeed.errors import JmafeedError
from jmafeed.files.text import plain
from jmafeed.files.toml import read_toml
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.models.ri import B_VALUE
from jmafeed.forecast.renewal.recurrence import APERIODICITY, MEAN_YEARS, Recurrence
from jmafeed.tables.areas import Polygon, polygon_from, polygon_of


def _time(value: object) -> object:
    # As text, a bare year is refused, where pydantic would take it for seconds since 1970.
    return parse_time(value.isoformat() if isinstance(value, date) else str(value))


def _in_tenths(magnitude: float) -> float:
    if abs(magnitude - round(magnitude, 1)) > 1e-9:
        raise ValueError(f"write M{magnitude:g} in tenths, as the magnitude bins are named")
    return magnitude


Number = Annotated[float, Field(strict=True)]
Depth = Annotated[Number, Field(ge=0, le=800)]
Magnitude = Annotated[Number, Field(ge=0, le=10), AfterValidator(_in_tenths)]


class RenewalSource(BaseModel):
    """A volume whose earthquakes of some magnitudes recur by a law of their own."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: str = Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")
    outline: tuple[tuple[Number, Number], ...]
    min_depth_km: Depth = 0.0
    max_depth_km: Depth
    min_magnitude: Magnitude
    max_magnitude: Magnitude
    b_value: Number = Field(default=B_VALUE, ge=0, le=3)
    distribution: Literal["bpt", "poisson"] = "bpt"
    dates: tuple[Annotated[datetime, BeforeValidator(_time)], ...] = ()
    mean_years: Number | None = Field(default=None, ge=MEAN_YEARS[0], le=MEAN_YEARS[1])
    aperiodicity: Number | None = Field(default=None, ge=APERIODICITY[0], le=APERIODICITY[1])

    def recurrence(self, start: datetime) -> Recurrence:
        """From the dates up to `start`, so that no round learns of its own earthquake."""
        stated, poisson = (self.mean_years, self.aperiodicity), self.distribution == "poisson"
        try:
            earlier = (each for each in self.dates if each < start)
            return Recurrence.at(start, earlier, *stated, poisson=poisson)
        except ForecastError as error:
            raise type(error)(f"renewal source {self.name!r}: {error}") from None

    @field_validator("distribution", mode="before")
    @classmethod
    def _in_any_case(cls, given: object) -> str:
        return plain(str(given)).lower()

    @field_validator("outline", mode="before")
    @classmethod
    def _read_outline(cls, given: object, info: ValidationInfo) -> object:
        """Text names a file, beside the file of sources."""
        if isinstance(given, str):
            return polygon_from(str((info.context or Path()) / given))
        return given

    @field_validator("outline")
    @classmethod
    def _check_outline(cls, corners: Polygon) -> Polygon:
        return polygon_of(corners, "the outline")

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.min_depth_km >= self.max_depth_km:
            raise ValueError("max_depth_km must be more than min_depth_km")
        if self.min_magnitude > self.max_magnitude:
            raise ValueError("max_magnitude is less than min_magnitude")
        if self.distribution == "poisson" and self.aperiodicity is not None:
            raise ValueError("a Poisson source has no aperiodicity")
        return self


def read_sources(path: Path, now: datetime) -> tuple[RenewalSource, ...]:
    """Every `[[source]]` of a file. Each must have history enough for a forecast from `now`."""
    stated = read_toml(path)
    tables = stated.pop("source", None)
    tables = [tables] if isinstance(tables, dict) else tables
    if stated or not tables or not isinstance(tables, list):
        found = f", and not {next(iter(stated))!r}" if stated else ""
        raise ForecastError(f"{path} must hold one [[source]] table for each source{found}")
    sources = tuple(_source(table, path, number) for number, table in enumerate(tables, 1))
    name, count = Counter(each.name for each in sources).most_common(1)[0]
    if count > 1:
        raise ForecastError(f"{path}: {count} sources are named {name!r}")
    try:
        for each in sources:
            each.recurrence(now)
    except ForecastError as error:
        raise ForecastError(f"{path}: {error}") from None
    return sources


def _source(table: object, path: Path, number: int) -> RenewalSource:
    name = table.get("name", number) if isinstance(table, dict) else number
    try:
        return RenewalSource.model_validate(table, context=path.parent)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the cause.
        cause = _explain(min(error.errors(), key=lambda each: each["type"] != "extra_forbidden"))
    except JmafeedError as error:
        cause = str(error)
    raise ForecastError(f"{path}: renewal source {name!r}: {cause}")


def _explain(error: Any) -> str:
    key, *within = error["loc"] or [""]
    if error["type"] == "extra_forbidden":
        nearest = get_close_matches(key, RenewalSource.model_fields, n=1, cutoff=0)[0]
        return f"unknown key {key!r}: did you mean {nearest!r}?"
    problem = error["msg"].removeprefix("Value error, ").replace("tuple", "list in [brackets]")
    if key == "outline" and within:
        return f"outline: write corner {within[0] + 1} as [longitude, latitude]"
    if error["type"] == "float_type":
        problem = "write a number, without quotes"
    if error["type"] == "missing":
        return f"{key} is required"
    return f"{key} {str(error['input'])[:40]!r}: {problem}" if key else problem
