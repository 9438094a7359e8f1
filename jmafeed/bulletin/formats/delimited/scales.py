"""A table that has a column for each magnitude scale, such as mb, Ms and Mw."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from jmafeed.bulletin.errors import BadLineError
from jmafeed.bulletin.formats import cells
from jmafeed.bulletin.formats.magnitudes import StatedMagnitude

# The roles of those columns, which are also the types that they give, in order of preference.
SCALES = ("Mj", "Mw", "ML", "mb", "Ms")


def choice_of_scale(roles: Mapping[str, object]) -> list[str]:
    """What the user should be told, if there is a choice."""
    scales = [scale for scale in SCALES if scale in roles]
    if "magnitude" in roles and scales:
        return [f"its plain magnitude is taken; {', '.join(scales)} are kept as details"]
    if len(scales) > 1:
        order = ", ".join(scales)
        return [
            f"of its magnitudes, a row's first of {order} is taken; the rest are kept as details"
        ]
    return []


def row_magnitudes(columns: Mapping[str, Sequence[str]]) -> list[list[StatedMagnitude]]:
    """Each row's magnitudes on these scales, the best first. Empty for a table that has none."""
    scales = [scale for scale in SCALES if scale in columns]
    rows = zip(*(columns[scale] for scale in scales), strict=True)
    return [_stated(scales, row, are_spare="magnitude" in columns) for row in rows]


def _stated(scales: Sequence[str], row: Sequence[str], *, are_spare: bool) -> list[StatedMagnitude]:
    """Only the magnitude that is taken must be readable. Beside another, 0 means "not measured"."""
    found: list[StatedMagnitude] = []
    for scale, cell in zip(scales, row, strict=True):
        with suppress(*([BadLineError] if are_spare or found else [])):
            if (magnitude := cells.magnitude(cell)) is not None:
                found.append(StatedMagnitude(magnitude, scale))
    return [each for each in found if each.magnitude] or ([] if are_spare else found[:1])
