"""What a bulletin is complete for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from jmafeed.domain.spans import Span, clipped, merged

# Magnitudes are tenths, which binary fractions only approach.
_MAGNITUDE_TOLERANCE = 1e-6


class Box(NamedTuple):
    """An area in degrees, edges included."""

    min_latitude: float
    max_latitude: float
    min_longitude: float
    max_longitude: float

    def encloses(self, inner: "Box") -> bool:
        return (
            self.min_latitude <= inner.min_latitude
            and self.max_latitude >= inner.max_latitude
            and self.min_longitude <= inner.min_longitude
            and self.max_longitude >= inner.max_longitude
        )


@dataclass(frozen=True, slots=True)
class Coverage:
    """Within these spans and limits, an earthquake that a bulletin lacks did not happen.

    Spans are sorted, disjoint and half-open. Limits include their edge; `None` means that the
    bulletin was not cut in that way.
    """

    spans: tuple[tuple[datetime, datetime], ...] = ()
    min_magnitude: float | None = None
    max_depth_km: float | None = None
    area: Box | None = None

    @property
    def is_cut(self) -> bool:
        """Whether it has a limit of magnitude, depth or area."""
        return self != Coverage(self.spans)

    def shortfall(
        self, min_magnitude: float, max_depth_km: float | None = None, area: Box | None = None
    ) -> str | None:
        """Why it is not complete for such earthquakes, or None if it is.

        A depth or an area that is not given is not checked.
        """
        least, deepest = self.min_magnitude, self.max_depth_km
        if least is not None and least > min_magnitude + _MAGNITUDE_TOLERANCE:
            return f"lists only M{least:g} and above"
        if deepest is not None and max_depth_km is not None and deepest < max_depth_km:
            return f"reaches only {deepest:g} km deep"
        if self.area is not None and area is not None and not self.area.encloses(area):
            south, north, west, east = self.area
            return f"spans only {south:g}° to {north:g}°N, {west:g}° to {east:g}°E"
        return None


def covered_spans(
    coverage: Iterable[Coverage],
    within: Span = (-math.inf, math.inf),
    min_magnitude: float = math.inf,
    max_depth_km: float | None = None,
    area: Box | None = None,
) -> list[Span]:
    """The times `within` a span at which some bulletin is complete for such earthquakes."""
    spans = (
        (start.timestamp(), end.timestamp())
        for each in coverage
        if each.shortfall(min_magnitude, max_depth_km, area) is None
        for start, end in each.spans
    )
    return merged(clipped(spans, *within))
