import json

from jmafeed.catalog.log import open_cursor
from jmafeed.cli.commands.status import _held_up
from tests.support.receivers import SECRET, Receiver
from tests.support.serving import add_events
from tests.support.waiting import until


async def test_a_sink_shows_with_its_failure_until_it_is_removed(jmafeed, connection):
    async def status(**settings):
        found = json.loads((await jmafeed("status", "--json", **settings)).out)
        return found["catalog"]["consumer_lags"], found["problems"]

    await add_events(connection, 3)
    for name in ("experiment", "nats", "webhooks.old"):
        await open_cursor(connection, name)
    async with Receiver() as receiver:
        pager = {"webhooks__pager__url": receiver.url, "webhooks__pager__secret": SECRET}
    both = {"experiment": 3, "webhooks.pager": 3}

    async def is_failing():
        lags, problems = await status()
        return lags == both and any(each.startswith("webhooks.pager: ") for each in problems)

    async with jmafeed.daemon(**pager):
        await until(is_failing)
    assert (await status())[0] == {"experiment": 3}
    assert (await status(**pager))[0] == both


def test_rounds_that_wait_for_one_reason_take_one_line_and_hide_no_other():
    causes = ["out of memory", *(f"too little catalog: {days} days" for days in range(9))]
    assert _held_up([{"kind": "round", "cause": cause} for cause in causes]) == [
        "9 round jobs, such as: too little catalog: 0 days",
        "1 round job: out of memory",
    ]
