"""Downloading JMA's past bulletins, daily lists, intensity files and mechanisms."""

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from jmafeed.api.errors import ArgumentError
from jmafeed.database.blocking import run_blocking
from jmafeed.database.embedded.server import prepare_data_dir
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.network.urls import check_url
from jmafeed.settings import Settings
from jmafeed.sources.bulletins.fetching import Fetched, fetch_files
from jmafeed.sources.bulletins.files import (
    JMA_BULLETIN_DATA,
    MECHANISM_FOLDERS,
    STATION_HISTORY_NAME,
    daily_list_name,
    days,
    final_bulletin_names,
    intensity_file_name,
    mechanism_file_name,
)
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
    names = {name for year in _years(first_year, last_year) for name in final_bulletin_names(year)}
    return FetchPlan(checked_url(url or JMA_FINAL_BULLETINS), names, BULLETIN_FRESH_FOR)


def plan_intensities(first_year: int, last_year: int | None, url: str | None) -> FetchPlan:
    """The intensity files of these years and their station list. `url` is a mirror's folder."""
    names = {STATION_HISTORY_NAME, *map(intensity_file_name, _years(first_year, last_year))}
    return FetchPlan(checked_url(url or f"{JMA_BULLETIN_DATA}shindo/"), names, BULLETIN_FRESH_FOR)


def plan_mechanisms(first_year: int, last_year: int | None, url: str | None) -> list[FetchPlan]:
    """A plan for each kind of monthly file. `url` is a mirror's folder that holds both kinds."""
    parent = checked_url(url or JMA_BULLETIN_DATA).rstrip("/")
    months = [date(year, n, 1) for year in _years(first_year, last_year) for n in range(1, 13)]
    past = [month for month in months if month <= utc_now().date()]
    return [
        FetchPlan(
            f"{parent}/{folder}/",
            {mechanism_file_name(folder, month) for month in past},
            BULLETIN_FRESH_FOR,
        )
        for folder in MECHANISM_FOLDERS
    ]


def _years(first: int, last: int | None) -> range:
    this_year = utc_now().year
    years = range(first, min(this_year if last is None else last, this_year) + 1)
    if not years:
        raise ArgumentError("the first year must not be after the last, or in the future")
    return years


def checked_url(url: str) -> str:
    """The value of `--url`. Raises `ArgumentError`."""
    try:
        return check_url(url)
    except ValueError as error:
        raise ArgumentError(str(error), "--url") from None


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
