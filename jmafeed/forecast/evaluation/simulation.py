"""Poisson log-likelihoods of observed and simulated catalogs.

LL = Σ (-rate + n ln rate - ln n!) over bins. An empty bin adds only its -rate, so the work goes by
earthquakes and not by bins, and all simulated catalogs are drawn together.
"""

from itertools import pairwise

import numpy as np
from scipy.special import gammaln, xlogy

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import Indexes
from jmafeed.forecast.grid.gridded import Factored, Rates

# Earthquakes or bins in one batch of simulations: about 50 MB of work space.
BATCH = 1_000_000
RUN = 512
BIN_BITS = 40


def log_likelihood(rates: Rates, cell: Indexes, magnitude_bin: Indexes) -> float:
    """Minus infinity when an earthquake lies in a bin whose rate is zero."""
    _, counts = np.unique(cell * rates.shape[1] + magnitude_bin, return_counts=True)
    with np.errstate(divide="ignore"):
        log_rates = np.log(rates.at(cell, magnitude_bin))
    return float(log_rates.sum() - gammaln(counts + 1).sum() - rates.total())


def simulate(rates: Rates, sizes: Indexes, random: np.random.Generator) -> Floats:
    """The log-likelihood of one catalog drawn from `rates` for each of the `sizes`."""
    total, largest, bins = rates.total(), int(sizes.max()), rates.shape[0] * rates.shape[1]
    if not largest:
        return np.full(len(sizes), -total)
    draw = _by_earthquake if largest < bins else _by_bin
    step = max(1, BATCH // min(largest, bins))
    batches = (draw(rates, sizes[at : at + step], random) for at in range(0, len(sizes), step))
    return np.asarray(np.concatenate(list(batches)) - total)


def _by_earthquake(rates: Rates, sizes: Indexes, random: np.random.Generator) -> Floats:
    # Draws in ascending order are looked up several times faster, as they stay in the cache.
    # Dealing them out to the catalogs at random makes each catalog's draws independent again.
    draws = _ascending(int(sizes.sum()), random)
    catalog = np.repeat(np.arange(len(sizes)), sizes)
    random.shuffle(catalog)
    if isinstance(rates, Factored):
        cell, magnitude_bin = _pick_factored(rates, draws)
        bins, rate = cell * len(rates.shares) + magnitude_bin, rates.at(cell, magnitude_bin)
    else:
        table = rates.table().ravel()
        bins = _pick(table, draws)
        rate = table[bins]
    log_rates = np.bincount(catalog, np.log(rate), len(sizes))
    return log_rates - _log_factorials(bins, catalog, len(sizes))


def _ascending(count: int, random: np.random.Generator) -> Floats:
    """Uniform draws from [0, 1] in order, with no sorting: their gaps are exponential."""
    sums = random.standard_exponential(count + 1).cumsum()
    return np.asarray(sums[:-1] / sums[-1])


def _pick(weights: Floats, draws: Floats) -> Indexes:
    """The bin that each of the ascending draws falls in. It is never one of zero weight."""
    edges = weights.cumsum()
    wanted = draws * np.nextafter(edges[-1], 0)
    # Each run of draws is looked up only among the few edges that it spans.
    bounds = [*edges.searchsorted(wanted[::RUN], side="right").tolist(), len(edges)]
    found = np.empty(len(draws), dtype=np.int64)
    for at, (first, last) in zip(range(0, len(draws), RUN), pairwise(bounds), strict=True):
        run = slice(at, at + RUN)
        found[run] = first + edges[first:last].searchsorted(wanted[run], side="right")
    return found


def _pick_factored(rates: Factored, draws: Floats) -> tuple[Indexes, Indexes]:
    """The bins that `_pick` finds in the whole table, so a forecast scores as its file does."""
    cell, edges, shares = _pick(rates.cells, draws), rates.cells.cumsum(), rates.shares.cumsum()
    within = 1 - (edges[cell] - draws * edges[-1]) / rates.cells[cell]
    wanted = (within * shares[-1]).clip(0, np.nextafter(shares[-1], 0))
    return cell, shares.searchsorted(wanted, side="right")


def _log_factorials(bins: Indexes, catalog: Indexes, catalogs: int) -> Floats:
    """Σ ln n! over the bins of each catalog."""
    # Small integers sort in linear time, and that leaves the keys all but sorted.
    order = catalog.astype(np.min_scalar_type(catalogs)).argsort(kind="stable")
    keys = (catalog << BIN_BITS | bins)[order]
    keys.sort(kind="stable")
    repeated, extra = np.unique(keys[1:][keys[1:] == keys[:-1]], return_counts=True)
    return np.bincount(repeated >> BIN_BITS, gammaln(extra + 2), catalogs).astype(np.float64)


def _by_bin(rates: Rates, sizes: Indexes, random: np.random.Generator) -> Floats:
    """For catalogs with more earthquakes than there are bins."""
    rate = rates.table().ravel()
    rate = rate[rate > 0]
    counts = random.multinomial(sizes, rate / rate.sum())
    sums: Floats = (xlogy(counts, rate) - gammaln(counts + 1)).sum(axis=1)
    return sums
