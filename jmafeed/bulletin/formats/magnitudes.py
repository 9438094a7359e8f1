"""An origin that has several magnitudes: one is taken, and the others are kept as details."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

LARGEST_RULE = "Mw is taken, or else the largest by the origin's author, or else the largest"


class StatedMagnitude(NamedTuple):
    magnitude: float
    type: str | None
    agency: str | None = None


def best_magnitude(stated: Sequence[StatedMagnitude], author: str | None) -> StatedMagnitude | None:
    """The one that `LARGEST_RULE` names. Scales other than Mw saturate, so the largest is best."""
    moments = [each for each in stated if (each.type or "").lower().startswith("mw")]
    if moments:
        return next((each for each in moments if each.agency == "GCMT"), moments[0])
    own = [each for each in stated if each.agency == author]
    return max(own or stated, key=attrgetter("magnitude"), default=None)


def other_magnitudes(
    stated: Sequence[StatedMagnitude], taken: StatedMagnitude | None = None
) -> list[dict[str, object]]:
    """All but the one `taken`, as the `other_magnitudes` of an origin's details."""
    return [
        {key: value for key, value in each._asdict().items() if value is not None}
        for each in stated
        if each is not taken
    ]
