import asyncio
import base64
import json
import signal
import time
from email.utils import formatdate

import pytest
from aiohttp import web

from jmafeed.catalog.log import consumer_lags, read_events
from jmafeed.events import consumer, webhook
from jmafeed.events.registry import configured_consumers, delivery_parts
from jmafeed.events.settings import SinkSettings, WebhookSettings
from jmafeed.network.policy import retry_after_s
from jmafeed.service.supervision import running
from jmafeed.settings import BadSettings, load_settings
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, table
from tests.support.receivers import SECRET, NatsServer, Receiver
from tests.support.serving import add_events, cut_other_connections
from tests.support.waiting import until


@pytest.fixture(autouse=True)
def _quick_and_without_crashes(monkeypatch, caplog):
    monkeypatch.setattr(consumer, "FIRST_RETRY_S", 0.01)
    monkeypatch.setattr(consumer, "CLAIM_INTERVAL_S", 0.05)
    yield
    assert [each for each in caplog.get_records("call") if each.levelname == "ERROR"] == []


def sinks(database, **settings):
    consumers = configured_consumers(SinkSettings(**settings), database)
    return running(delivery_parts(consumers, database), patience_s=30)


def hook(receiver, **more):
    return {"url": receiver.url, "secret": SECRET} | more


async def caught_up(connection, *names):
    async def no_lag():
        lags = await consumer_lags(connection)
        return all(lags.get(name) == 0 for name in names)

    await until(no_lag)


async def test_both_get_every_event_in_order_across_restarts(jmafeed, connection, tmp_path):
    async with Receiver() as receiver, NatsServer(tmp_path) as nats:
        names = ("webhooks.pager", "nats")
        settings = {
            "nats__url": nats.url,
            "webhooks__pager__url": receiver.url,
            "webhooks__pager__secret": SECRET,
            "log_level": "debug",
        }
        await add_events(connection, 10)
        async with jmafeed.daemon(**settings) as daemon:
            await caught_up(connection, *names)
            await receiver.stop()
            await nats.stop()
            await add_events(connection, 10)

            async def trouble_shows():
                return all(
                    [
                        await daemon.metric("jmafeed_consumer_lag_events", consumer=name) == 10
                        and await daemon.metric(
                            "jmafeed_consumer_deliveries_total", consumer=name, outcome="failed"
                        )
                        for name in names
                    ]
                )

            await until(trouble_shows)
            await receiver.start()
            await nats.start()
            await caught_up(connection, *names)
            await add_events(connection, 60)
            await until(lambda: len(receiver.events) > 25)
        assert receiver.seqs == list(range(1, len(receiver.seqs) + 1))

        async with jmafeed.daemon(**settings) as daemon:
            await caught_up(connection, *names)
            assert receiver.seqs == list(range(1, 81))
            receiver.open.clear()
            await add_events(connection, 20)
            await until(lambda: 81 in receiver.tries)
            await daemon.stop(signal.SIGKILL)
            receiver.open.set()
        async with jmafeed.daemon(**settings):
            await caught_up(connection, *names)
        assert receiver.tries == [*range(1, 82), *range(81, 101)]
        assert await nats.seqs() == list(range(1, 101))
    log = daemon.log.read_text()
    assert "webhooks.pager is taking events again" in log
    assert "Traceback" not in log
    for secret in (SECRET[6:], nats.PASSWORD, "synthetic-path-token"):
        assert secret not in log


async def test_jetstream_drops_an_event_that_it_already_has(database, connection, tmp_path):
    await add(connection, telegram("VXSE53", "20240101161010"))
    await add_events(connection, 2)
    async with NatsServer(tmp_path) as nats:
        for _ in range(2):
            await connection.execute("UPDATE consumers SET seq = 0")
            async with sinks(database, nats={"url": nats.url, "stream": "quakes"}):
                await caught_up(connection, "nats")
            await nats.stop()
            await nats.start()
        first, *rest = await nats.messages("quakes")
    assert (first.subject, len(rest)) == ("quakes.earthquake.created", 3)
    assert first.headers["Nats-Msg-Id"] == json.loads(first.data)["id"]


@pytest.mark.parametrize(
    ("jetstream", "password", "cause"),
    [(True, "wrong-word", "Authorization Violation"), (False, NatsServer.PASSWORD, "JetStream")],
)
async def test_a_refusal_by_nats_is_explained(
    database, tmp_path, caplog, jetstream, password, cause
):
    async with (
        NatsServer(tmp_path, jetstream) as nats,
        sinks(database, nats={"url": nats.url.replace(nats.PASSWORD, password)}),
    ):
        await until(lambda: caplog.text)
    assert cause in caplog.text
    assert password not in caplog.text


async def test_a_refused_event_is_retried_before_any_later_one(database, connection):
    await add_events(connection, 3)
    redirect = web.Response(status=307, headers={"Location": "/elsewhere"})
    async with (
        Receiver(web.Response(status=500), web.Response(status=400), redirect) as receiver,
        sinks(database, webhooks={"a": hook(receiver)}),
    ):
        await caught_up(connection, "webhooks.a")
    assert receiver.tries == [1, 1, 1, 1, 2, 3]


@pytest.mark.parametrize("exempt", [False, True])
async def test_a_webhook_obeys_the_proxy_settings(database, connection, monkeypatch, exempt):
    await add_events(connection, 1)
    async with Receiver() as proxy, Receiver() as receiver:
        monkeypatch.setenv("http_proxy", proxy.url.partition("/hook")[0])
        monkeypatch.setenv("no_proxy", "127.0.0.1" if exempt else "")
        async with sinks(database, webhooks={"a": hook(receiver)}):
            await caught_up(connection, "webhooks.a")
    assert (proxy.seqs, receiver.seqs) == (([], [1]) if exempt else ([1], []))


