"""The words that telegrams, bulletins and the catalog have in common."""

import math
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone
from enum import StrEnum

JST = timezone(timedelta(hours=9), "JST")

# Distances are measured on a sphere of the Earth's mean radius.
EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = round(math.radians(EARTH_RADIUS_KM), 3)
# JMA gives the very greatest earthquakes no figure at first, only "over M8".
OVER_8_COUNTS_AS = 8.0

Clock = Callable[[], datetime]


def utc_now() -> datetime:
    return datetime.now(UTC)


class Quality(StrEnum):
    """How far an origin has been checked, from least to most."""

    EARLY = "early"
    RAPID = "rapid"
    REVIEWED = "reviewed"
    PROVISIONAL = "provisional"
    FINAL = "final"


class Kind(StrEnum):
    """What shook the ground."""

    EARTHQUAKE = "earthquake"
    ERUPTION = "eruption"
    ARTIFICIAL = "artificial"
    LOW_FREQUENCY = "low_frequency"


class Intensity(StrEnum):
    """JMA's seismic intensity classes, from weakest to strongest."""

    ZERO = "0"
    ONE = "1"
    TWO = "2"
    THREE = "3"
    FOUR = "4"
    FIVE_LOWER = "5-"
    FIVE_UPPER = "5+"
    SIX_LOWER = "6-"
    SIX_UPPER = "6+"
    SEVEN = "7"
