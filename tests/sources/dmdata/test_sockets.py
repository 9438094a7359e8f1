import asyncio
import base64
import json
import logging
from contextlib import suppress

import pytest
from aiohttp import web
from prometheus_client import generate_latest

from jmafeed.sources.dmdata import inbox
from tests.sources.receiver import metric, telegram
from tests.support import needs
from tests.support.dmdata import KEY, LISTED, data_frame, error
from tests.support.feed import serve_feed
from tests.support.waiting import until


def details(source):
    return " | ".join(health.detail for health in source.health())


def label(dmdata, number):
    return f"{dmdata.origin.removeprefix('http://')}#{number}"


async def settled(dmdata):
    """Return once every frame sent so far has been read."""
    ping_id = f"ping {len(dmdata.pongs)}"
    await dmdata.send({"type": "ping", "pingId": ping_id})
    await until(lambda: dmdata.pongs.count(ping_id) == len(dmdata.live))


async def test_real_telegrams_come_through_two_sockets_once_and_in_order(dmdata, receiver, running):
    real = [path.read_bytes() for path in sorted(needs.shared("telegrams/real").iterdir())]
    async with running(dmdata=dmdata.settings) as source:
        await dmdata.connected()
        assert {socket.endpoint for socket in dmdata.live} == {"tokyo", "osaka"}
        for raw in real:
            assert await dmdata.publish(raw) == 2
        await settled(dmdata)
        await until(lambda: all(health.ok for health in source.health()))
        assert metric("dmdata_socket_up", endpoint=label(dmdata, 2)) == 1
        assert metric("source_up", source="dmdata") == 1
    assert receiver.raws == real
    assert dmdata.requests["telegram"] == 0
    await until(lambda: {socket.status for socket in dmdata.sockets.values()} == {"closed"})


async def test_an_undecodable_frame_is_delivered_as_it_is_and_other_products_are_not(
    dmdata, receiver, running
):
    bad = [json.dumps(data_frame(telegram(1)) | {"body": "AAAA"}), '{"type": "data"}', "{"]
    async with running(dmdata=dmdata.settings | {"endpoints": []}):
        await dmdata.connected(1)
        for message in [*bad, {"type": "news"}, data_frame(b"BUFR", format="binary")]:
            await dmdata.send(message)
        await dmdata.send({"type": "error", "code": 4641, "close": False})
        await dmdata.publish(telegram(2))
        await receiver.has(telegram(2))
    assert receiver.raws == [*map(str.encode, bad), telegram(2)]
    assert dmdata.requests["start"] == 1


async def test_pings_are_answered_while_delivery_waits_and_a_stop_delivers_all_that_arrived(
    dmdata, receiver, running
):
    sent = [telegram(number) for number in range(200)]
    receiver.open.clear()
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        for raw in sent[:100]:
            await dmdata.publish(raw, "eew.realtime")
        await settled(dmdata)
        assert metric("dmdata_queued_frames") >= 100
        for raw in sent[100:]:  # these are still in the sockets' buffers at the stop
            await dmdata.publish(raw, "eew.realtime")
        asyncio.get_running_loop().call_later(0.3, receiver.open.set)
    assert receiver.raws == sent


async def test_a_full_queue_loses_nothing_while_it_moves(dmdata, receiver, running, monkeypatch):
    monkeypatch.setattr(inbox, "MAX_FRAMES", 3)
    sent = [telegram(number) for number in range(100)]
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        for raw in sent:
            await dmdata.publish(raw, "eew.realtime")
        await receiver.has(*sent)


async def test_a_stuck_queue_still_answers_pings_and_leaves_the_rest_to_back_fill(
    dmdata, receiver, running, monkeypatch
):
    monkeypatch.setattr(inbox, "MAX_FRAMES", 3)
    monkeypatch.setattr(inbox, "STUCK_AFTER_S", 0.05)
    sent = [telegram(number) for number in range(10)]
    dropped = metric("dmdata_dropped_frames_total")
    receiver.open.clear()
    async with running(dmdata=dmdata.settings | {"endpoints": []}):
        await dmdata.connected(1)
        for raw in sent:
            await dmdata.publish(raw)
        await settled(dmdata)
        assert metric("dmdata_dropped_frames_total") == dropped + 7
        receiver.open.set()
        await receiver.has(*sent)


async def test_a_silent_socket_is_replaced_and_a_quiet_one_is_not(dmdata, running):
    async with running(dmdata=dmdata.settings | {"silence_s": 0.5}):
        await dmdata.connected()
        silent, quiet = dmdata.live
        dmdata.silence([silent])
        await dmdata.connected()
        assert quiet in dmdata.live
    number = 1 if silent.endpoint == "tokyo" else 2
    assert metric("dmdata_disconnects_total", endpoint=label(dmdata, number), cause="silent") == 1


async def test_control_frames_do_not_hide_a_silent_socket(dmdata, running):
    async with running(dmdata=dmdata.settings | {"silence_s": 0.2, "endpoints": []}):
        await dmdata.connected(1)
        websocket = dmdata.live[0].websocket
        dmdata.silence()

        async def replaced():
            with suppress(ConnectionError):
                await websocket.ping()
            return dmdata.live

        await until(replaced, timeout_s=20)


@pytest.mark.parametrize("code", [4404, 4409, 4503, "4640", 4807, 4891, "server.end"])
async def test_a_passing_error_gets_a_new_ticket(dmdata, receiver, running, code):
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        await dmdata.end(code)
        await dmdata.connected()
        await dmdata.publish(telegram(1), "eew.realtime")
        await receiver.has(telegram(1))
    cause = "lost" if code == "server.end" else str(code)
    assert metric("dmdata_disconnects_total", endpoint=label(dmdata, 1), cause=cause) == 1


