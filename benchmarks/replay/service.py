"""The whole service on loopback, and time going by for it.

The daemon and its web process are real. The worker is the real one too, but runs in this process
and a step at a time, so that the clock can leap to whatever is due next.
"""

import json
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime, timedelta

from benchmarks.replay.sequence import LIST_DELAY, midnight
from jmafeed.catalog.log import last_seq
from jmafeed.experiment.planning import plan_rounds
from jmafeed.forecast.grid.schedule import HOURLY
from jmafeed.sources.bulletins.files import daily_list_name
from tests.sources.bulletin_files import page_of
from tests.support.catalog import add_bulletin
from tests.support.clock import SharedClock
from tests.support.cluster import free_port
from tests.support.commands import Jmafeed
from tests.support.dmdata import serve_dmdata
from tests.support.experiment import Experiment
from tests.support.feed import serve_feed
from tests.support.jmbsc import Sender
from tests.support.receivers import SECRET, Receiver
from tests.support.waiting import until

PATIENCE_S = 300
# Every telegram comes on both DMDATA sockets, and one in this many by JMBSC as well.
BY_JMBSC = 3
ARE_IMPORTED = """SELECT array_agg(data ->> 'name') @> $1::text[] FROM events
                  WHERE type = 'catalog.imported'"""
NEXT_DUE = "SELECT min(due_at) FROM job_requests WHERE due_at > $1"


class Service:
    def __init__(self, sequence, folder, database):
        self.sequence, self.folder, self.database = sequence, folder, database
        self.clock = SharedClock(folder / "clock", sequence.start.astimezone(UTC))
        self.jmafeed = Jmafeed(folder / "data", database.url)
        self.sent, self.listed, self.listed_until = [], [], None
        # The catalog of a program that has only the webhook and FDSN, by id.
        self.copy, self._copied = {}, 0
        self._telegrams, self._lists = list(sequence.telegrams), sequence.daily_lists()
        self._experiment = None

    @asynccontextmanager
    async def running(self):
        async with self.database.writer() as connection:
            await add_bulletin(connection, self.sequence.history, "history.csv")
        async with AsyncExitStack() as stack:
            start, port = stack.enter_async_context, free_port()
            self.connection = await start(self.database.connection())
            self.webhook = await start(Receiver())
            self._feed = await start(serve_feed())
            self._dmdata = await start(serve_dmdata(clock=self.clock))
            self.daemon = await start(
                self.jmafeed.daemon(
                    env=self._dmdata.environment | self.clock.environment,
                    daily_list__url=self._feed.daily_list_url,
                    daily_list__interval_s=0.2,
                    jmbsc__listen=json.dumps([f"127.0.0.1:{port}"]),
                    webhooks=json.dumps({"replay": {"url": self.webhook.url, "secret": SECRET}}),
                )
            )
            await self._dmdata.connected()
            self._jmbsc = await Sender.connect(port)
            stack.callback(self._jmbsc.close)
            yield self

    async def command(self, *arguments):
        """What a command prints."""
        finished = await self.jmafeed(*arguments, env=self.clock.environment)
        assert finished.code == 0, finished.err
        return finished.out

    async def go_on_until(self, end):
        """Send, publish and do all that falls due, each at its own time."""
        while True:
            await self._publish_lists()
            await self._send_telegrams()
            await self._work()
            if self.clock() >= end:
                return await self._update_copy()
            times = [
                end,
                self.sequence.worker_from,
                self.sequence.hourly[0],
                await self.connection.fetchval(NEXT_DUE, self.clock()),
                *(time for time, _ in self._telegrams[:1]),
                *(midnight(day) + LIST_DELAY for day in self._lists),
            ]
            self.clock.set(min(t for t in times if t and t > self.clock()).astimezone(UTC))

    async def _until(self, query, *arguments):
        await until(lambda: self.connection.fetchval(query, *arguments), PATIENCE_S)

    async def _publish_lists(self):
        due = [day for day in self._lists if midnight(day) + LIST_DELAY <= self.clock()]
        for day in due:
            self.listed += self._lists[day]
            self.listed_until = midnight(day + timedelta(days=1))
            self._feed.publish_daily_list(day, page_of(self._lists.pop(day)))
        if due:
            await self._until(ARE_IMPORTED, [daily_list_name(day) for day in due])
            await self._update_copy()

    async def _send_telegrams(self):
        while self._telegrams and self._telegrams[0][0] <= self.clock():
            self.sent.append(raw := self._telegrams.pop(0)[1])
            await self._dmdata.publish(raw)
            if len(self.sent) % BY_JMBSC == 0:
                await self._jmbsc.send(raw)
            await self._until("SELECT count(*) >= $1 FROM telegrams", len(self.sent))

    async def _work(self):
        if self.clock() < self.sequence.worker_from:
            return
        if not self._experiment:
            self._experiment = Experiment(
                self.database, self.connection, **self.sequence.experiment
            )
            await self._experiment.run(self.clock())
        context, (first, last) = self._experiment.context, self.sequence.hourly
        hourly = [HOURLY] if first <= self.clock() < last else []
        classes = (*self.sequence.experiment["classes"], *hourly)
        context.settings = context.settings.model_copy(update={"classes": classes})
        await self._experiment.run_patiently(self.clock())
        await plan_rounds(self.connection, context)
        await self._experiment.run_patiently()

    async def _update_copy(self):
        """As the manual says: apply each earthquake's events, and ask FDSN after an import."""
        last = await last_seq(self.connection)
        await until(lambda: last in self.webhook.seqs, PATIENCE_S)
        for event in self.webhook.events[self._copied :]:
            self._copied += 1
            match event["type"], event["data"]:
                case "earthquake.created" | "earthquake.updated", state:
                    self.copy[state["id"]] = state
                case "earthquake.cancelled", state:
                    self.copy.pop(state["id"], None)
                case "earthquake.merged", merge:
                    self.copy.pop(merge["merged_id"], None)
                case "catalog.imported", span:
                    await self._copy_again(span["first_time"], span["last_time"])

    async def _copy_again(self, first, last):
        least, most = datetime.fromisoformat(first), datetime.fromisoformat(last)
        if most < self.sequence.since:
            return
        text = await self.fdsn(format="geojson", starttime=first, endtime=last)
        self.copy = {
            id: state
            for id, state in self.copy.items()
            if not least <= datetime.fromisoformat(state["time"]) <= most
        } | {each["id"]: each["properties"] for each in json.loads(text)["features"]}

    async def fdsn(self, **parameters):
        status, text = await self.daemon.get("/fdsnws/event/1/query", params=parameters)
        assert status == 200, text
        return text
