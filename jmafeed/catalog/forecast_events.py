"""What the experiment's events carry. The views of the same names describe each field."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from jmafeed.domain.vocabulary import Quality


class ForecastKind(StrEnum):
    ROUND = "round"
    UPDATE = "update"
    SUBMISSION = "submission"


class _OfRound(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True)

    id: int
    kind: ForecastKind
    model: str
    region: str
    approximate_region: bool
    class_name: str | None = Field(alias="class")
    round: int | None
    starts_at: datetime
    ends_at: datetime
    retrospective: bool
    catalog_seq: int
    expected: float


class ForecastIssued(_OfRound):
    """A row of the `forecasts` view, without its parameters."""

    version: str
    author: str
    min_magnitude: float
    issued_at: datetime
    trigger_seq: int | None
    sha256: str


class EvaluationCompleted(_OfRound):
    """A row of the `evaluations` view."""

    forecast_id: int
    against_id: int | None
    evaluated_at: datetime
    catalog_quality: Quality
    provisional: bool
    elapsed_share: float
    covered_share: float
    observed: int
    log_likelihood: float | None
    information_gain: float | None
    tests: dict[str, dict[str, Any]]


class OutlookChance(BaseModel):
    """One window and magnitude of an outlook, by the names of the `outlooks` view's columns."""

    model_config = ConfigDict(frozen=True)

    days: int
    min_magnitude: float
    probability: float
    expected: float
    lower: int
    upper: int
    normal_probability: float | None
    times_normal: float | None


class OutlookIssued(BaseModel):
    """One outlook of the `outlooks` view. It is research output, and not JMA's."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    id: int
    earthquake_id: int
    earthquake_time: datetime
    earthquake_magnitude: float
    latitude: float
    longitude: float
    radius_km: float
    issued_at: datetime
    catalog_seq: int
    version: str
    chances: list[OutlookChance]
    """One entry for each window and magnitude."""
