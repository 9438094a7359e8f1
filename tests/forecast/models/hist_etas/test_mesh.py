from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.stats import multivariate_normal

from jmafeed.forecast.models.hist_etas.field import Quadratic
from jmafeed.forecast.models.hist_etas.mesh import MAX_VERTICES, Mesh


def box_mesh(dimensions, inner=40):
    """Of a box with sides of 2."""
    corners = list(product((0.0, 2.0), repeat=dimensions))
    return Mesh(np.vstack([corners, np.random.default_rng(0).uniform(0, 2, (inner, dimensions))]))


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_linear_function_has_its_own_values_and_roughness(dimensions):
    mesh, gradient = box_mesh(dimensions), np.array([1.0, -2.0, 3.0])[:dimensions]
    values = 5 + mesh.vertices @ gradient
    places = np.random.default_rng(1).uniform(0, 2, (20, dimensions))
    assert mesh.interpolation(places) @ values == pytest.approx(5 + places @ gradient)
    assert values @ mesh.stiffness @ values == pytest.approx(gradient @ gradient * 2**dimensions)


@pytest.mark.parametrize("spread_km", [0, 1000], ids=["one place", "everywhere"])
def test_the_mesh_is_bounded_and_holds_its_box(spread_km):
    earthquakes = np.random.default_rng(0).uniform(0, spread_km, (30_000, 2))
    mesh = Mesh.around(earthquakes, np.zeros(2), np.full(2, 1000.0))
    assert len(mesh) < 1.5 * MAX_VERTICES[2]
    assert mesh.interpolation(np.array(list(product((0.0, 1000.0), repeat=2)))).min() >= 0


def test_abic_is_minus_twice_the_log_marginal_likelihood():
    """For values seen with Gaussian errors, whose marginal law is known exactly."""
    mesh, precision = box_mesh(2), 4.0
    seen = np.sin(2 * mesh.vertices[:, 0]) + np.random.default_rng(2).normal(0, 0.5, len(mesh))
    quadratic = Quadratic(precision * sparse.eye_array(len(mesh)), precision * seen, mesh.stiffness)

    def exact(weight):
        # A large variance stands for the free mean level.
        prior = np.linalg.pinv(weight * mesh.stiffness.toarray(), 1e-10) + 1e4
        return -2 * multivariate_normal(cov=prior + np.eye(len(mesh)) / precision).logpdf(seen)

    weights = np.geomspace(0.1, 30, 25)
    expected = np.array([exact(weight) for weight in weights])
    found = np.array([quadratic.abic(weight) for weight in weights])
    assert found - found[0] == pytest.approx(expected - expected[0], abs=0.01)
    assert quadratic.best_weight(1.0) == pytest.approx(weights[expected.argmin()], rel=0.25)
