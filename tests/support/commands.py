"""Running jmafeed as a user does, in a process of its own."""

import asyncio
import os
import signal
import sys
from contextlib import asynccontextmanager, suppress
from typing import NamedTuple

import aiohttp
from prometheus_client.parser import text_string_to_metric_families

from jmafeed.service.status import read_status
from tests.support.waiting import until


class Finished(NamedTuple):
    code: int
    out: str
    err: str


class Jmafeed:
    """Keyword arguments are settings: `atom__url=...` sets JMAFEED_ATOM__URL."""

    def __init__(self, data_dir, database_url=None, program=(sys.executable, "-m", "jmafeed")):
        self.data_dir, self.database_url, self.program = data_dir, database_url, program

    def environment(self, env=None, **settings):
        settings = {
            "data_dir": self.data_dir,
            "database_url": self.database_url or "",
            "http__listen": "127.0.0.1:0",
            "atom__enabled": "JMAFEED_ATOM__URL" in (env or {}) or "atom__url" in settings,
            "daily_list__enabled": "daily_list__url" in settings,
            "experiment__enabled": False,
        } | settings
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("JMAFEED_")}
        own = {f"JMAFEED_{key.upper()}": str(value) for key, value in settings.items()}
        return inherited | own | (env or {})

    async def start(self, *arguments, env=None, stderr=asyncio.subprocess.PIPE, **settings):
        return await asyncio.create_subprocess_exec(
            *self.program,
            *map(str, arguments),
            env=self.environment(env, **settings),
            stdout=asyncio.subprocess.PIPE,
            stderr=stderr,
        )

    async def __call__(self, *arguments, env=None, **settings):
        process = await self.start(*arguments, env=env, **settings)
        out, err = await process.communicate()
        return Finished(process.returncode, out.decode(), err.decode())

    async def start_daemon(self, *arguments, env=None, **settings):
        """Returns once it answers HTTP. The caller stops it."""
        self.data_dir.parent.mkdir(parents=True, exist_ok=True)
        log = self.data_dir.with_suffix(".log")
        with log.open("ab") as stderr:
            process = await self.start("run", *arguments, env=env, stderr=stderr, **settings)

        def url():
            assert process.returncode is None, log.read_text()
            status = read_status(self.data_dir)
            return status and status.pid == process.pid and status.url

        try:
            return Daemon(process, await until(url), log)
        except BaseException:
            with suppress(ProcessLookupError):
                process.terminate()
            raise

    @asynccontextmanager
    async def daemon(self, *arguments, env=None, **settings):
        daemon = await self.start_daemon(*arguments, env=env, **settings)
        try:
            yield daemon
        finally:
            await daemon.stop()


class Daemon(NamedTuple):
    process: asyncio.subprocess.Process
    url: str
    log: os.PathLike

    async def get(self, path, **options):
        """The status and the text."""
        async with aiohttp.request("GET", self.url + path, **options) as response:
            return response.status, await response.text()

    async def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        _, text = await self.get("/metrics")
        return sum(
            sample.value
            for family in text_string_to_metric_families(text)
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        )

    async def stop(self, how=signal.SIGTERM):
        with suppress(ProcessLookupError):
            self.process.send_signal(how)
        try:
            return await asyncio.wait_for(self.process.wait(), 60)
        except TimeoutError:
            self.process.kill()
            raise
