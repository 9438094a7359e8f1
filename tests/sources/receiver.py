"""The daemon's side of the contract with a source, and synthetic telegrams to send through it."""

import asyncio
from datetime import timedelta

from prometheus_client import REGISTRY

from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from tests.support.waiting import until


def telegram(number):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">'
        f"<Control><Title>synthetic {number}</Title></Control></Report>\n"
    ).encode()


def metric(name, **labels):
    return REGISTRY.get_sample_value(f"jmafeed_{name}", labels) or 0


class Receiver:
    def __init__(self):
        self.arrivals = []
        self.bulletins = {}
        self.accepts = lambda raw: b"</Report>" in raw
        self.database_away = False
        self.open = asyncio.Event()  # while it is clear, deliveries wait
        self.open.set()
        self.waiting = 0
        self.delay_s = 0  # that each delivery takes
        self.ahead = timedelta()

    @property
    def raws(self):
        return [arrival.raw for arrival in self.arrivals]

    def clock(self):
        return utc_now() + self.ahead

    async def deliver(self, arrival):
        self.waiting += 1
        await self.open.wait()
        if self.delay_s:
            await asyncio.sleep(self.delay_s)
        self.waiting -= 1
        self.arrivals.append(arrival)
        return self.accepts(arrival.raw)

    async def import_bulletin(self, content, name):
        if self.database_away:
            raise ConnectionError("the database is away")
        if b"bad line" in content:
            raise JmafeedError(f"{name} line 3: not a hypocentre")
        self.bulletins[name] = content

    async def has(self, *raws):
        await until(lambda: set(raws) <= set(self.raws), timeout_s=30)
