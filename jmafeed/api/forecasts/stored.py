"""The experiment's forecasts: entering one, listing them, and reading one back."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from jmafeed.api.data import CatalogData
from jmafeed.api.forecasts.arguments import TimeLike, forecast_of
from jmafeed.api.options import PathName
from jmafeed.database.connections import Connection
from jmafeed.domain.printable import printable
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment import submission
from jmafeed.experiment.store.forecasts import ForecastRow, forecast_row, list_forecasts
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.experiment.store.queue import JobProblem, job_problems
from jmafeed.files.text_table import text_table
from jmafeed.forecast.evaluation.summary import TEST_NAMES
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.outlines import region_label
from jmafeed.forecast.grid.schedule import HOURLY

LISTED_HOURS = 24
HEADERS = (
    *("id", "kind", "model", "region", "class", "start (UTC)", "expected", "so far"),
    *("observed", "gain", "rejected by", "notes"),
)


class Submitted(NamedTuple):
    """A forecast as it was entered, and whether the uniform model forecasts the same round."""

    row: ForecastRow
    gets_a_gain: bool


class ForecastList(NamedTuple):
    """Rows of the `forecasts` view with their latest scores, and the jobs that are held up."""

    rows: list[dict[str, Any]]
    problems: list[JobProblem]

    def as_text(self) -> str:
        """A line for each forecast, but of the hourly rounds only for the newest."""
        hours = sorted({row["starts_at"] for row in self.rows if row["class"] == HOURLY})
        earlier = set(hours[:-LISTED_HOURS])
        rows = (r for r in self.rows if r["class"] != HOURLY or r["starts_at"] not in earlier)
        table = text_table(map(_cells, rows), HEADERS)
        if not earlier:
            return table
        return f"{table}\nEarlier hourly rounds left out: {len(earlier):,}; --json lists all."


def submit(
    data: CatalogData,
    forecast: GriddedForecast | PathName,
    *,
    start: TimeLike | None = None,
    end: TimeLike | None = None,
    progress: Progress = no_progress,
) -> Submitted:
    """Freeze an outside forecast in the experiment, where a worker will score it."""
    given, settings = forecast_of(forecast, start, end, progress), data.settings.experiment

    async def enter(connection: Connection) -> Submitted:
        row = await forecast_row(connection, await submission.submit(connection, settings, given))
        return Submitted(row, await submission.gets_a_gain(connection, settings, row, utc_now()))

    return data.write(enter)


def stored_forecast(data: CatalogData, id: int) -> GriddedForecast:
    """The forecast with this id in the `forecasts` view."""
    return data.read(lambda connection: load_forecast(connection, id))


def stored_forecasts(data: CatalogData, *, ended: bool = False) -> ForecastList:
    """The forecasts that have not ended, or with `ended` all of them."""
    ending_after = datetime.min.replace(tzinfo=UTC) if ended else utc_now()

    async def read(connection: Connection) -> ForecastList:
        rows = await list_forecasts(connection, ending_after)
        return ForecastList(rows, await job_problems(connection))

    return data.read(read)


def _cells(row: dict[str, Any]) -> list[str]:
    def shown(name: str, format: str = "") -> str:
        return "-" if row[name] is None else printable(f"{row[name]:{format}}")

    passed = {name: test["passed"] for name, test in (row["tests"] or {}).items()}
    rejected = [name for name in TEST_NAMES if passed.get(name) is False]
    return [
        *map(shown, ("id", "kind", "model")),
        region_label(row["region"], row["approximate_region"]),
        shown("class"),
        shown("starts_at", "%Y-%m-%d %H:%M"),
        shown("expected", ".4g"),
        shown("expected_so_far", ".4g"),
        shown("observed"),
        shown("information_gain", "+.2f"),
        " ".join(rejected) or ("none" if row["tests"] else "-"),
        ", ".join(mark for mark in ("retrospective", "provisional") if row[mark]),
    ]
