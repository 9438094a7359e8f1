import asyncio

import pytest

from jmafeed.web.sharing import SharedWork


async def test_a_crowd_shares_runs_and_nobody_gets_one_that_began_before_it_asked():
    shared, runs, began, go = SharedWork(), [], asyncio.Event(), asyncio.Event()

    async def work():
        runs.append(len(runs) + 1)
        began.set()
        await go.wait()
        return runs[-1]

    first = asyncio.create_task(shared.result("key", work))
    await began.wait()
    leaving, *crowd = [asyncio.create_task(shared.result("key", work)) for _ in range(50)]
    await asyncio.sleep(0)
    leaving.cancel()
    go.set()
    assert (await first, await asyncio.gather(*crowd)) == (1, [2] * 49)


async def test_a_failure_is_not_kept():
    shared, values = SharedWork(), ["7", "x"]

    async def work():
        return int(values.pop())

    with pytest.raises(ValueError, match="'x'"):
        await shared.result("key", work)
    assert await shared.result("key", work) == 7