@pytest.mark.parametrize(
    "form", ["%a, %d %b %Y %H:%M:%S GMT", "%a, %d %b %Y %H:%M:%S -0000", "%a %b %d %H:%M:%S %Y"]
)
async def test_a_retry_after_date_is_utc_in_tokyo_too(database, connection, monkeypatch, form):
    await add_events(connection, 1)
    [event] = await read_events(connection, 0)
    date = time.strftime(form, time.gmtime(time.time() + 600))
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "JST-9")
            time.tzset()
            async with (
                Receiver(web.Response(status=503, headers={"Retry-After": date})) as receiver,
                webhook.webhook(WebhookSettings(**hook(receiver))) as send,
            ):
                with pytest.raises(consumer.DeliveryFailed) as failure:
                    await send(event)
    finally:
        time.tzset()
    assert failure.value.wait_s == pytest.approx(600, abs=30)


async def test_retry_after_is_obeyed(database, connection):
    await add_events(connection, 1)
    started = time.monotonic()
    async with (
        Receiver(web.Response(status=429, headers={"Retry-After": "1"})) as receiver,
        sinks(database, webhooks={"a": hook(receiver)}),
    ):
        await caught_up(connection, "webhooks.a")
    assert time.monotonic() - started >= 1
    assert retry_after_s(formatdate(time.time() + 900)) == pytest.approx(900, abs=60)
    assert retry_after_s("soon") == 0


async def test_dead_receivers_delay_no_other(database, connection):
    await add_events(connection, 30)
    async with Receiver() as hung, Receiver(web.Response(status=410)) as gone, Receiver() as live:
        hung.open.clear()
        hooks = {"hung": hook(hung), "gone": hook(gone), "live": hook(live)}
        async with sinks(database, webhooks=hooks):
            await until(lambda: hung.tries and gone.tries)
            await add_events(connection, 30)
            await caught_up(connection, "webhooks.live")
            assert (hung.events, gone.tries) == ([], [1])
            hung.open.set()


async def test_a_receiver_that_never_answers_is_tried_again(database, connection, monkeypatch):
    monkeypatch.setattr(webhook, "SEND_TIMEOUT_S", 0.1)
    await add_events(connection, 2)
    async with Receiver() as receiver:
        receiver.open.clear()
        async with sinks(database, webhooks={"a": hook(receiver)}):
            await until(lambda: len(receiver.tries) >= 2)
    assert set(receiver.tries) == {1}


async def test_of_two_daemons_one_delivers_and_the_other_takes_over(database, connection):
    await add_events(connection, 20)
    async with Receiver() as receiver, asyncio.TaskGroup() as group:
        settings = SinkSettings(webhooks={"a": hook(receiver)})
        first = group.create_task(configured_consumers(settings, database)[0].run())
        await until(lambda: receiver.tries)
        async with sinks(database, webhooks={"a": hook(receiver)}):
            await add_events(connection, 100)
            await until(lambda: len(receiver.tries) > 100)
            first.cancel()
            await add_events(connection, 20)
            await caught_up(connection, "webhooks.a")
            await cut_other_connections(connection)
            await add_events(connection, 10)
            await caught_up(connection, "webhooks.a")
    assert receiver.tries == list(range(1, 151))


async def test_a_sink_can_start_at_the_end_and_take_some_types(database, connection):
    await add(connection, telegram("VXSE53", "20240101161010"))
    async with Receiver() as receiver:
        wanted = hook(receiver, start="end", types=["earthquake.created", "catalog.imported"])
        async with sinks(database, webhooks={"a": wanted}):
            await caught_up(connection, "webhooks.a")
        await add_events(connection, 2)
        rows = [(f"2020-01-01T00:00:{second:02}Z", 35, 139, 10, 2) for second in range(50)]
        await add_bulletin(connection, table(*rows))
        async with sinks(database, webhooks={"a": wanted}):
            await caught_up(connection, "webhooks.a")
    assert [(event["seq"], event["type"]) for event in receiver.events] == [(5, "catalog.imported")]


async def test_either_secret_verifies_while_one_replaces_the_other(database, connection):
    newer = "whsec_" + base64.b64encode(b"the next synthetic secret").decode()
    await add_events(connection, 1)
    async with Receiver() as old, Receiver(secret=newer) as new:
        both = f"{newer} {SECRET}"
        hooks = {"old": hook(old, secret=both), "new": hook(new, secret=both)}
        async with sinks(database, webhooks=hooks):
            await caught_up(connection, "webhooks.old", "webhooks.new")
    assert old.seqs == new.seqs == [1]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("WEBHOOKS__A__SECRET", "whsec_hidden", "webhooks.a.secret: must be 24 to 64 bytes"),
        ("WEBHOOKS__A__SECRET", "hidden!" * 6, "webhooks.a.secret: must be 24 to 64 bytes"),
        ("WEBHOOKS__A__URL", "ftp://127.0.0.1/hidden", "webhooks.a.url: must look like"),
        ("WEBHOOKS__A__URL", "http://user:hidden/x@127.0.0.1", "webhooks.a.url: must look like"),
        ("WEBHOOKS__A__TYPES", '["earthquake.new"]', "not one of .*forecast.issued"),
        ("NATS__URL", "user:hidden@127.0.0.1", "nats.url: must look like"),
        ("NATS__STREAM", "a.b", "nats.stream"),
    ],
)
def test_a_bad_setting_is_named_but_no_secret_is_shown(monkeypatch, name, value, message):
    monkeypatch.setenv(f"JMAFEED_{name}", value)
    with pytest.raises(BadSettings, match=message) as refusal:
        load_settings()
    assert "hidden" not in str(refusal.value)
