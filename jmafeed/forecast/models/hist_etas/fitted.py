"""What a hierarchical fit leaves for the forecasts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering

# A change of p leaves the rate at this lag as it was. Otherwise it would mostly change the yield.
PIVOT_DAYS = 1.0


@dataclass(frozen=True, slots=True, kw_only=True)
class HistFitted(Fitted):
    """`productivity_map` and `decay_map` hold each cell's factor of k and of p."""

    decay_map: Floats
    # Each cell's share of the fitted background. Forecasts use `background_map`, which is smoother.
    mesh_background_map: Floats
    # The weights that ABIC chose, by the name of the parameter, and the size of the mesh.
    smoothness: dict[str, float]
    vertices: int

    def triggering_of(self, plane: Plane, quakes: Quakes) -> Triggering:
        factors = plane.values_at(self.decay_map, quakes.points)
        return with_decay(Fitted.triggering_of(self, plane, quakes), factors)


def with_decay(triggering: Triggering, factors: Floats) -> Triggering:
    """The triggering with one p for each of these factors of it."""
    p: Any = triggering.p * factors
    k = triggering.k * np.exp((p - triggering.p) * np.log1p(PIVOT_DAYS / triggering.c_days))
    return replace(triggering, k=k, p=p)
