import asyncio

from jmafeed.web import lanes
from jmafeed.web.lanes import Precedence


async def test_a_download_waits_for_reads_but_not_for_ever(monkeypatch):
    precedence = Precedence()
    monkeypatch.setattr(lanes, "GIVE_WAY_S", 600)
    with precedence.reading():
        with precedence.reading():
            waiting = asyncio.create_task(precedence.give_way())
        await asyncio.sleep(0)
        assert not waiting.done()
        monkeypatch.setattr(lanes, "GIVE_WAY_S", 0.01)
        await precedence.give_way()
    await waiting
