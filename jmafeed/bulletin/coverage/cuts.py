"""Where a catalog was cut in magnitude, depth and area.

A file shows a cut by lacking what a catalog of Japan with as many lines would surely hold. The
shares below are rounded from JMA's daily lists of 2021 to 2024, toward finding no cut.
"""

import math
from collections import Counter

from jmafeed.domain.coverage import Box

# An uncut file is taken for a cut one about this rarely.
CHANCE = 1e-4
# Most of what JMA locates is smaller than this, so a file with nothing below it is a selection.
SELECTED_FROM_TENTHS = 15

# A usual cut in km; the share of all earthquakes that lie deeper; the share of M2.5 and over.
_DEEPER = (
    (10, 0.5, 0.7),
    (15, 0.35, 0.6),
    (20, 0.3, 0.55),
    (25, 0.28, 0.5),
    (30, 0.25, 0.45),
    (40, 0.18, 0.35),
    (50, 0.12, 0.25),
    (60, 0.06, 0.18),
    (70, 0.045, 0.14),
    (80, 0.035, 0.12),
    (90, 0.025, 0.1),
    (100, 0.02, 0.09),
    (120, 0.012, 0.07),
    (150, 0.007, 0.04),
    (200, 0.003, 0.025),
    (250, 0.002, 0.02),
    (300, 0.0015, 0.015),
)
# Half of all earthquakes lie outside any square of this size.
LOCAL_DEGREES = 4
# At least this share of earthquakes lies beyond each side of the box.
_BEYOND = (
    (0.2, Box(35.0, 37.0, 136.0, 140.5)),
    (0.08, Box(32.0, 39.0, 131.5, 141.8)),
    (0.02, Box(27.0, 42.0, 128.0, 143.0)),
    (0.002, Box(24.5, 44.0, 124.0, 146.0)),
)


def min_magnitude(tenths: Counter[int], *, only_if_sharp: bool) -> float | None:
    """Detection fades toward small magnitudes, while a cut leaves its lowest bin full."""
    if not tenths:
        return None
    lowest, count = min(tenths), tenths.total()
    is_high = lowest >= SELECTED_FROM_TENTHS
    is_sharp = tenths[lowest] >= max(3 if is_high else 10, 0.2 * max(tenths.values()))
    if not is_sharp and (only_if_sharp or not is_high):
        return None
    # A short file need not hold an earthquake at its very cut. With b = 1, this many would lie
    # between the round magnitude below and the lowest seen.
    rounded = lowest // 5 * 5
    missed = count * (10 ** ((lowest - rounded) / 10) - 1)
    return (rounded if count < 20 or missed < -math.log(CHANCE) else lowest) / 10


def max_depth_km(deepest_km: float, count: int, magnitude_cut: float | None) -> float | None:
    for cut_km, of_all, of_larger in _DEEPER:
        if deepest_km <= cut_km:
            share = of_larger if (magnitude_cut or 0) >= 2.5 else of_all
            return float(cut_km) if _surely_holds(share, count) else None
    return None


def area(extent: Box, count: int) -> Box | None:
    south, north, west, east = extent
    height, width = north - south, east - west
    is_local = max(height, width) <= LOCAL_DEGREES and _surely_holds(0.5, count)
    if not is_local and not any(
        _surely_holds(share, count)
        and (south > box[0] or north < box[1] or west > box[2] or east < box[3])
        for share, box in _BEYOND
    ):
        return None
    return Box(
        0 - _round_up(-south, height, count),
        _round_up(north, height, count),
        0 - _round_up(-west, width, count),
        _round_up(east, width, count),
    )


def _surely_holds(share: float, count: int) -> bool:
    return (1 - share) ** count < CHANCE


def _round_up(edge: float, extent: float, count: int) -> float:
    """The roundest edge that leaves no wider a margin than this many lines might."""
    margin = extent * max(0.03, 3 / count)
    for per_degree in (1, 2):
        if (rounded := math.ceil(edge * per_degree) / per_degree) - edge <= margin:
            return rounded
    return rounded if count < 200 else math.ceil(round(edge * 10, 6)) / 10
