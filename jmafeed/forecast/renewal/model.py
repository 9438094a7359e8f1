"""Any model, with renewal sources in place of its own rates for their earthquakes."""

import hashlib
import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, partial

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.grid.gridded import Dense, Factored, Parameters, Rates, Summed
from jmafeed.forecast.grid.japan import inside_outline
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.learning import at_least
from jmafeed.forecast.models.past import Past
from jmafeed.forecast.renewal.footprint import cell_shares, magnitude_shares
from jmafeed.forecast.renewal.recurrence import YEAR
from jmafeed.forecast.renewal.sources import RenewalSource
from jmafeed.seismicity.period import instant

log = logging.getLogger(__name__)

SUFFIX = "+renewal"
# Where a forecast's parameters list the sources, beside the model's own.
PARAMETER = "renewal"
# A date in a history has no time of day, and may be in JST.
DATE_TOLERANCE = timedelta(days=2)


def with_renewal(model: NamedModel, sources: Sequence[RenewalSource]) -> NamedModel:
    """The model under a name of its own, with a digest of the sources in its version."""
    digest = hashlib.sha256(json.dumps(as_parameters(sources)).encode()).hexdigest()[:12]
    package = model.package._replace(version=f"{model.package.version}{SUFFIX}.{digest}")
    return NamedModel(model.name + SUFFIX, partial(RenewalModel, model, tuple(sources)), package)


def as_parameters(sources: Sequence[RenewalSource]) -> Parameters:
    """The sources as a forecast's parameters record them."""
    return {PARAMETER: [each.model_dump(mode="json") for each in sources]}


@dataclass(frozen=True, slots=True)
class RenewalModel:
    """It can also forecast from a fit of `model` alone."""

    model: NamedModel
    sources: tuple[RenewalSource, ...]

    def fit(self, past: Past, round: Round) -> Parameters:
        return self.model.create().fit(past, round) | as_parameters(self.sources)

    def forecast(self, past: Past, round: Round, parameters: Parameters) -> Rates:
        fitted = {name: value for name, value in parameters.items() if name != PARAMETER}
        own = self.model.create().forecast(past, round, fitted)
        # Rates of the wrong shape go on to the check that names the model.
        if own.shape != (len(round.region), len(round.magnitudes)):
            return own
        for source in self.sources:
            _warn_of_later_earthquake(source, past)
        return replaced(own, self.sources, round)


def replaced(own: Rates, sources: Sequence[RenewalSource], round: Round) -> Rates:
    """`own` without the cells and bins of any source, plus the rate of every source."""
    cells = np.array([cell_shares(each, round.region) for each in sources])
    shares = np.array([magnitude_shares(each, round.magnitudes) for each in sources])
    start, end = round.window
    rates = np.array([each.recurrence(start).rate((end - start) / YEAR) for each in sources])
    present = cells.any(axis=1) & shares.any(axis=1)
    if not present.any():
        return own
    cells, shares = cells[present], shares[present]
    added = Summed(cells * rates[present, None], shares)
    if isinstance(own, Factored):
        kept = _outside(own, cells, shares)
        # With more terms than bins, the plain table is the smaller.
        if len(kept.shares) + len(added.shares) < len(round.magnitudes):
            return Summed(np.vstack([kept.cells, added.cells]), np.vstack([kept.shares, shares]))
    return Dense(np.where(Summed(cells, shares).table() > 0, 0, own.table()) + added.table())


def _outside(own: Factored, cells: Floats, shares: Floats) -> Summed:
    """`own` where no source is: one term for each set of bins that the same sources hold."""
    holders, group = np.unique(shares.T > 0, axis=0, return_inverse=True)
    in_group = group.ravel() == np.arange(len(holders))[:, None]
    return Summed(own.cells * ~(holders @ (cells > 0)), own.shares * in_group)


def warn_of_idle_sources(sources: Sequence[RenewalSource], round: Round) -> None:
    """Warn of each source that changes nothing in this round's cells and bins."""
    for each in sources:
        if not cell_shares(each, round.region).any():
            log.warning("renewal source %r lies outside %s", each.name, round.region.label)
        elif not magnitude_shares(each, round.magnitudes).any():
            log.warning("renewal source %r lies below M%g", each.name, round.magnitudes.first)


def _warn_of_later_earthquake(source: RenewalSource, past: Hypocentres) -> None:
    """Only a seismologist can say whether it broke this source, so the clock is not reset."""
    if source.distribution == "poisson" or not source.dates:
        return
    since_s = (max(source.dates) + DATE_TOLERANCE).timestamp()
    large = past.where((past.time_s > since_s) & at_least(past.magnitude, source.min_magnitude))
    within = inside_outline(source.outline, large.longitude, large.latitude)
    within &= (large.depth_km >= source.min_depth_km) & (large.depth_km <= source.max_depth_km)
    if within.any():
        day = instant(large.time_s[within][-1]).date()
        _warn_once(source.name, float(large.magnitude[within][-1]), day)


@cache
def _warn_once(name: str, magnitude: float, day: date) -> None:
    log.warning(
        "the catalog has an M%.1f of %s within renewal source %r; if that was the source's "
        "earthquake, add it to the dates",
        *(magnitude, day, name),
    )
