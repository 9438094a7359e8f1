import asyncio
import gzip
import socket

import pytest
from pydantic import ValidationError

from jmafeed.sources.jmbsc import connection, line
from jmafeed.sources.jmbsc.frame import FrameReader
from jmafeed.sources.settings import JmbscSettings
from tests.sources.receiver import metric, telegram
from tests.support.cluster import free_port
from tests.support.jmbsc import HEALTH_CHECK, Sender, acknowledgement, frame, message
from tests.support.waiting import until


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def listening(running, port):
    return lambda **more: running(jmbsc={"listen": [f"127.0.0.1:{port}"], **more})


@pytest.fixture
async def connect(port):
    senders = []

    async def connect():
        senders.append(await Sender.connect(port))
        return senders[-1]

    yield connect
    for sender in senders:
        sender.close()


def disconnects(port, cause):
    return metric("jmbsc_disconnects_total", line=f"127.0.0.1:{port}", cause=cause)


@pytest.mark.parametrize("size", [1, 7, 10, 1000])
def test_frames_are_read_however_the_stream_is_cut(size):
    sent = [HEALTH_CHECK, frame(message(telegram(1))), frame(b"", b"JL"), HEALTH_CHECK]
    stream, reader = b"".join(sent), FrameReader()
    chunks = [stream[at : at + size] for at in range(0, len(stream), size)]
    assert [each.encode() for chunk in chunks for each in reader.feed(chunk)] == sent


async def test_plain_gzip_and_zip_arrive_on_several_connections(listening, connect, receiver):
    forms = ("plain", "gzip", "zip")
    async with listening() as source:
        senders = [await connect() for _ in forms]
        for form, sender in zip(forms, senders, strict=True):
            await sender.check_health()
            await sender.send(telegram(form), form)
        assert source.health()[0].ok and metric("source_up", source="jmbsc") == 1
    assert receiver.raws == [telegram(form) for form in forms]
    assert receiver.arrivals[0].reference == "127.0.0.1 VXSE53 RJTD 010710"


async def test_a_checkpoint_is_acknowledged_only_once_all_before_it_is_safe(
    listening, connect, receiver
):
    checkpoint = frame(message(telegram(2)))
    receiver.open.clear()
    async with listening():
        sender, other = await connect(), await connect()
        sender.writer.write(frame(message(telegram(1)), b"BI") + checkpoint)
        reply = asyncio.create_task(sender.expect(acknowledgement(checkpoint)))
        await until(lambda: receiver.waiting)
        await other.check_health()
        assert not reply.done()
        receiver.open.set()
        await reply
        assert receiver.raws == [telegram(1), telegram(2)]


async def test_other_products_are_passed_over_and_a_damaged_body_is_kept(
    listening, connect, receiver
):
    damaged, bomb = message(telegram(1))[:-5], message(bytes(9 * 2**20))
    sent = [
        frame(message(b"BUFR", None)),
        frame(message(b"\nVXSE01 RJTD 010710\n\x02\ntext\n\x03", None, heading=b""), b"aN"),
        frame(bytes(40), b"fX"),
        frame(message(gzip.compress(telegram("no flag")), None)),
        frame(damaged),
        frame(bomb),
    ]
    async with listening():
        sender = await connect()
        for each in sent:
            await sender.ask(each, acknowledgement(each))
    assert receiver.raws == [telegram("no flag"), damaged, bomb]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (b"GET / HTTP/1.1\r\n", "eight digits"),
        (b"-0000001BI", "eight digits"),
        (b"00720001BI", "720,001 bytes is over the limit"),
        (b"00000003bNabc", "unknown type"),
        (b"00000003bIabc", "too short"),
    ],
)
async def test_a_bad_frame_closes_its_own_connection_with_the_cause(
    listening, connect, receiver, port, bad, cause, caplog
):
    async with listening() as source:
        good, faulty = await connect(), await connect()
        faulty.writer.write(frame(message(telegram(1)), b"BI") + bad)
        assert await faulty.is_closed()
        await good.send(telegram(2))
        assert cause in source.health()[0].detail and cause in caplog.text
    assert receiver.raws == [telegram(1), telegram(2)]
    assert disconnects(port, "bad_frame") == 1


@pytest.mark.parametrize(("peers", "admitted"), [(["127.0.0.2"], False), (["127.0.0.0/8"], True)])
async def test_only_named_peers_may_connect(listening, connect, peers, admitted):
    async with listening(peers=peers) as source:
        sender = await connect()
        if admitted:
            await sender.check_health()
        else:
            assert await sender.is_closed()
        assert ("not in jmbsc.peers" not in source.health()[0].detail) == admitted


async def test_idle_connections_give_way_and_a_working_one_stays(listening, connect, port):
    async with listening():
        working = await connect()
        await working.check_health()
        idle = [await connect() for _ in range(line.MAX_CONNECTIONS + 4)]
        assert all([await sender.is_closed() for sender in idle[:5]])
        await working.check_health()
        await idle[-1].check_health()
        assert disconnects(port, "replaced") == 5


@pytest.mark.parametrize(("sent", "cause"), [(b"", "nothing came"), (b"0000", "unfinished")])
async def test_a_silent_sender_is_closed(listening, connect, monkeypatch, sent, cause):
    monkeypatch.setattr(connection, "FRAME_DEADLINE_S", 0.05)
    async with listening(silence_s=None if sent else 0.05) as source:
        (sender := await connect()).writer.write(sent)
        assert await sender.is_closed()
        assert cause in source.health()[0].detail and not source.health()[0].ok


@pytest.mark.parametrize("sender_leaves", [False, True])
async def test_frames_that_have_arrived_survive_a_stop_and_a_sender_that_leaves(
    listening, connect, receiver, sender_leaves
):
    raws = [telegram(number) for number in range(20)]
    receiver.open.clear()
    async with listening():
        sender = await connect()
        sender.writer.write(frame(message(raws[0])))
        await until(lambda: receiver.waiting)
        sender.writer.write(b"".join(frame(message(raw)) for raw in raws[1:]))
        if sender_leaves:
            sender.close()
        asyncio.get_running_loop().call_later(0.05, receiver.open.set)
    assert receiver.raws == raws


async def test_a_connecting_line_waits_for_its_sender_and_comes_back(running, receiver, port):
    senders = asyncio.Queue()
    async with running(jmbsc={"connect": [f"127.0.0.1:{port}"]}) as source:
        await until(lambda: "refused" in source.health()[0].detail)
        async with await asyncio.start_server(
            lambda *streams: senders.put_nowait(Sender(*streams)), "127.0.0.1", port
        ):
            for number in (1, 2):
                sender = await senders.get()
                await sender.send(telegram(number))
                assert metric("jmbsc_line_up", line=f"127.0.0.1:{port}") == 1
                sender.close()
    assert receiver.raws == [telegram(1), telegram(2)]


async def test_a_port_that_is_taken_is_told_and_tried_again(listening, connect, port):
    taken = socket.create_server(("127.0.0.1", port))
    async with listening() as source:
        with taken:
            await until(lambda: "already in use" in source.health()[0].detail)
        await (await connect()).check_health()


@pytest.mark.parametrize(
    "section",
    [
        {"listen": ["5000"]},
        {"listen": ["127.0.0.1:0"]},
        {"connect": ["tcp://sender.invalid:5000"]},
        {"connect": ["sender..invalid:5000"]},
        {"connect": ["[::1]:5000"] * 2},
        {"peers": ["sender.invalid"]},
    ],
)
def test_a_mistaken_address_is_refused(section):
    with pytest.raises(ValidationError):
        JmbscSettings(**section)
