"""An outlook's figures, what limits them, and their wording."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.learning import HOW_TO_IMPORT, MIN_DAYS, at_least
from jmafeed.forecast.outlook.activity import Activity
from jmafeed.forecast.outlook.area import OutlookArea
from jmafeed.forecast.outlook.counts import expected_counts, normal_counts
from jmafeed.seismicity.period import DAY_S

# What outlooks call their own method, where they name a model.
SEQUENCE_MODEL = "sequence"
# With no normal rate, there is an outlook only after an earthquake this large and this recent.
SEQUENCE_MAGNITUDE = 5.0
SEQUENCE_DAYS = 30
NOTICE = "This is research output. It is not a warning, and not JMA's."


@dataclass(frozen=True, slots=True)
class Outlook:
    """Of the earthquakes from one magnitude up, in one area and window.

    `probability` is that of at least one, and `lower` and `upper` bound their number at 95%.
    The last two are None if the catalog does not tell what is normal.
    """

    probability: float
    expected: float
    lower: int
    upper: int
    normal_probability: float | None
    times_normal: float | None


def make_outlook(
    activity: Activity, days: float, magnitude: float, expected: float | None = None
) -> Outlook:
    """`expected` puts another model's number in place of its own. Raises TooLittleCatalog."""
    check_enough(activity)
    counts = expected_counts(activity, days, magnitude)
    if expected is not None:
        counts = counts.with_mean(expected)
    normal = normal_counts(activity, days, magnitude)
    usual = normal.at_least_one if normal else None
    times = counts.at_least_one / usual if usual else None
    return Outlook(counts.at_least_one, counts.mean, *counts.range(), usual, times)


def check_enough(activity: Activity) -> None:
    """Raises TooLittleCatalog unless the normal rate is known or a sequence is going on."""
    parents = activity.parents
    is_recent = parents.time_s > activity.now_s - SEQUENCE_DAYS * DAY_S
    if activity.normal or (is_recent & at_least(parents.magnitude, SEQUENCE_MAGNITUDE)).any():
        return
    raise TooLittleCatalog(
        f"too little catalog: an outlook needs bulletins that list the earthquakes around the area "
        f"for {MIN_DAYS} days before its start, or else an M{SEQUENCE_MAGNITUDE:g} there in the "
        f"last {SEQUENCE_DAYS} days. {HOW_TO_IMPORT}"
    )


def caveats_of(activity: Activity, area: OutlookArea, magnitude: float) -> list[str]:
    """A sentence for each way in which the catalog falls short of the question."""
    if activity.normal is None:
        return ["No bulletin tells the normal rate here, so only the sequence itself is counted."]
    asked = magnitude, area.selection.maxdepth or np.inf, area.box
    reasons = [each.shortfall(*asked) for each in activity.coverage.bulletins]
    found = [f"The catalog {reasons[-1]}."] if all(reasons) else []
    known_s = max(activity.heard_until_s, activity.coverage.time(np.inf).ends_s[-1])
    if activity.now_s - known_s > DAY_S:
        since = datetime.fromtimestamp(known_s, UTC)
        found.append(f"The catalog ends about {since:%Y-%m-%d}, and later earthquakes are unknown.")
    return found


def as_text(outlook: Outlook, window: Window, magnitude: float) -> str:
    """The figures as the command prints them."""
    chance = percent(outlook.probability)
    if outlook.times_normal is not None and outlook.normal_probability is not None:
        usual = percent(outlook.normal_probability)
        chance += f", {_rounded(outlook.times_normal)} times the normal chance of {usual}"
    return (
        f"M{magnitude:.1f} and above, {window}\n"
        f"Chance of at least one: {chance}\n"
        f"Expected number: {_rounded(outlook.expected)} "
        f"(95% range: {outlook.lower:,} to {outlook.upper:,})\n{NOTICE}"
    )


def percent(probability: float) -> str:
    """Never a certainty.

    >>> percent(0.9999), percent(0.254), percent(0.00012)
    ('over 99%', '25%', '0.012%')
    """
    return "over 99%" if probability > 0.99 else f"{_rounded(100 * probability)}%"


def _rounded(value: float) -> str:
    """To two significant digits."""
    text = np.format_float_positional(value, 2, fractional=False, trim="-")
    return f"{int(text):,}" if text.isdigit() else text
