"""Magnitudes in JMA's bins of 0.1."""

import math

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats

BIN_WIDTH = 0.1
# Far below any catalog's precision, and above the error of a magnitude once held as a float32.
TOLERANCE = 1e-5


def known(magnitude: Floats) -> Floats:
    return magnitude[~np.isnan(magnitude)]


def reaches(magnitude: Floats, cutoff: float) -> NDArray[np.bool_]:
    """Which magnitudes are at or above the cut-off. An unknown one never is."""
    return magnitude >= cutoff - TOLERANCE


def first_bin(cutoff: float, width: float = BIN_WIDTH) -> float:
    """The smallest binned magnitude that reaches the cut-off.

    >>> first_bin(2.45), first_bin(2.5)
    (2.5, 2.5)
    """
    return round(math.ceil((cutoff - TOLERANCE) / width) * width, 2)


def histogram(magnitude: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Every bin from the smallest known magnitude to the largest, and the number in each.

    >>> histogram(np.array([-0.1, 0.1, 0.1, np.nan]))
    (array([-0.1,  0. ,  0.1]), array([1, 0, 2]))
    """
    tenths = np.floor(known(magnitude) * 10 + 0.5 + TOLERANCE).astype(np.intp)
    lowest = tenths.min() if len(tenths) else 0
    counts = np.bincount(tenths - lowest)
    return (lowest + np.arange(len(counts))) / 10, counts
