import asyncio
from contextlib import suppress

import pytest
from prometheus_client import REGISTRY

from jmafeed.database.schema import UnusableDatabase
from jmafeed.service import supervision
from jmafeed.service.children import ChildEnded
from jmafeed.service.supervision import crash_loops, running, supervise
from tests.support.waiting import until


async def test_a_part_that_crashes_is_restarted_and_counted(caplog):
    crashes, recovered = [RuntimeError("a bug")], asyncio.Event()

    async def part():
        if crashes:
            raise crashes.pop()
        recovered.set()
        await asyncio.Event().wait()

    async with running({"fragile": part}, 1):
        await recovered.wait()
    assert REGISTRY.get_sample_value("jmafeed_restarts_total", {"part": "fragile"}) == 1
    assert "a bug" in caplog.text


async def test_an_unusable_database_is_not_tried_again():
    async def part():
        raise UnusableDatabase("too new")

    with pytest.raises(UnusableDatabase):
        await supervise("database", part)


async def test_a_part_that_hangs_while_stopping_does_not_keep_the_daemon_up():
    started = asyncio.Event()

    async def part():
        with suppress(asyncio.CancelledError):
            started.set()
            await asyncio.Event().wait()
        await asyncio.Event().wait()

    async with running({"stubborn": part}, 0.01) as [task]:
        await started.wait()
    assert task.cancelled()


async def test_a_crash_loop_is_known_with_its_cause_until_the_part_runs_steadily(monkeypatch):
    monkeypatch.setattr(supervision.Backoff, "next_delay_s", lambda _: 0)
    crashes = [ChildEnded("its process exited with status 1")] * 3

    async def part():
        if crashes:
            raise crashes.pop()
        await asyncio.Event().wait()

    async with running({"web": part}, 1):
        await until(lambda: not crashes)
        assert crash_loops() == {"web": "its process exited with status 1"}
        monkeypatch.setattr(supervision, "STEADY_S", 0)
        await until(lambda: not crash_loops())
