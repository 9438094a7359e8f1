import asyncio
from contextlib import asynccontextmanager, suppress

import pytest

from jmafeed.sources.registry import configured_sources
from jmafeed.sources.settings import SourceSettings
from tests.sources.receiver import Receiver
from tests.support.dmdata import serve_dmdata
from tests.support.feed import serve_feed


@pytest.fixture
def receiver():
    return Receiver()


@pytest.fixture
async def feed():
    async with serve_feed() as feed:
        yield feed


@pytest.fixture
async def dmdata(receiver):
    async with serve_dmdata(clock=receiver.clock) as dmdata:
        yield dmdata


@pytest.fixture
def running(tmp_path, receiver):
    """Run the one source that the given section turns on. Leaving the block is a SIGTERM."""

    @asynccontextmanager
    async def running(**section):
        off = {"atom": {"enabled": False}, "daily_list": {"enabled": False}}
        (source,) = configured_sources(
            SourceSettings(**off | section),
            tmp_path / "state",
            receiver.deliver,
            receiver.import_bulletin,
            receiver.clock,
        )
        task = asyncio.create_task(source.run())
        try:
            yield source
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task

    return running
