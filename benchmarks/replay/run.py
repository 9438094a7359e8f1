"""One replay, from the first telegram to the last comparison."""

import jmafeed
from benchmarks.replay.comparison import compare
from benchmarks.replay.earthquakes import compare_earthquakes, compare_log
from benchmarks.replay.page import open_tabs
from benchmarks.replay.scores import compare_outlooks, compare_scores
from benchmarks.replay.service import Service


async def replay(sequence, folder, database):
    """Yields the name of each of the sequence's looks, with each comparison made at it."""
    async with Service(sequence, folder, database).running() as service, open_tabs(service) as tabs:
        with jmafeed.open_catalog(database.url) as catalog:
            for look, time in sequence.looks.items():
                await service.go_on_until(time)
                for comparing in (compare_earthquakes, compare_scores, compare_outlooks):
                    for comparison in await comparing(service, catalog):
                        yield look, comparison
                for comparison in (*await compare_log(service), *await tabs.compare()):
                    yield look, comparison
                yield look, _compare_daemon_log(service)


def _compare_daemon_log(service):
    lines = service.daemon.log.read_text().splitlines()
    errors = [line for line in lines if " ERROR " in line or "Traceback" in line]
    return compare("the daemon's errors", {"errors": []}, {"errors": errors})
