"""What a fit leaves for the forecasts, and its JSON form."""

import base64
import zlib
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.gridded import Parameters
from jmafeed.forecast.models.etas.triggering import Triggering

# Maps are stored with every forecast, so they are kept to steps of 4%, which compress well.
STEPS_PER_E_FOLD = 25
MAPS = ("background_map", "anchor_share_map")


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

    def to_parameters(self) -> Parameters:
        return asdict(self) | {name: _packed(getattr(self, name)) for name in MAPS}

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values: Parameters = parameters | {name: _unpacked(parameters[name]) for name in MAPS}
        values["triggering"] = Triggering(**parameters["triggering"])
        return cls(**values)


def _packed(positive: Floats) -> str:
    steps = np.diff(np.rint(STEPS_PER_E_FOLD * np.log(positive)), prepend=0)
    return base64.b64encode(zlib.compress(steps.astype("<i2").tobytes())).decode()


def _unpacked(text: str) -> Floats:
    steps = np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype="<i2")
    return np.exp(np.cumsum(steps, dtype=np.float64) / STEPS_PER_E_FOLD)
