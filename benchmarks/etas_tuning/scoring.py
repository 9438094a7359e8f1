"""Forecasts as issued, worked out only at the earthquakes that came and as a total."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import class_named
from jmafeed.forecast.models.etas.fitting import Learning, period_before
from jmafeed.forecast.models.etas.forecasting import history
from jmafeed.forecast.models.etas.forecasting.expectation import Forecaster
from jmafeed.forecast.models.etas.productivity import fit_productivity
from jmafeed.forecast.models.learning import covered_time
from jmafeed.forecast.models.past import Past
from jmafeed.forecast.models.ri import MIN_MAGNITUDE
from jmafeed.seismicity.period import DAY_S

# For the total, a kernel is cut into rings at these radii, and each ring is taken as a Gaussian.
RINGS_KM = np.array([12.0, 50.0, 200.0])
RING_WIDTHS_KM = (3.0, 17.0, 70.0, 350.0)
# Near a parent, a cell is integrated at 4 × 4 points.
NEAR_KM = 25.0
IN_CELL = np.mgrid[-0.375:0.5:0.25, -0.375:0.5:0.25].reshape(2, -1, 1)
SOFTENING_KM2 = 1.5


class Fit:
    """One fit. Its maps are made again only when their own constants change."""

    def __init__(self, study, start, least):
        round = Round.of(study.region, "1day", start)
        known = study.timeline.known_at(class_named("1day").fit_time(start))
        self.learning = Learning.of(Past.of(known, start), round, least)
        self.fitted, self._made = self.learning.fitted(), {}

    def forecaster(self, constants):
        learning = self.learning
        data = learning.plane, learning.quakes, learning.covered, learning.estimate

        def made(prefixes, make):
            key = tuple(item for item in asdict(constants).items() if item[0].startswith(prefixes))
            if key not in self._made:
                self._made[key] = make()
            return self._made[key]

        productivity = made("productivity_", lambda: fit_productivity(*data, constants))
        chance = self._made.setdefault("chance", productivity.background_chance)
        fitted = replace(
            self.fitted,
            background_map=made(
                ("background_", "magnitude_"), lambda: learning.background_map(chance, constants)
            ),
            anchor_share_map=made("magnitude_", lambda: learning.anchor_share_map(constants)),
            background_factor=1.0,
            productivity_map=productivity.by_node,
            productivity_by_depth=productivity.by_depth.tolist(),
        )
        factor = learning.background_factor(chance, fitted.background_map, fitted.anchor_share_map)
        return QuickForecaster(learning.plane, replace(fitted, background_factor=factor), constants)


class QuickForecaster(Forecaster):
    def at(self, sources, cells):
        """The expected number in each of these cells, and in all the region."""
        raster, region, points = self.plane.raster, self.plane.region, sources.points
        row, column = raster.y.nearest(points.y_km), raster.x.nearest(points.x_km)
        east = raster.x.centres()[region.columns[cells], None] - points.x_km
        north = raster.y.centres()[region.rows[cells], None] - points.y_km
        far_km2 = east**2 + north**2
        cell, near = np.nonzero(far_km2 < NEAR_KM**2)
        near_km2 = (east[cell, near] + IN_CELL[0] * raster.x.step_km) ** 2
        near_km2 += (north[cell, near] + IN_CELL[1] * raster.y.step_km) ** 2
        reach = self._reach[row, column].T
        total, density = sources.steady @ self.fitted.anchor_share_map, np.zeros(len(cells))
        for kernels in sources.kernels:
            tail = np.broadcast_to(kernels.q - 1, len(row))
            spread = kernels.spread_km2 + SOFTENING_KM2
            beyond = _fading(RINGS_KM[:, None] ** 2 / spread, tail)
            total += kernels.amounts @ (reach[0] + (beyond * np.diff(reach, axis=0)).sum(axis=0))
            shape = _fading(far_km2 / spread, tail + 1)
            shape[cell, near] = _fading(near_km2 / spread[near], tail[near] + 1).mean(axis=0)
            density += shape @ (kernels.amounts * tail / (np.pi * spread))
        triggered = density * raster.x.step_km * raster.y.step_km
        return (sources.steady[cells] + triggered) * self.fitted.anchor_share_map[cells], total

    @cached_property
    def _reach(self):
        """What one earthquake in each ring around each square adds to the total."""
        raster, region = self.plane.raster, self.plane.region
        share = np.zeros(raster.shape[1:])
        share[region.rows, region.columns] = self.fitted.anchor_share_map

        def blur(axis, width_km):
            edges_km = axis.start_km + axis.step_km * np.arange(axis.size + 1)
            return np.diff(ndtr((edges_km - axis.centres()[:, None]) / width_km)).round(9)

        return np.dstack([blur(raster.y, w) @ share @ blur(raster.x, w).T for w in RING_WIDTHS_KM])


def _fading(ratio, power):
    """(1 + ratio)^-power, in single precision, which is several times as fast."""
    return np.exp(-power.astype(np.float32) * np.log(1 + ratio.astype(np.float32)))


@dataclass
class Case:
    """One round: what was known, and the cells of the earthquakes that came."""

    group: str
    weight: float
    fit: Fit
    window: object
    covered: object
    quakes: object
    cells: np.ndarray
    settled: np.ndarray = None


class Scorer:
    def __init__(self, study, constants, least):
        self.study, self.cases, fits = study, [], {}
        targets = study.targets()
        for label, round, issued, weight in study.rounds():
            number = (round.window.start - study.start) // study.refit
            if number not in fits:
                fits[number] = Fit(study, study.start + number * study.refit, least)
            fit, past = fits[number], study.timeline.known_at(issued)
            forecaster = Forecaster(fit.learning.plane, fit.fitted)
            during = targets.time_s.searchsorted([each.timestamp() for each in round.window])
            case = Case(
                f"{study.name} {label}",
                weight,
                fit,
                round.window,
                covered_time(past, study.region, MIN_MAGNITUDE, period_before(round)),
                history.recent_quakes(forecaster, past, history.split_for(round.window)),
                study.region.locate(targets.where(slice(*during))),
            )
            self.cases.append(case)
        self.fits = list(fits.values())
        self.settle(constants)

    def settle(self, constants):
        """Work out the settled earthquakes' maps, which `rates` holds still."""
        forecasters, maps = {fit: fit.forecaster(constants) for fit in self.fits}, {}
        for case in self.cases:
            key = case.fit, history.split_for(case.window)
            if key not in maps:
                past = self.study.timeline.known_at(case.window.start)
                maps[key] = history.settled_rate(forecasters[case.fit], past, case.covered, key[1])
            case.settled = maps[key]

    def rates(self, constants):
        """The logarithms of the rate at each earthquake, and of each round's total."""
        forecasters = {fit: fit.forecaster(constants) for fit in self.fits}
        results = []
        for case in self.cases:
            forecaster, start = forecasters[case.fit], case.window.start.timestamp() / DAY_S
            known = case.quakes, case.covered, case.settled
            sources = forecaster.sources(*known, start, case.window.days)
            results.append(forecaster.at(sources, case.cells))
        at_earthquakes, totals = zip(*results, strict=True)
        return np.log(np.concatenate(at_earthquakes)), np.log(totals)
