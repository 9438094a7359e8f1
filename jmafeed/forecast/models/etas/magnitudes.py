"""How many of the modelled earthquakes are large enough to be forecast.

One b-value does not carry M2.5 to M4: the slope steepens on the way, differs from place to place,
and far offshore many small earthquakes go unrecorded. So the way up to M4 is measured in steps
around each cell, and Gutenberg-Richter takes over only from there.
"""

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import Kernels
from jmafeed.forecast.models.ri import B_VALUE
from jmafeed.seismicity.b_value import b_from_mean_excess

ANCHOR_MAGNITUDE = 4.0
STEP = 0.5
NEIGHBOURHOOD_KM = 50.0
Q = 2.5
# A cell's neighbourhood counts as much as the whole region once it holds this many earthquakes,
# and the region as much as the usual b-value.
PRIOR_EARTHQUAKES = 30.0


def anchor(cut_off: float) -> float:
    return max(cut_off, ANCHOR_MAGNITUDE)


def share_above_anchor(plane: Plane, quakes: Quakes, cut_off: float) -> Floats:
    """For each cell, the share of earthquakes from the cut-off up that reach the anchor."""
    inside = plane.inside(quakes.x_km, quakes.y_km)
    cell_km2 = plane.raster.x.step_km * plane.raster.y.step_km / plane.region.layers
    cells_around = np.pi * NEIGHBOURHOOD_KM**2 / (Q - 1) / cell_km2

    def reaching(excess: float) -> tuple[Floats, float]:
        keep = quakes.excess >= excess - 1e-6
        spreads = np.full(keep.sum(), NEIGHBOURHOOD_KM**2)
        local = plane.spread(quakes.take(keep).points, Kernels(quakes.count[keep], spreads, Q))
        return local * cells_around, quakes.count[keep & inside].sum()

    top = round(anchor(cut_off) - cut_off, 1)
    levels = np.append(np.arange(0, top, STEP), top)
    counts = [reaching(level) for level in levels]
    share = np.ones(len(plane.region))
    for step, below, above in zip(np.diff(levels), counts, counts[1:], strict=False):
        regional = _shrunk(above[1], below[1], 10 ** (-B_VALUE * step))
        share *= _shrunk(above[0], below[0], regional)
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


def _shrunk(hits: Floats | float, tries: Floats | float, usual: Floats | float) -> Floats:
    return np.asarray((hits + PRIOR_EARTHQUAKES * usual) / (tries + PRIOR_EARTHQUAKES))
