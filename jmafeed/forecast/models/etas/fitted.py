"""What a fit leaves for the forecasts, and its JSON form."""

import base64
import zlib
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.gridded import Parameters
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering

# Maps are stored with every forecast, so they are kept to steps of 4%, which compress well.
STEPS_PER_E_FOLD = 25
MAP_SUFFIX = "_map"
# The depths at which productivity is fitted.
DEPTHS_KM = (5.0, 15.0, 30.0, 45.0, 60.0, 85.0)


@dataclass(frozen=True, slots=True)
class Fitted:
    """Rates count earthquakes from `min_magnitude` up. Maps hold one value for each cell."""

    min_magnitude: float
    earthquakes: int
    earthquakes_per_day: float
    background_per_day: float
    triggering: Triggering
    mean_productivity: float
    b_value: float
    background_map: Floats
    anchor_share_map: Floats
    # Fits of 0.1.0 lack the rest.
    min_trigger_magnitude: float | None = None
    # Background earthquakes that reached the anchor, for each one that the two maps would give.
    background_factor: float = 1.0
    # Factors of `k`: one for each node or for each cell, and one for each of `DEPTHS_KM`.
    productivity_map: Floats | None = None
    productivity_by_depth: list[float] | None = None

    def triggering_of(self, plane: Plane, quakes: Quakes) -> Triggering:
        """How these earthquakes trigger others. A parameter may hold one value for each."""
        k: Any = self.triggering.k
        if self.productivity_map is not None:
            k = k * plane.values_at(self.productivity_map, quakes.points)
        if self.productivity_by_depth is not None:
            of_depth = np.interp(quakes.depth_km, DEPTHS_KM, self.productivity_by_depth)
            k = k * np.where(np.isnan(of_depth), 1, of_depth)
        return replace(self.triggering, k=k)

    def to_parameters(self) -> Parameters:
        values = {name: value for name, value in asdict(self).items() if value is not None}
        return values | {name: _packed(values[name]) for name in _maps_of(values)}

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        maps = {name: _unpacked(parameters[name]) for name in _maps_of(parameters)}
        values: Parameters = parameters | maps
        values["triggering"] = Triggering(**parameters["triggering"])
        return cls(**values)


def _maps_of(parameters: Parameters) -> list[str]:
    return [name for name in parameters if name.endswith(MAP_SUFFIX)]


def _packed(positive: Floats) -> str:
    steps = np.diff(np.rint(STEPS_PER_E_FOLD * np.log(positive)), prepend=0)
    return base64.b64encode(zlib.compress(steps.astype("<i2").tobytes())).decode()


def _unpacked(text: str) -> Floats:
    steps = np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype="<i2")
    return np.exp(np.cumsum(steps, dtype=np.float64) / STEPS_PER_E_FOLD)
