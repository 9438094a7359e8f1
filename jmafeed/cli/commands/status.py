"""How the daemon and the catalog are doing."""

import json
from typing import Annotated, Any

import typer

from jmafeed.api.status import status as status_report
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.wording import describe_coverage, describe_time
from jmafeed.domain.plurals import plural
from jmafeed.domain.printable import escape_unprintable
from jmafeed.service.status import DaemonStatus, is_running
from jmafeed.sources.source import Health

app = typer.Typer()

SHOWN_CAUSES = 5


@app.command()
def status(as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False) -> None:
    """Show sources, catalog, coverage, consumers and problems. Exits 1 if the database is away.

    Example: jmafeed status --json
    """
    data = catalog_data()
    report = status_report(data)
    daemon, catalog, problems = report
    if as_json:
        print(json.dumps(report.as_json(), ensure_ascii=False, separators=(",", ":")))
    else:
        data_dir = data.settings.data_dir
        state = "starting" if is_running(data_dir) else "not running"
        sections = {"Daemon": [f"{state} in {data_dir}"]}
        sections |= _daemon_sections(daemon) if daemon else {}
        sections |= _catalog_sections(catalog) if catalog else {}
        for title, lines in (sections | {"Problems": problems or ["none"]}).items():
            for position, line in enumerate(lines):
                print(f"{'' if position else title:<11}{escape_unprintable(line)}")
    if catalog is None:
        raise typer.Exit(1)


def _daemon_sections(daemon: DaemonStatus) -> dict[str, list[str]]:
    return {
        "Daemon": [
            f"running since {describe_time(daemon.started_at)}, pid {daemon.pid}, {daemon.url}"
        ],
        "Sources": [
            f"{each.name}: {_source_state(each)}, "
            f"last success {describe_time(each.last_success)}. {each.detail}"
            for each in daemon.sources
        ]
        or ["none"],
    }


def _source_state(health: Health) -> str:
    if not health.ok:
        return "FAILING"
    return "catching up" if health.missing else "ok"


def _catalog_sections(catalog: dict[str, Any]) -> dict[str, list[str]]:
    latest = catalog["last_earthquake_at"]
    return {
        "Catalog": [
            plural(catalog["earthquakes"], "earthquake")
            + (f", latest {describe_time(latest)}" if latest else ""),
            "telegrams: " + ", ".join(f"{n:,} {how}" for how, n in catalog["telegrams"].items()),
            f"{plural(catalog['bulletins'], 'bulletin')}, {plural(catalog['last_seq'], 'event')}",
        ],
        "Coverage": [describe_coverage(each) for each in catalog["coverage"]]
        or ["none, so only felt earthquakes are listed: see jmafeed fetch --help"],
        "Consumers": [f"{name}: {lag:,} behind" for name, lag in catalog["consumer_lags"].items()]
        or ["none"],
        "Held up": _held_up(catalog["held_up_jobs"]),
        "Rewound": [
            f"the event log went back from seq {each['lost_seq']} to {each['kept_seq']}, "
            f"noticed {describe_time(each['noticed_at'])}"
            for each in catalog["recent_rewinds"]
        ],
        "Rejected": [
            f"telegram {each['id']} from {each['source']} at {describe_time(each['received_at'])}: "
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
        f"{plural(len(causes), f'{kind} job')}{', such as' * (len(set(causes)) > 1)}: {causes[0]}"
        for (kind, _), causes in sorted(alike.items(), key=lambda each: -len(each[1]))
    ][:SHOWN_CAUSES]
