"""How many of the modelled earthquakes are large enough to be forecast.

One b-value does not carry M2.5 to M4: the slope steepens on the way, differs from place to place,
and far offshore many small earthquakes go unrecorded. So the way up to M4 is measured in steps
around each cell, and Gutenberg-Richter takes over only from there.
"""

from itertools import pairwise

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.models.etas.constants import CHOSEN, Constants
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import Kernels
from jmafeed.forecast.models.ri import B_VALUE
from jmafeed.seismicity.b_value import b_from_mean_excess

ANCHOR_MAGNITUDE = 4.0
STEP = 0.5
Q = 2.5
# The region counts as much as the usual b-value once it holds this many earthquakes.
PRIOR_EARTHQUAKES = 30.0


def anchor(cut_off: float) -> float:
    return max(cut_off, ANCHOR_MAGNITUDE)


def levels(lowest: float, highest: float) -> Floats:
    """The steps from one excess magnitude up to another, both included."""
    return np.append(np.arange(lowest, highest - 1e-6, STEP), highest).round(1)


def share_reaching(
    plane: Plane, quakes: Quakes, steps: Floats, constants: Constants = CHOSEN
) -> Floats:
    """For each cell, the share of earthquakes from the first of `steps` up that reach the last."""
    inside = plane.inside(quakes.x_km, quakes.y_km)
    cell_km2 = plane.raster.x.step_km * plane.raster.y.step_km / plane.region.layers
    cells_around = np.pi * constants.magnitude_km**2 / (Q - 1) / cell_km2

    def reaching(excess: float) -> tuple[Floats, float]:
        keep = quakes.excess >= excess - 1e-6
        spreads = np.full(keep.sum(), constants.magnitude_km**2)
        local = plane.spread(quakes.take(keep).points, Kernels(quakes.count[keep], spreads, Q))
        return local * cells_around, quakes.count[keep & inside].sum()

    share = np.ones(len(plane.region))
    for step, (below, above) in zip(np.diff(steps), pairwise(map(reaching, steps)), strict=True):
        regional = _shrunk(above[1], below[1], 10 ** (-B_VALUE * step), PRIOR_EARTHQUAKES)
        share *= _shrunk(above[0], below[0], regional, constants.magnitude_prior)
    return share


def b_value_above_anchor(quakes: Quakes, cut_off: float) -> float:
    """The b-value from the anchor up, drawn towards the usual one where earthquakes are few."""
    tenths = np.rint(10 * (quakes.excess + cut_off - anchor(cut_off)))
    count = quakes.count * (tenths >= 0)
    # The prior is so many more trials of whether a magnitude goes on to the next tenth.
    onward = PRIOR_EARTHQUAKES * 10 ** (-B_VALUE / 10)
    mean_tenths = ((count * tenths).sum() + onward) / (count.sum() + PRIOR_EARTHQUAKES - onward)
    return b_from_mean_excess(float(mean_tenths) / 10)


def bin_shares(bins: MagnitudeBins, b_value: float, cut_off: float) -> Floats:
    """Each bin's share of the earthquakes from the anchor up. The last bin caps the magnitude."""
    capped = MagnitudeBins(bins.first, bins.count, bins.width, last_open=False)
    return capped.gutenberg_richter(b_value, anchor(cut_off))


def _shrunk(
    hits: Floats | float, tries: Floats | float, usual: Floats | float, prior: float
) -> Floats:
    return np.asarray((hits + prior * usual) / (tries + prior))
