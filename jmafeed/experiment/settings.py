"""Which forecasts the experiment issues."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_settings import NoDecode

from jmafeed.forecast.grid.outlines import REGIONS
from jmafeed.forecast.grid.schedule import CLASSES

if TYPE_CHECKING:
    RegionName = str
    ClassName = str
else:
    RegionName, ClassName = Literal[tuple(REGIONS)], Literal[tuple(CLASSES)]
ModelName = Annotated[str, Field(pattern=r"^[\w.:-]{1,100}$")]


def _names(value: object) -> object:
    """A variable may hold `kanto,mainland` as well as JSON."""
    if not isinstance(value, str):
        return value
    return json.loads(value) if value.lstrip().startswith("[") else value.replace(",", " ").split()


Names = BeforeValidator(_names)


class ExperimentSettings(BaseModel):
    """Every worker on one database should have the same values."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    enabled: bool = Field(default=True, description="Whether the daemon runs a worker process.")
    regions: Annotated[tuple[RegionName, ...], NoDecode, Names] = Field(
        default=tuple(REGIONS),
        min_length=1,
        description="The regions whose rounds are forecast. The first that the catalog covers "
        "is also that of the next-24-hours forecast.",
    )
    classes: Annotated[tuple[ClassName, ...], NoDecode, Names] = Field(
        default=tuple(name for name, rules in CLASSES.items() if rules.by_default),
        description="The classes whose rounds are forecast, in every region and by every model. "
        "While this is not set, 1hour rounds are forecast too, but only for the region of the "
        "next-24-hours forecast, by its model and by uniform.",
    )
    models: Annotated[tuple[ModelName, ...], NoDecode, Names] = Field(
        default=("uniform", "ri10k", "etas"),
        description="The models that forecast each round, each by its name or as module:Class. "
        "Gains are measured over uniform.",
    )
    nodes: dict[RegionName, Path] = Field(
        default_factory=dict,
        description="A file of official cell centres for each region that has one.",
    )
    renewal: Path | None = Field(
        default=None,
        description="A TOML file of renewal sources. Each of the models then also forecasts its "
        "rounds with them, as NAME+renewal. It is read when the worker starts.",
    )
    update_min_magnitude: float = Field(
        default=5.0,
        description="An earthquake this large triggers a forecast of the next 24 hours, and an "
        "outlook for its surroundings.",
    )
    update_model: ModelName = Field(default="etas", description="The model of that forecast.")

    @property
    def adds_hourly_rounds(self) -> bool:
        """Whether the region of the updates also gets hourly rounds. A list of classes is exact."""
        return "classes" not in self.model_fields_set
