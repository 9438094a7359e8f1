"""The chance that a recurring earthquake comes within some years."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import partial

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import time_of
from jmafeed.api.forecasts.arguments import TimeLike, checking_arguments
from jmafeed.api.forecasts.report import ScoreReport
from jmafeed.domain.vocabulary import utc_now
from jmafeed.forecast.renewal.recurrence import APERIODICITY, MEAN_YEARS, Recurrence

WINDOW_YEARS = 1e-6, 1_000_000


def renewal(
    *,
    mean_years: float | None = None,
    aperiodicity: float | None = None,
    last: TimeLike | None = None,
    dates: TimeLike | Iterable[TimeLike] | None = None,
    start: TimeLike | None = None,
    years: float = 30,
) -> ScoreReport:
    """The chance of a recurring earthquake within `years` of `start`, as `renewal --json` has it.

    `probability` is that of the Brownian passage time distribution, given that there has been none
    since `last`. A list of `dates` supplies whatever is not stated; those after `start` are left
    out. With no aperiodicity and under three dates, it equals `poisson_probability`. For example:
    `jmafeed.renewal(mean_years=37.1, aperiodicity=0.177, last="1978-06-12", start="2011-01-01")`.
    """
    mean_years = _within(mean_years, MEAN_YEARS, "--mean-years")
    aperiodicity = _within(aperiodicity, APERIODICITY, "--aperiodicity")
    _within(years, WINDOW_YEARS, "--years")
    first = time_of(start, "--start") if start else utc_now().replace(microsecond=0)
    times = [time_of(each, "--dates") for each in _listed(dates)]
    if last:
        if times:
            raise ArgumentError("give the last earthquake among the dates", "--last")
        times = [time_of(last, "--last")]
        if times[0] > first:
            raise ArgumentError("it is after the start", "--last")
    used = sum(each <= first for each in times)
    poisson = aperiodicity is None and used < 3
    with checking_arguments():
        known = Recurrence.at(first, times, mean_years, aperiodicity, poisson=poisson)
    figures = {
        "probability": known.probability(float(years)),
        "poisson_probability": _as_poisson(known).probability(float(years)),
        "distribution": "poisson" if poisson else "bpt",
        "mean_years": known.mean_years,
        "aperiodicity": known.aperiodicity,
        "last": known.last and known.last.isoformat(),
        "elapsed_years": known.elapsed_years,
        "dates_used": used,
        "start": first.isoformat(),
        "years": float(years),
    }
    return ScoreReport(figures, partial(_as_text, known, float(years)))


def _within(given: float | None, limits: tuple[float, float], flag: str) -> float | None:
    least, most = limits
    try:
        if given is None or least <= (given := float(given)) <= most:
            return given
    except (TypeError, ValueError):
        raise ArgumentError("it must be a number", flag) from None
    raise ArgumentError(f"it must be from {least:g} to {most:,}", flag)


def _listed(given: TimeLike | Iterable[TimeLike] | None) -> list[TimeLike]:
    """One date or several as a list, with any text split at commas."""
    if isinstance(given, str):
        return [each for each in given.split(",") if each.strip()]
    if isinstance(given, date) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return [each for part in given for each in _listed(part)]


def _as_poisson(known: Recurrence) -> Recurrence:
    return replace(known, aperiodicity=None)


def _as_text(known: Recurrence, years: float) -> str:
    bpt = "needs --aperiodicity and --last, or three --dates"
    if known.aperiodicity is not None:
        bpt = f"{_percent(known.probability(years))}, with aperiodicity {known.aperiodicity:.3g}"
    lines = [
        f"The chance of an earthquake in the {years:g} years from {known.start.date()} UTC",
        f"  Brownian passage time  {bpt}",
        f"  Poisson                {_percent(_as_poisson(known).probability(years))}",
        f"The mean interval is {known.mean_years:,.5g} years.",
    ]
    if known.last:
        ago = f"{known.elapsed_years:,.1f} years before"
        lines.append(f"The last earthquake was on {known.last.date()}, {ago}.")
    return "\n".join(lines)


def _percent(probability: float) -> str:
    if probability < 1e-5:
        return "under 0.001%"
    return "over 99.9%" if probability >= 0.9995 else f"{100 * probability:.3g}%"
