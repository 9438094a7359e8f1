"""Every key that a command prints with `--json`, found by running it on a synthetic catalog."""

import json
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from jmafeed.catalog.rewinds import Rewind, record_rewind
from tests.support.catalog import add
from tests.support.commands import Jmafeed
from tests.support.experiment import HOUR, Experiment, add_history, add_list
from tests.support.forecasts import DAY, START
from tests.support.invoking import invoke
from tests.support.sequences import aftershock_sequence

# The keys under these are names from the data, and no promise.
_KEYED_BY_DATA = ("reasons", "consumer_lags", "parameters")
# For each command that takes --json, arguments that between them fill every list and object.
SAMPLES = {
    "status": [""],
    "stats": ["--endtime 2023-01-01 --minmagnitude 2 --cell-degrees 1 --window-events 200"],
    "outlook": ["--area kanto --start 2024-02-01"],
    "renewal": ["--mean-years 100 --aperiodicity 0.24 --last 1950-01-01"],
    "forecasts": ["--all"],
    "evaluate": ["{folder}/ri10k.dat --against {folder}/uniform.dat --simulations 10"],
    "backtest": [
        # The second day is in no bulletin, and is skipped.
        "--model ri10k --region kanto --class 1day --workers 1 --from 2024-02-01 --to 2024-02-03"
    ],
}


async def json_keys(database, connection):
    """Lines such as `json stats omori.p`. This fills the database, which must be empty."""
    experiment = await _fill(database, connection)
    lines = set()
    with TemporaryDirectory() as folder:
        jmafeed = Jmafeed(Path(folder, "data"), database.url)
        for row in await experiment.forecasts("starts_at = $1 AND kind = 'round'", START):
            await _run(jmafeed, f"forecasts {row['id']} --out {folder}/{row['model']}.dat")
        for command, samples in SAMPLES.items():
            for arguments in samples:
                printed = await _run(jmafeed, f"{command} --json {arguments.format(folder=folder)}")
                lines |= {f"json {command} {path}" for path in _paths(json.loads(printed))}
    return lines


async def _fill(database, connection):
    quakes = aftershock_sequence(600)
    times = [datetime.fromtimestamp(each, UTC) for each in quakes.time_s]
    columns = quakes.longitude, quakes.latitude, quakes.depth_km, quakes.magnitude
    await add_list(connection, times[0], times[-1] + HOUR, zip(times, *columns, strict=True))
    await add(connection, b"no telegram")
    await add_history(connection)
    experiment = Experiment(database, connection)
    await experiment.run()
    rows = [(START + hours * HOUR, 139.5 + hours / 10, 35.6, 40, 4.5) for hours in range(1, 9)]
    await add_list(connection, START, START + DAY, rows)
    await experiment.run(START + DAY + HOUR)
    await connection.execute(
        "INSERT INTO job_requests (kind, subject, seq, priority, problem)"
        " VALUES ('fit', 'etas', 0, 0, 'too little catalog')"
    )
    await record_rewind(connection, Rewind(kept_seq=1, lost_seq=2))
    return experiment


async def _run(jmafeed, line):
    done = await invoke(jmafeed, *line.split())
    if done.code:
        raise RuntimeError(f"jmafeed {line}: {done.err}")
    return done.out


def _paths(value, prefix=""):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, prefix.removesuffix(".") + "[].")
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            if key not in _KEYED_BY_DATA:
                yield from _paths(inner, f"{prefix}{key}.")
