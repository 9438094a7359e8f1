"""Where earthquakes start by themselves: past ones, smoothed more where they are sparse."""

import numpy as np
from scipy.spatial import KDTree

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.constants import CHOSEN, Constants
from jmafeed.forecast.models.etas.estimation import Smoother
from jmafeed.forecast.models.etas.plane import MARGIN_KM, Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import Kernels, Raster

# Each earthquake's kernel is as wide as the distance to this neighbour (Helmstetter et al. 2007).
NEIGHBOUR = 3
MIN_WIDTH_KM = 2.0
Q = 2.0
# Some of the map is kept for earthquakes this far from the known places, and for ones anywhere.
NEARBY_KM = 15.0
ANYWHERE_SHARE = 0.01
# Larger earthquakes weigh more, up to this excess magnitude, so that none makes a peak alone.
MAX_WEIGHTED_EXCESS = 2.0
FOLDS = 4
FOLD_DAYS = 45.0
FIT_CELL_KM = 8.0


def spreads_km2(quakes: Quakes, least_excess: float = 0) -> Floats:
    """Each earthquake's kernel, from its neighbours of this excess magnitude and above."""
    places = np.column_stack([quakes.x_km, quakes.y_km])
    distance_km, _ = KDTree(places[quakes.excess >= least_excess]).query(places, [NEIGHBOUR + 1])
    return np.asarray(np.ravel(distance_km) ** 2 + MIN_WIDTH_KM**2)


def background_map(
    plane: Plane, quakes: Quakes, spreads: Floats, chance: Floats, constants: Constants = CHOSEN
) -> Floats:
    """Each cell's share of the background."""
    amounts = quakes.count * chance**constants.background_chance_power
    amounts *= constants.background_per_magnitude ** np.minimum(quakes.excess, MAX_WEIGHTED_EXCESS)
    spreads = (spreads - MIN_WIDTH_KM**2) * constants.background_width**2 + MIN_WIDTH_KM**2
    shares = plane.spread(
        quakes.points,
        Kernels(amounts, spreads, Q),
        Kernels(amounts * constants.background_nearby_share, spreads + NEARBY_KM**2, Q),
    )
    return np.asarray((1 - ANYWHERE_SHARE) * shares / shares.sum() + ANYWHERE_SHARE / len(shares))


def held_out_smoother(plane: Plane, quakes: Quakes, spreads: Floats) -> Smoother:
    """The density at each earthquake, from the earthquakes of other months alone.

    A map that had seen an earthquake would explain it too well, and the fit would credit the
    background with clusters that it cannot forecast.
    """
    cell_km = min(FIT_CELL_KM, float(np.sqrt(plane.region.area_km2.sum())) / 5)
    raster = Raster(
        plane.raster.x.widened(cell_km, MARGIN_KM),
        plane.raster.y.widened(cell_km, MARGIN_KM),
        (0, np.inf),
    )
    within = plane.inside(*np.meshgrid(raster.x.centres(), raster.y.centres())).ravel()
    cell = raster.y.nearest(quakes.y_km) * raster.x.size + raster.x.nearest(quakes.x_km)
    fold = (quakes.days // min(FOLD_DAYS, 1 + np.ptp(quakes.days) / FOLDS)) % FOLDS
    folds = [fold == each for each in range(FOLDS)]

    def smoother(chance: Floats) -> Floats:
        amounts = chance * quakes.count
        maps = [
            raster.spread(quakes.take(f).points, Kernels(amounts[f], spreads[f], Q)) for f in folds
        ]
        density = np.empty(len(quakes))
        for index, held_out in enumerate(folds):
            others = np.sum(maps[:index] + maps[index + 1 :], axis=0).ravel() + 1e-9
            density[held_out] = others[cell[held_out]] / (others[within].sum() * cell_km**2)
        return density

    return smoother
