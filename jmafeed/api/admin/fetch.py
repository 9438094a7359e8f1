"""Downloading JMA's past bulletins and daily lists."""

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from jmafeed.api.data import run_blocking
from jmafeed.api.errors import ArgumentError
from jmafeed.database.embedded.server import prepare_data_dir
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.network.urls import check_url
from jmafeed.settings import Settings
from jmafeed.sources.bulletins.fetching import Fetched, fetch_files
from jmafeed.sources.bulletins.files import daily_list_name, days, final_bulletin_names
from jmafeed.sources.settings import JMA_FINAL_BULLETINS

# JMA adds months to its newest bulletin, and revises old ones, under the same names.
BULLETIN_FRESH_FOR = timedelta(days=1)


class FetchPlan(NamedTuple):
    url: str
    names: set[str]
    fresh_for: timedelta  # a file that was downloaded this recently is not asked for again


class FetchOutcome(NamedTuple):
    folder: Path
    tried: list[Fetched]  # oldest first
    untried: int  # older files, after the downloads were given up


def plan_bulletins(first_year: int, last_year: int | None, url: str | None) -> FetchPlan:
    """The final bulletins of these years, from JMA or from the mirror at `url`."""
    this_year = utc_now().year
    years = range(first_year, min(this_year if last_year is None else last_year, this_year) + 1)
    if not years:
        raise ArgumentError("the first year must not be after the last, or in the future")
    try:
        url = check_url(url or JMA_FINAL_BULLETINS)
    except ValueError as error:
        raise ArgumentError(str(error), "--url") from None
    names = {name for year in years for name in final_bulletin_names(year)}
    return FetchPlan(url, names, BULLETIN_FRESH_FOR)


def plan_daily_lists(settings: Settings, first: date, end: date | None) -> FetchPlan:
    """The daily lists from `first` until the day before `end`, or until yesterday."""
    today = utc_now().astimezone(JST).date()
    names = set(map(daily_list_name, days(first, min(end or today, today))))
    if not names:
        raise ArgumentError("must be before --to, and before today", "--from")
    return FetchPlan(settings.daily_list.url, names, timedelta.max)


def download(
    settings: Settings, plan: FetchPlan, folder: Path | None, progress: Progress = no_progress
) -> FetchOutcome:
    """Download the newest first, to `folder` or else to downloads/ in the data directory."""
    if folder is None:
        prepare_data_dir(settings.data_dir)
        folder = settings.data_dir / "downloads"
    paths = [folder / name for name in sorted(plan.names, reverse=True)]
    tried: list[Fetched] = []

    async def fetch_all() -> None:
        async for fetched in fetch_files(plan.url, paths, plan.fresh_for):
            tried.append(fetched)
            progress(f"{fetched.path.name} {fetched.status}", len(tried) / len(paths))

    run_blocking(fetch_all())
    return FetchOutcome(folder, tried[::-1], len(paths) - len(tried))
