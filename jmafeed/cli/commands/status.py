"""How the daemon and the catalog are doing."""

from collections.abc import Collection, Iterator
from datetime import datetime, time
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jmafeed.cli.flags.options import settings, with_catalog

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection
    from jmafeed.domain.coverage import Coverage
    from jmafeed.service.status import DaemonStatus

app = typer.Typer()

# The same as in the alert rule.
LOW_DISK_BYTES = 10**9
STALE_STATUS_S = 15
SHOWN_CAUSES = 5


@app.command()
def status(as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False) -> None:
    """Show sources, catalog, coverage, consumers and problems. Exits 1 if the database is away.

    Example: jmafeed status --json
    """
    from pydantic_core import to_json

    from jmafeed.database.connections import DatabaseUnavailable
    from jmafeed.database.embedded.server import prepare_data_dir
    from jmafeed.domain.vocabulary import utc_now
    from jmafeed.ingest.spool import waiting_in
    from jmafeed.service.logs import printable
    from jmafeed.service.status import free_bytes, is_running, read_status

    configured = settings()
    data_dir = configured.data_dir
    if not configured.database_url:
        prepare_data_dir(data_dir)
    daemon = read_status(data_dir)
    sinks = daemon.sinks if daemon else configured.sink_names
    problems = []
    if (free := free_bytes(data_dir)) < LOW_DISK_BYTES:
        problems.append(f"the disk of {data_dir} has only {free / 1e6:,.0f} MB free")
    if daemon and (utc_now() - daemon.written_at).total_seconds() > STALE_STATUS_S:
        problems.append(f"the daemon has not reported since {_time(daemon.written_at)}")
    try:
        catalog = with_catalog(partial(_survey, sinks))
    except DatabaseUnavailable as error:
        catalog = None
        problems.append(str(error))
    if spooled := len(waiting_in(data_dir / "spool")):
        problems.append(f"{counted(spooled, 'telegram')} waiting in the spool")
    if daemon:
        problems += filter(
            None, [daemon.database_problem if catalog else None, daemon.spool_problem]
        )
        problems += [f"{each.name}: {each.detail}" for each in daemon.sources if not each.ok]
        # With nothing left to deliver, another daemon has got through.
        lags = catalog["consumer_lags"] if catalog else {}
        problems += [
            f"{name}: {why}" for name, why in daemon.sinks.items() if why and lags.get(name)
        ]
    if as_json:
        print(to_json({"daemon": daemon, "catalog": catalog, "problems": problems}).decode())
    else:
        state = "starting" if is_running(data_dir) else "not running"
        sections = {"Daemon": [f"{state} in {data_dir}"]}
        sections |= _daemon_sections(daemon) if daemon else {}
        sections |= _catalog_sections(catalog) if catalog else {}
        for title, lines in (sections | {"Problems": problems or ["none"]}).items():
            for position, line in enumerate(lines):
                print(f"{'' if position else title:<11}{printable(line)}")
    if catalog is None:
        raise typer.Exit(1)


async def _survey(sinks: Collection[str], connection: "Connection") -> dict[str, Any]:
    from jmafeed.catalog.query.overview import overview
    from jmafeed.experiment.store.queue import job_problems

    jobs = [
        {"kind": kind, "subject": subject, "cause": cause}
        for kind, subject, cause in await job_problems(connection)
    ]
    return await overview(connection, sinks) | {"held_up_jobs": jobs}


def _daemon_sections(daemon: "DaemonStatus") -> dict[str, list[str]]:
    return {
        "Daemon": [f"running since {_time(daemon.started_at)}, pid {daemon.pid}, {daemon.url}"],
        "Sources": [
            f"{each.name}: {'ok' if each.ok else 'FAILING'}, "
            f"last success {_time(each.last_success)}. {each.detail}"
            for each in daemon.sources
        ]
        or ["none"],
    }


def _catalog_sections(catalog: dict[str, Any]) -> dict[str, list[str]]:
    latest = catalog["last_earthquake_at"]
    return {
        "Catalog": [
            counted(catalog["earthquakes"], "earthquake")
            + (f", latest {_time(latest)}" if latest else ""),
            "telegrams: " + ", ".join(f"{n:,} {how}" for how, n in catalog["telegrams"].items()),
            f"{counted(catalog['bulletins'], 'bulletin')}, {counted(catalog['last_seq'], 'event')}",
        ],
        "Coverage": [describe_coverage(each) for each in catalog["coverage"]]
        or ["none, so only felt earthquakes are listed: see jmafeed fetch --help"],
        "Consumers": [f"{name}: {lag:,} behind" for name, lag in catalog["consumer_lags"].items()]
        or ["none"],
        "Held up": _held_up(catalog["held_up_jobs"]),
        "Rejected": [
            f"telegram {each['id']} from {each['source']} at {_time(each['received_at'])}: "
            f"{each['problem']}"
            for each in catalog["recent_rejections"]
        ],
    }


def _held_up(jobs: list[dict[str, str]]) -> list[str]:
    """A line for each sort of cause. What follows its first colon differs from round to round."""
    alike: dict[tuple[str, str], list[str]] = {}
    for job in jobs:
        alike.setdefault((job["kind"], job["cause"].partition(":")[0]), []).append(job["cause"])
    return [
        f"{counted(len(causes), f'{kind} job')}{', such as' * (len(set(causes)) > 1)}: {causes[0]}"
        for (kind, _), causes in sorted(alike.items(), key=lambda each: -len(each[1]))
    ][:SHOWN_CAUSES]


def describe_coverage(coverage: "Coverage") -> str:
    from jmafeed.domain.vocabulary import JST

    def edge(moment: datetime) -> str:
        local = moment.astimezone(JST)
        return _time(local if local.time() == time() else moment)

    spans = coverage.spans
    if not spans:
        return "no day"
    days = sum((end - start).total_seconds() for start, end in spans) / 86400
    gaps = f" with {counted(len(spans) - 1, 'gap')}" if len(spans) > 1 else ""
    period = f"{counted(round(days), 'day')} from {edge(spans[0][0])} to {edge(spans[-1][1])}{gaps}"
    return ", ".join([period, *_limits(coverage)])


def _limits(coverage: "Coverage") -> Iterator[str]:
    if coverage.min_magnitude is not None:
        yield f"M{coverage.min_magnitude:g} and up"
    if coverage.max_depth_km is not None:
        yield f"down to {coverage.max_depth_km:g} km"
    if coverage.area:
        yield "{:g} to {:g} N, {:g} to {:g} E".format(*coverage.area)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _time(moment: datetime | None) -> str:
    return moment.isoformat(timespec="seconds") if moment else "never"
