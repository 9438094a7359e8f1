import math
from dataclasses import replace

import numpy as np
import pytest

from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.experiment.submission import submit
from jmafeed.forecast.evaluation.comparison import compare
from jmafeed.forecast.evaluation.pooling import pooled_gain
from tests.support.experiment import HOUR, MINUTE, add_list
from tests.support.forecasts import DAY, START, catalog_of

# Two earthquakes on the first day, none on the second, one on the third, none on the fourth.
ROWS = [
    (START + HOUR, 140.1, 35.6, 30, 4.5),
    (START + 2 * HOUR, 138.6, 34.6, 30, 4.0),
    (START + 2 * DAY + HOUR, 141.4, 36.9, 30, 4.2),
]


async def run_four_days(experiment, factors):
    """Submit uniform times each factor daily, and stop a quarter into the fourth day."""
    connection, context = experiment.connection, experiment.context
    for day in range(4):
        start = START + day * DAY
        await experiment.run(start - 5 * MINUTE)
        (row,) = await experiment.forecasts("model = 'uniform' AND starts_at = $1", start)
        uniform = await load_forecast(connection, row["id"])
        for model, factor in factors.items():
            scaled = replace(uniform.scaled(factor), model=model)
            await submit(connection, context.settings, scaled, context.clock)
    await add_list(connection, START, START + 3 * DAY, ROWS)
    await experiment.run(START + 3.25 * DAY)
    rows = await connection.fetch("SELECT * FROM jmafeed.scoreboard WHERE NOT retrospective")
    return {row["model"]: row for row in rows}


async def test_the_gain_counts_quiet_rounds_and_equals_the_backtests(experiment):
    board = await run_four_days(experiment, {"tenfold": 10, "never": 0})
    uniform = await experiment.forecasts("model = 'uniform' AND starts_at >= $1", START)
    shares = 1, 1, 1, 0.25
    expected = [row["expected"] * share for row, share in zip(uniform, shares, strict=True)]

    tenfold = board["tenfold"]
    assert (tenfold["rounds"], tenfold["observed"], tenfold["provisional_rounds"]) == (4, 3, 1)
    assert tenfold["expected"] == pytest.approx(10 * sum(expected))
    assert tenfold["information_gain"] == pytest.approx(math.log(10) - 9 * sum(expected) / 3)
    by_round = math.log(10) - 9 * expected[0] / 2, math.log(10) - 9 * expected[2]
    assert tenfold["mean_round_gain"] == pytest.approx(np.mean(by_round))
    assert (board["uniform"]["information_gain"], board["never"]["information_gain"]) == (0, None)

    for model, row in board.items():
        own = await experiment.forecasts("model = $1 AND starts_at >= $2", model, START)
        rounds = []
        for *pair, share in zip(own, uniform, shares, strict=True):
            both = [await load_forecast(experiment.connection, each["id"]) for each in pair]
            rounds.append(compare(*(each.scaled(share) for each in both), catalog_of(ROWS)))
        pooled = pooled_gain(rounds)
        assert row["information_gain"] == pytest.approx(pooled.information_gain)
        assert row["mean_round_gain"] == pytest.approx(pooled.mean_round_gain)
