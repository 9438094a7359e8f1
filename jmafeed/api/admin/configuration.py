"""Checking the settings before they are used."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jmafeed.database.connections import Database
from jmafeed.database.url import servers_of
from jmafeed.errors import JmafeedError
from jmafeed.events.registry import configured_consumers
from jmafeed.settings import Settings


def settings_problems(settings: Settings) -> list[str]:
    """What would stop a daemon with these settings. It connects to nothing and writes nothing."""
    # Late, since the models need numpy, and the daemon's own command must start without it.
    from jmafeed.experiment.context import WorkerContext

    problems: list[str] = []

    @contextmanager
    def checking(section: str) -> Iterator[None]:
        try:
            yield
        except (JmafeedError, OSError) as error:
            problems.append(f"{section}: {error}")

    url, data_dir = settings.database_location
    with checking("database_url"):
        if url:
            servers_of(url)
    with checking("data_dir"):
        _check_data_dir(data_dir)
    with checking("dmdata"):
        settings.dmdata.key()
    with checking("sinks"):
        configured_consumers(settings, Database(url or ""))
    with checking("experiment"):
        if settings.experiment.enabled:
            WorkerContext.of(settings.experiment)
    return problems


def _check_data_dir(data_dir: Path) -> None:
    """Raise unless this user can use the folder, or create it."""
    nearest = next(each for each in (data_dir, *data_dir.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise JmafeedError(f"{nearest} is not a folder that this user can write to")
