"""The worker's scores and outlooks against the events, and against Python's and the command's."""

import asyncio
import json
from collections import defaultdict
from statistics import fmean

from benchmarks.replay.comparison import by_key, compare, key_of
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.forecast.formats.files import write_forecast
from tests.support.clock import stopped_at

SCORES = (
    *("observed", "expected", "log_likelihood", "tests"),
    *("provisional", "elapsed_share", "covered_share"),
)
BOARD_KEY = ("region", "class", "model", "retrospective")
CHANCE_KEY = ("id", "days", "min_magnitude")
CHANCES = ("probability", "expected", "lower", "upper", "normal_probability", "times_normal")
_LATEST = "SELECT * FROM jmafeed.evaluations WHERE latest"
_OUTLOOKS = """
    SELECT o.*, e.time AS known_at FROM jmafeed.outlooks o
    JOIN jmafeed.events e ON e.seq = o.catalog_seq ORDER BY o.id, days, min_magnitude"""


async def compare_scores(service, catalog):
    connection, now = service.connection, service.clock()
    forecasts = await by_key(connection, "SELECT * FROM jmafeed.forecasts")
    latest = await by_key(connection, _LATEST, key=("forecast_id",))
    again = {id: await _evaluate(connection, catalog, row) for id, row in latest.items()}
    imports = (e["seq"] for e in service.webhook.events if e["type"] == "catalog.imported")
    imported_seq = max(imports)
    own = {
        id: _scores(again[id], _has_old_variance(row, imported_seq)) for id, row in latest.items()
    }
    ended = {id: True for id, row in forecasts.items() if row["ends_at"] <= now}
    scored = {id: row["elapsed_share"] == 1 for id, row in latest.items() if id in ended}
    board = await by_key(connection, "SELECT * FROM jmafeed.scoreboard", key=BOARD_KEY)
    evaluations = await by_key(connection, "SELECT * FROM jmafeed.evaluations")
    problems = await connection.fetch("SELECT subject, problem FROM jmafeed.job_problems")
    return [
        compare("no job is held up", {"problems": []}, {"problems": problems}),
        compare("forecast.issued", forecasts, _announced(service, "forecast.issued")),
        compare("evaluation.completed", evaluations, _announced(service, "evaluation.completed")),
        compare("ended forecasts that have their score", ended, scored),
        compare("Python's `evaluate`", latest, own),
        compare("the scoreboard, from Python's scores", board, _scoreboard(latest, again)),
        await _compare_command(service, latest),
    ]


async def compare_outlooks(service, catalog):
    rows = await by_key(service.connection, _OUTLOOKS, key=CHANCE_KEY)
    announced = {
        key_of(outlook | chance, CHANCE_KEY): {k: v for k, v in outlook.items() if k != "chances"}
        | chance
        for outlook in _announced(service, "outlook.issued").values()
        for chance in outlook["chances"]
    }
    # One of each outlook's twelve chances, and another for the next outlook.
    sample = dict(list(rows.items())[::13])
    again = {key: await asyncio.to_thread(_outlook, catalog, row) for key, row in sample.items()}
    ended = {key: row for key, row in rows.items() if row["ends_at"] <= service.clock()}
    counts = {
        key: await asyncio.to_thread(_count, catalog, row, service.listed_until)
        for key, row in ended.items()
    }
    return [
        compare("outlook.issued", rows, announced),
        compare("Python's `outlook`, from the catalog as it was", sample, again, 1e-6),
        *([compare("what came in an outlook's window", ended, counts)] if ended else []),
    ]


def _announced(service, type):
    return {e["data"]["id"]: e["data"] for e in service.webhook.events if e["type"] == type}


def _has_old_variance(row, imported_seq):
    """A list of earlier days changes NB's variance, which a round takes up with its own list."""
    return row["provisional"] and row["catalog_seq"] < imported_seq


def _scores(report, without_nb=False):
    tests = {name: test for name, test in report["tests"].items() if name != "NB" or not without_nb}
    return {name: report[name] for name in SCORES} | {"tests": tests}


async def _evaluate(connection, catalog, row):
    """Against today's catalog. A running round is tested as far as the worker tested it."""
    forecast = await load_forecast(connection, row["forecast_id"])
    against = row["against_id"] and await load_forecast(connection, row["against_id"])
    with stopped_at(row["evaluated_at"]):
        return await asyncio.to_thread(catalog.evaluate, forecast, against=against)


def _scoreboard(latest, reports):
    """From differences of log-likelihoods, where the view starts from each round's T test."""
    groups = defaultdict(list)
    for id, row in latest.items():
        if row["kind"] == "round":
            own, uniform = reports[id], reports[row["against_id"] or id]
            ratio = own["log_likelihood"] - uniform["log_likelihood"]
            groups[key_of(row, BOARD_KEY)].append(own | {"ratio": ratio})
    return {key: _totals(rounds) for key, rounds in groups.items()}


def _totals(rounds):
    observed = sum(each["observed"] for each in rounds)
    gains = [each["ratio"] / each["observed"] for each in rounds if each["observed"]]
    return {
        "rounds": len(rounds),
        "observed": observed,
        "expected": sum(each["expected"] for each in rounds),
        "information_gain": sum(each["ratio"] for each in rounds) / observed if gains else None,
        "mean_round_gain": fmean(gains) if gains else None,
        "provisional_rounds": sum(each["provisional"] for each in rounds),
        "n_rejected_rounds": sum(each["tests"]["N"]["passed"] is False for each in rounds),
    }


async def _compare_command(service, latest):
    """The ended round with the most earthquakes, written to files and tested from them."""
    ended = (row for row in latest.values() if row["against_id"] and row["elapsed_share"] == 1)
    row = max(ended, key=lambda row: row["observed"])
    files = {id: service.folder / f"{id}.xml" for id in (row["forecast_id"], row["against_id"])}
    for id, path in files.items():
        write_forecast(await load_forecast(service.connection, id), path)
    tested, against = files.values()
    printed = json.loads(await service.command("evaluate", tested, "--against", against, "--json"))
    return compare("`jmafeed evaluate`", {row["id"]: row}, {row["id"]: _scores(printed)}, 1e-6)


def _circle(row):
    centre = {name: row[name] for name in ("latitude", "longitude")}
    return centre | {"maxradius": row["radius_km"] / KM_PER_DEGREE}


def _outlook(catalog, row):
    made = catalog.outlook(
        start=row["starts_at"],
        days=row["days"],
        minmagnitude=row["min_magnitude"],
        as_of=row["known_at"],
        **_circle(row),
    )
    return {name: made[name] for name in CHANCES}


def _count(catalog, row, listed_until):
    """Where the daily lists have come, they alone count."""
    window = {"starttime": row["starts_at"], "endtime": row["ends_at"]}
    found = catalog.earthquakes(minmagnitude=row["min_magnitude"], **window, **_circle(row))
    counted = found["covered"] | (found["time"] >= listed_until)
    return {"observed": int(counted.sum()), "provisional": row["ends_at"] > listed_until}
