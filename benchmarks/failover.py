"""A primary dies under load, and its synchronous standby is promoted.

The telegrams come by socket with no back-fill, so whatever the daemon drops stays lost.
"""

import asyncio
import time
from contextlib import AsyncExitStack
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.ordeal import (
    absent,
    at_zero,
    audit,
    conclude,
    following,
    made_safe,
    synthetic_stream,
)
from tests.support.cluster import own_cluster, url_of
from tests.support.commands import Jmafeed
from tests.support.dmdata import serve_dmdata
from tests.support.waiting import until

SPACING_S = 0.02
IS_SYNCHRONOUS = "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'"
AWAITS_STANDBY = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"


async def failover(folder, count, *, standby_fails_first):
    """Each claim, and whether it held.

    If the standby fails first, the primary dies holding a commit that the standby never got.
    """
    telegrams = synthetic_stream(count, Random(2))
    before, during, after = (telegrams[n * count // 3 : (n + 1) * count // 3] for n in range(3))
    async with AsyncExitStack() as stack:
        primary = await stack.enter_async_context(own_cluster(folder / "primary"))
        standby = await stack.enter_async_context(own_cluster(folder / "standby"))
        await primary.create()
        await standby.follow(primary)
        await asyncio.gather(primary.start(), standby.start())
        await until(lambda: primary.fetchval(IS_SYNCHRONOUS))
        url = url_of(standby, primary)
        dmdata = await stack.enter_async_context(serve_dmdata())
        environment = dmdata.environment | {"JMAFEED_DMDATA__DATA_URL": ""}
        daemon = await stack.enter_async_context(Jmafeed(folder / "a", url).daemon(env=environment))
        seen = await stack.enter_async_context(following(url))
        await dmdata.connected()

        async def send(batch):
            for telegram in batch:
                await dmdata.publish(telegram.raw)
                await asyncio.sleep(SPACING_S)

        async def fail_over():
            if standby_fails_first:
                await until(lambda: primary.fetchval(AWAITS_STANDBY))
                await made_safe(dmdata, [daemon])
            await primary.crash()
            if standby_fails_first:
                await standby.start()
            await standby.promote()
            promoted_at = time.monotonic()
            await until(lambda: daemon.metric("jmafeed_database_up"))
            return time.monotonic() - promoted_at

        await send(before)
        await until(lambda: seen)
        if standby_fails_first:
            await standby.crash()
        seconds, _ = await asyncio.gather(fail_over(), send(during))
        await send(after)
        await made_safe(dmdata, [daemon])
        await at_zero([daemon], "jmafeed_spool_telegrams")
        lost = await absent(standby.url, telegrams)
        await standby.fetchval("CREATE DATABASE clean")
        claims = await audit(standby.url, url_of(standby, name="clean"), telegrams, seen)
    followed = f"the daemon followed {seconds:.1f} s after the promotion"
    return {f"of {count:,} telegrams, {len(lost)} were lost; {followed}": not lost, **claims}


def main():
    claims = {}
    for name, standby_fails_first in (("primary dies", False), ("standby first", True)):
        with TemporaryDirectory(prefix="jmafeed-failover-") as folder:
            run = failover(Path(folder), 1500, standby_fails_first=standby_fails_first)
            claims |= {f"{name}: {claim}": holds for claim, holds in asyncio.run(run).items()}
    conclude(claims)


if __name__ == "__main__":
    main()