@pytest.mark.parametrize("code", [4400, 4641, 4808])
async def test_a_lasting_error_is_told_and_not_answered_at_once(dmdata, running, monkeypatch, code):
    monkeypatch.setattr("jmafeed.sources.dmdata.socket.LASTING_PAUSE_S", 600)
    async with running(dmdata=dmdata.settings) as source:
        await dmdata.connected()
        lasting, passing = dmdata.live
        await dmdata.end(code, [lasting])
        for _ in range(2):
            await dmdata.end(4503)
            await dmdata.connected(1)
        assert [socket.endpoint for socket in dmdata.live] == [passing.endpoint]
        assert str(code) in details(source)


@pytest.mark.parametrize("may_list", [True, False])
async def test_on_409_only_our_own_stale_socket_is_closed(dmdata, running, may_list):
    dmdata.slots = 3
    foreign = dmdata.add_foreign_socket()
    if not may_list:
        dmdata.faults["sockets"].extend(error(403, "Insufficient scope.") for _ in range(9))
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        stale, healthy = dmdata.live
        dmdata.cut([stale])
        await dmdata.connected()
        assert dmdata.deleted == [stale.id]
        assert healthy in dmdata.live
        left_behind = dmdata.live
        dmdata.silence()
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
    assert set(dmdata.deleted) == {stale.id, *(socket.id for socket in left_behind)}
    assert foreign.status == "open"


async def test_a_replaced_socket_is_closed_even_when_slots_are_free(dmdata, running):
    async with running(dmdata=dmdata.settings):
        await dmdata.connected()
        stale = dmdata.live[0]
        dmdata.cut([stale])
        await until(lambda: dmdata.deleted)
        assert (dmdata.deleted, len(dmdata.live)) == ([stale.id], 2)


async def test_one_slot_gets_everything_and_moves_when_its_endpoint_dies(dmdata, receiver, running):
    dmdata.slots = 1
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: "standing by" in details(source) and dmdata.live)
        (first,) = dmdata.live
        assert len(first.classifications) == 4 and first.id not in dmdata.deleted
        dmdata.dead_endpoints.add(first.endpoint)
        dmdata.cut()
        await asyncio.wait_for(dmdata.connected(1), 4)
        await dmdata.publish(telegram(1), "eew.realtime")
        await receiver.has(telegram(1))


@pytest.mark.parametrize("refusal", [402, 403, None])
@pytest.mark.parametrize(
    "contracts",
    [{LISTED, "eew.forecast", "eew.warning"}, {LISTED, "eew.realtime"}, {"eew.warning"}],
)
async def test_an_account_gets_all_that_it_is_entitled_to(dmdata, running, contracts, refusal):
    dmdata.contracts, dmdata.refusal, dmdata.names_refused = contracts, refusal, False
    async with running(dmdata=dmdata.settings) as source:
        await dmdata.connected()
        assert [set(socket.classifications) for socket in dmdata.live] == [contracts] * 2
        await until(lambda: "no contract or permission for" in details(source))
        realtime = metric("dmdata_subscribed", classification="eew.realtime")
        assert realtime == ("eew.realtime" in contracts)
        assert metric("dmdata_account_problem", problem="contract") == 0


@pytest.mark.parametrize(
    ("status", "problem", "words"),
    [(401, "key", "API key"), (402, "contract", "no contract"), (403, "permission", "permission")],
)
async def test_a_refusal_is_explained_and_not_hammered(dmdata, running, status, problem, words):
    dmdata.outage = status
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: all(words in health.detail for health in source.health()[:2]))
        assert not any(health.ok for health in source.health()[:2])
        assert metric("dmdata_account_problem", problem=problem) == 1
        assert metric("source_up", source="dmdata") == 0
    assert dmdata.requests["start"] == (1 if status == 401 else 6)


async def test_the_key_and_tickets_are_never_shown_or_sent_elsewhere(
    dmdata, receiver, running, caplog, tmp_path, monkeypatch
):
    caplog.set_level(logging.DEBUG)
    async with serve_feed() as other:
        monkeypatch.setenv("http_proxy", other.origin)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        dmdata.faults["start"] += [
            error(500, f"bad key {KEY}"),
            web.Response(status=307, headers={"Location": f"{other.origin}/?key={KEY}"}),
            web.json_response({"ticket": [KEY]}),
        ]
        dmdata.faults["websocket"] += [
            web.Response(status=502),
            web.Response(status=302, headers={"Location": other.origin}),
        ]
        async with running(dmdata=dmdata.settings) as source:
            await dmdata.connected()
            for socket in dmdata.live:
                ticket = dmdata.tickets[socket.id - 1]
                await dmdata.send(f"garbled {ticket}", [socket])
                await dmdata.send({"type": "error", "code": ticket, "error": KEY}, [socket])
            await until(lambda: len(receiver.arrivals) == 2 and "lost" in details(source))
    state = (tmp_path / "state/dmdata.json").read_text()
    shown = f"{caplog.text} {generate_latest()} {receiver.arrivals} {source.health()} {state}"
    assert "HTTP 502" in shown
    for secret in (KEY, base64.b64encode(f"{KEY}:".encode()).decode(), *dmdata.tickets):
        assert secret not in shown
    assert not other.requests
