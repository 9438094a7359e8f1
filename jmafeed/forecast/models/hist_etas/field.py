"""A smooth function on a mesh, fitted by penalised likelihood, with its weight chosen by ABIC."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.linalg import SuperLU, splu

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.hist_etas.mesh import Mesh

# The greatest weight leaves a function flat to a fraction of a percent.
WEIGHT_LIMITS = (1e-5, 1e5)
# The quadratic form of the likelihood holds only nearby, which limits both kinds of step.
MAX_WEIGHT_FACTOR = 30.0
MAX_STEP = 1.5


class Slope(NamedTuple):
    """The log-likelihood's first derivative, and minus its second, in the value at each place."""

    score: Floats
    information: Floats


class Field:
    """It maximises the log-likelihood less `weight` / 2 times the integral of its squared gradient.

    The penalty is a Gaussian prior that leaves the mean level free. `values` are at the vertices.
    """

    def __init__(self, mesh: Mesh, places: Floats, weight: float) -> None:
        self.mesh, self.weight = mesh, weight
        self.values = np.zeros(len(mesh))
        self._interpolation = mesh.interpolation(places)

    def at_places(self, values: Floats | None = None) -> Floats:
        """This function, or another on the same mesh."""
        return np.asarray(self._interpolation @ (self.values if values is None else values))

    def local_ratio(self, part: Floats, whole: Floats) -> Floats:
        """The ratio of two counts around each place. Where there are few, it nears that of all."""
        to_vertices, overall = self._interpolation.T, (part.sum() + 1) / (whole.sum() + 1)
        return self.at_places((to_vertices @ part + overall) / (to_vertices @ whole + 1))

    def improve(self, slope: Slope, *, choose_weight: bool) -> None:
        """Take one step of Newton's method."""
        to_vertices = self._interpolation.T
        information = to_vertices @ sparse.diags_array(slope.information) @ self._interpolation
        pull = information @ self.values + to_vertices @ slope.score
        quadratic = Quadratic(information.tocsr(), pull, self.mesh.stiffness)
        if choose_weight:
            self.weight = quadratic.best_weight(self.weight)
        step = quadratic.factors(self.weight).solve(pull) - self.values
        self.values += step.clip(-MAX_STEP, MAX_STEP)


class Quadratic(NamedTuple):
    """A log-likelihood of the form `pull @ f - f @ information @ f / 2`, and the penalty on f."""

    information: sparse.csr_array
    pull: Floats
    stiffness: sparse.csr_array

    def factors(self, weight: float) -> "SuperLU[np.float64]":
        """Of the penalised Hessian. It is symmetric and positive, so it needs no pivoting."""
        return splu(
            (self.information + weight * self.stiffness).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

    def abic(self, weight: float) -> float:
        """Minus twice the log marginal likelihood, less the terms that no weight changes."""
        factors = self.factors(weight)
        log_determinant = np.log(np.abs(factors.U.diagonal())).sum()
        of_prior = (len(self.pull) - 1) * np.log(weight)
        return float(log_determinant - of_prior - self.pull @ factors.solve(self.pull))

    def best_weight(self, near: float) -> float:
        limits = np.clip([near / MAX_WEIGHT_FACTOR, near * MAX_WEIGHT_FACTOR], *WEIGHT_LIMITS)
        best = optimize.minimize_scalar(
            lambda log_weight: self.abic(np.exp(log_weight)),
            bounds=tuple(np.log(limits)),
            method="bounded",
            options={"xatol": 0.2},
        )
        return float(np.exp(best.x))
