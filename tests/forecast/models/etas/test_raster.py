import numpy as np
import pytest

from jmafeed.forecast.models.etas.raster import Axis, Kernels, Points, Raster

RASTER = Raster(Axis(0, 10, 30), Axis(0, 10, 20), (0, 100))


def one_point(x_km, y_km, depth_km=10.0):
    return Points(np.array([x_km]), np.array([y_km]), np.array([depth_km]))


@pytest.mark.parametrize(("spread_km2", "q"), [(1.0, 1.5), (30.0, 2.0), (2000.0, 1.4)])
@pytest.mark.parametrize("x_km", [103.75, -21.25])
def test_cells_get_the_integral_of_the_kernel(spread_km2, q, x_km):
    x, y = np.meshgrid(np.arange(0.1, 300, 0.2), np.arange(0.1, 200, 0.2))
    ratio = ((x - x_km) ** 2 + (y - 88.75) ** 2) / spread_km2
    density = (q - 1) / (np.pi * spread_km2) * (1 + ratio) ** -q
    exact = 3 * 0.2**2 * density.reshape(20, 50, 30, 50).sum(axis=(1, 3))
    [cells] = RASTER.spread(
        one_point(x_km, 88.75), Kernels(np.array([3.0]), np.array([spread_km2]), q)
    )
    assert cells == pytest.approx(exact, rel=0.15)
    assert cells.sum() == pytest.approx(exact.sum(), rel=0.05)


@pytest.mark.parametrize("depth_km", [-1, 42, 130, np.nan])
def test_layers_add_up_to_the_flat_map(depth_km):
    layered = Raster(RASTER.x, RASTER.y, (0, 30, 60, 90, 100))
    kernel = (one_point(100, 100, depth_km), Kernels(np.ones(1), np.array([9.0]), 1.6))
    assert layered.spread(*kernel).sum(axis=0) == pytest.approx(RASTER.spread(*kernel)[0])


def test_kernels_spread_together_add_up():
    point = one_point(100, 100)
    narrow, wide = (Kernels(np.array([n]), np.array([n**4]), 1 + 1 / n) for n in (1.0, 3.0))
    apart = RASTER.spread(point, narrow) + RASTER.spread(point, wide)
    assert RASTER.spread(point, narrow, wide) == pytest.approx(apart)


def test_each_point_may_have_its_own_tail():
    both = Points(np.array([50.0, 200.0]), np.array([60.0, 120.0]), np.full(2, 10.0))
    together = RASTER.spread(both, Kernels(np.ones(2), np.full(2, 9.0), np.array([1.5, 2.0])))
    apart = sum(
        RASTER.spread(one_point(x_km, y_km), Kernels(np.ones(1), np.array([9.0]), q))
        for x_km, y_km, q in [(50, 60, 1.5), (200, 120, 2.0)]
    )
    assert together == pytest.approx(apart)
