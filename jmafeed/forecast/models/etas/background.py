"""Where earthquakes start by themselves: past ones, smoothed more where they are sparse."""

import numpy as np
from scipy.spatial import KDTree

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.estimation import Smoother
from jmafeed.forecast.models.etas.plane import MARGIN_KM, Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import Axis, Kernels, Raster

# Each earthquake's kernel is as wide as the distance to this neighbour (Helmstetter et al. 2007).
NEIGHBOUR = 3
MIN_WIDTH_KM = 2.0
Q = 2.0
# Shares of the map kept for earthquakes beside the known places, and for ones anywhere at all.
NEARBY_SHARE = 0.1
NEARBY_KM = 15.0
ANYWHERE_SHARE = 0.01
FOLDS = 4
FOLD_DAYS = 45.0
FIT_CELL_KM = 8.0


def spreads_km2(quakes: Quakes) -> Floats:
    places = np.column_stack([quakes.x_km, quakes.y_km])
    distance_km, _ = KDTree(places).query(places, [NEIGHBOUR + 1])
    return np.asarray(np.ravel(distance_km) ** 2 + MIN_WIDTH_KM**2)


def background_map(plane: Plane, quakes: Quakes, spreads: Floats, chance: Floats) -> Floats:
    """Each cell's share of the background."""
    known, nearby = (
        plane.spread(quakes.points, Kernels(chance * quakes.count, spreads + extra_km**2, Q))
        for extra_km in (0, NEARBY_KM)
    )
    shares = (1 - NEARBY_SHARE) * known / known.sum() + NEARBY_SHARE * nearby / nearby.sum()
    return np.asarray((1 - ANYWHERE_SHARE) * shares + ANYWHERE_SHARE / len(shares))


def held_out_smoother(plane: Plane, quakes: Quakes, spreads: Floats) -> Smoother:
    """The density at each earthquake, from the earthquakes of other months alone.

    A map that had seen an earthquake would explain it too well, and the fit would credit the
    background with clusters that it cannot forecast.
    """
    cell_km = min(FIT_CELL_KM, float(np.sqrt(plane.region.area_km2.sum())) / 5)
    raster = Raster(
        _widened(plane.raster.x, cell_km), _widened(plane.raster.y, cell_km), (0, np.inf)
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


def _widened(axis: Axis, cell_km: float) -> Axis:
    size = int((axis.end_km - axis.start_km + 2 * MARGIN_KM) / cell_km) + 1
    return Axis(axis.start_km - MARGIN_KM, cell_km, size)
