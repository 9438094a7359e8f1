"""The short forms of the fault run and the failover."""

from benchmarks.failover import failover
from benchmarks.faults import fault_run


def broken(claims):
    return [claim for claim, holds in claims.items() if not holds]


async def test_two_daemons_lose_nothing_through_kills_crashes_dead_sockets_and_rewinds(tmp_path):
    assert broken(await fault_run(tmp_path, count=120, seed=1)) == []


async def test_a_commit_that_the_standby_never_got_survives_its_promotion(tmp_path):
    assert broken(await failover(tmp_path, count=60, standby_fails_first=True)) == []
