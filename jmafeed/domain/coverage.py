"""What a bulletin is complete for."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple


class Box(NamedTuple):
    """An area in degrees, edges included."""

    min_latitude: float
    max_latitude: float
    min_longitude: float
    max_longitude: float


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
