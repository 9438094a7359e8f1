"""How the daemon and the catalog are doing."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import to_jsonable_python

from jmafeed.api.data import CatalogData
from jmafeed.catalog.query.overview import overview
from jmafeed.catalog.rewinds import recent_rewinds
from jmafeed.database.connections import Connection, DatabaseUnavailable
from jmafeed.database.embedded.server import prepare_data_dir
from jmafeed.database.errors import DatabaseMisconfigured
from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment.store.queue import job_problems, missed_rounds
from jmafeed.ingest.spool import waiting_in
from jmafeed.service.status import DaemonStatus, free_bytes, read_status

# The same as in the alert rule.
LOW_DISK_BYTES = 10**9
STALE_STATUS_S = 15


class StatusReport(NamedTuple):
    """`daemon` is None unless one runs in the data directory, and `catalog` if it is away."""

    daemon: DaemonStatus | None
    catalog: dict[str, Any] | None
    problems: list[str]

    def as_json(self) -> dict[str, Any]:
        plain: dict[str, Any] = to_jsonable_python(self._asdict())
        return plain


def status(data: CatalogData, *, local: bool = True) -> StatusReport:
    """Without `local`, this machine's daemon, disk and spool are left out as another catalog's."""
    settings = data.settings
    if local and not settings.database_url:
        prepare_data_dir(settings.data_dir)
    daemon = read_status(settings.data_dir) if local else None
    sinks = daemon.sinks if daemon else settings.sink_names
    try:
        catalog, problems = data.read(lambda connection: _survey(connection, sinks)), []
    except (DatabaseUnavailable, DatabaseMisconfigured) as error:
        catalog, problems = None, [str(error)]
    if catalog and (missed := catalog["missed_rounds"]):
        problems.append(f"{plural(len(missed), 'due round')} not issued, such as {missed[0]}")
    if local:
        problems += _disk_problems(settings.data_dir)
    if daemon:
        problems += _daemon_problems(daemon, catalog)
    return StatusReport(daemon, catalog, problems)


async def _survey(connection: Connection, sinks: Collection[str]) -> dict[str, Any]:
    jobs = [
        {"kind": kind, "subject": subject, "cause": cause}
        for kind, subject, cause in await job_problems(connection)
    ]
    return await overview(connection, sinks) | {
        "held_up_jobs": jobs,
        "missed_rounds": await missed_rounds(connection),
        "recent_rewinds": [each._asdict() for each in await recent_rewinds(connection)],
    }


def _disk_problems(data_dir: Path) -> Iterator[str]:
    if (free := free_bytes(data_dir)) < LOW_DISK_BYTES:
        yield f"the disk of {data_dir} has only {free / 1e6:,.0f} MB free"
    if spooled := len(waiting_in(data_dir / "spool")):
        yield f"{plural(spooled, 'telegram')} waiting in the spool"


def _daemon_problems(daemon: DaemonStatus, catalog: dict[str, Any] | None) -> Iterator[str]:
    if (utc_now() - daemon.written_at).total_seconds() > STALE_STATUS_S:
        yield f"the daemon has not reported since {daemon.written_at.isoformat(timespec='seconds')}"
    yield from daemon.problems
    yield from filter(None, [daemon.database_problem if catalog else None, daemon.spool_problem])
    yield from (f"{each.name}: {each.detail}" for each in daemon.sources if not each.ok)
    yield from (f"{each.name}: {each.missing}" for each in daemon.sources if each.missing)
    # With nothing left to deliver, another daemon has got through.
    lags = catalog["consumer_lags"] if catalog else {}
    yield from (f"{name}: {why}" for name, why in daemon.sinks.items() if why and lags.get(name))
