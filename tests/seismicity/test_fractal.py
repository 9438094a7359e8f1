import math
import tracemalloc

import numpy as np
import pytest

from jmafeed.seismicity.errors import NoEstimateError
from jmafeed.seismicity.fractal import estimate_dimension
from tests.support.sequences import catalog

KM_PER_DEGREE = 111.195


def at_km(east, north, down):
    return catalog(
        np.zeros(len(east)),
        longitude=140 + east / KM_PER_DEGREE,
        latitude=north / KM_PER_DEGREE,
        depth_km=down,
    )


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_line_plane_and_volume_have_their_dimension(dimension):
    points = np.random.default_rng(1).uniform(0, 200, (3, 4000))
    points[dimension:] = 0
    # The volume has only 4,000 pairs within 10 km (an error of 1.6%), and its faces lower d.
    assert estimate_dimension(at_km(*points)).dimension == pytest.approx(dimension, rel=0.06)


def test_sierpinski_triangle_has_its_dimension():
    corners = np.array([[0, 0], [100, 0], [50, 86.6]])
    picks = np.random.default_rng(1).integers(3, size=(2000, 20))
    east, north = (corners[picks] * 0.5 ** np.arange(1, 21)[:, None]).sum(axis=1).T
    fit = estimate_dimension(at_km(east, north, 10))
    assert fit.dimension == pytest.approx(math.log2(3), abs=0.06)


def test_curve_counts_each_pair_once():
    fit = estimate_dimension(catalog(range(450)))
    assert fit.pairs_within[-1] == 450 * 449 / 2
    assert fit.pairs_within[np.isclose(fit.distance_km, 10)] == fit.pairs


def test_positions_rounded_like_a_telegram_give_a_reason():
    exact = catalog(range(500))
    rounded = catalog(
        range(500),
        latitude=exact.latitude.round(1),
        longitude=exact.longitude.round(1),
        depth_km=exact.depth_km.round(-1),
    )
    with pytest.raises(NoEstimateError, match="rounded too coarsely"):
        estimate_dimension(rounded)


def test_memory_does_not_grow_with_the_square_of_the_count():
    many = catalog(range(200_000))
    tracemalloc.start()
    estimate_dimension(many)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 120e6  # the distances of all pairs would take 160 GB
