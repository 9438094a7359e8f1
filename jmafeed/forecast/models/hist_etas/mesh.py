"""Functions that are linear on each triangle, or tetrahedron, of a Delaunay mesh."""

from functools import cached_property
from itertools import product
from math import factorial
from typing import Self

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from jmafeed.domain.hypocentres import Floats

# Earthquakes nearer to each other than about this share a vertex. No forecast has finer cells.
MIN_SPACING_KM = 5.0
# By the number of dimensions. The limits bound the cost of a fit, whatever the catalog's size.
MAX_VERTICES = {2: 8000, 3: 3000}
# Where there are no earthquakes, a lattice adds up to this many vertices for each of theirs.
FILLING_SHARE = 0.4
MIN_FILLING = 100


class Mesh:
    """A function on it is one value for each vertex. Places are rows of coordinates, in km."""

    def __init__(self, vertices: Floats) -> None:
        self.vertices = vertices
        self._delaunay = Delaunay(vertices)

    @classmethod
    def around(cls, earthquakes: Floats, low: Floats, high: Floats) -> Self:
        """A mesh that is fine where the earthquakes are, and reaches beyond this box."""
        random = np.random.default_rng(0)
        busy = _thinned(earthquakes, random)
        filling = max(FILLING_SHARE * len(busy), MIN_FILLING)
        step_km = (np.prod(high - low) / filling) ** (1 / len(low))
        axes = (np.arange(a, b + step_km, step_km) for a, b in zip(low, high, strict=True))
        lattice = np.array(list(product(*axes)))
        # Points in perfect rows would make flat simplices, and so would a ragged outer edge.
        lattice += random.uniform(-0.2, 0.2, lattice.shape) * step_km
        busy += random.uniform(-0.05, 0.05, busy.shape) * MIN_SPACING_KM
        corners = list(product(*zip(low - 3 * step_km, high + 3 * step_km, strict=True)))
        is_empty = KDTree(busy).query(lattice)[0] > step_km / 3
        return cls(np.vstack([busy, lattice[is_empty], corners]))

    def __len__(self) -> int:
        return len(self.vertices)

    def interpolation(self, places: Floats) -> sparse.csr_array:
        """The matrix that takes a function to its values at these places, which lie in the mesh."""
        simplex = self._delaunay.find_simplex(places)
        transform = self._delaunay.transform[simplex]
        shares = np.einsum("pvd,pd->pv", transform[:, :-1], places - transform[:, -1])
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
        starts = np.arange(0, shares.size + 1, shares.shape[1])
        columns = self._delaunay.simplices[simplex].ravel()
        return sparse.csr_array((shares.ravel(), columns, starts), (len(places), len(self)))

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """The matrix S for which `f @ S @ f` is the integral of the squared gradient of f."""
        inverse = self._delaunay.transform[:, :-1]
        # SciPy gives NaN for a simplex without volume, which adds nothing to the integral.
        solid = ~np.isnan(inverse).any(axis=(1, 2))
        inverse, corners = inverse[solid], self._delaunay.simplices[solid]
        volume = 1 / np.abs(np.linalg.det(inverse)) / factorial(inverse.shape[1])
        gradients = np.concatenate([inverse, -inverse.sum(axis=1, keepdims=True)], axis=1)
        entries = np.einsum("s,sad,sbd->sab", volume, gradients, gradients)
        rows, columns = np.broadcast_arrays(corners[:, :, None], corners[:, None, :])
        at = rows.ravel(), columns.ravel()
        return sparse.coo_array((entries.ravel(), at), (len(self), len(self))).tocsr()


def _thinned(earthquakes: Floats, random: np.random.Generator) -> Floats:
    """The mean place in each small box. Of too many boxes, the busier ones are likelier kept."""
    _, box, counts = np.unique(
        earthquakes // MIN_SPACING_KM, axis=0, return_inverse=True, return_counts=True
    )
    means = np.column_stack([np.bincount(box, along) / counts for along in earthquakes.T])
    turns = np.argsort(random.exponential(size=len(counts)) / counts)
    return means[turns[: MAX_VERTICES[earthquakes.shape[1]]]]
