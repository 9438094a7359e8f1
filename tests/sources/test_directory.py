import gzip
import json
import os

import pytest

from tests.sources.receiver import metric, telegram
from tests.support.jmbsc import message
from tests.support.waiting import until


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def waiting():
    return metric("source_retry_backlog", source="directory")


async def test_each_file_is_delivered_once_and_again_only_when_it_changes(
    folder, receiver, running, tmp_path
):
    (folder / "2024").mkdir()
    (folder / "2024/a").write_bytes(telegram(1))
    (odd := folder / os.fsdecode("震度.xml".encode("cp932"))).write_bytes(telegram(2))
    async with running(directory={"path": folder}):
        await receiver.has(telegram(1), telegram(2))
    (folder / "2024/a").unlink()
    (folder / "b.xml").write_bytes(telegram(3))
    async with running(directory={"path": folder}):
        await receiver.has(telegram(3))
        odd.write_bytes(telegram(44))
        await receiver.has(telegram(44))
    assert len(receiver.raws) == 4
    assert receiver.arrivals[-1].reference.encode().endswith(b".xml")
    assert len(json.loads((tmp_path / "state/directory.json").read_text())["done"]) == 2


@pytest.mark.parametrize(
    "raw", [telegram(1), gzip.compress(telegram(1)), telegram(1).decode().encode("utf-16")]
)
async def test_a_half_written_file_is_waited_for(folder, receiver, running, raw):
    async with running(directory={"path": folder}):
        with (folder / "a.xml").open("wb", buffering=0) as file:
            file.write(raw[:-8])
            await until(lambda: waiting() == 1)
            file.write(raw[-8:])
        await until(lambda: receiver.arrivals and waiting() == 0)
    assert receiver.raws == [raw]


async def test_a_file_that_stays_broken_is_delivered_in_the_end(folder, receiver, running):
    (folder / "a.xml").write_bytes(telegram(1)[:50])
    (folder / "b.xml").write_bytes(telegram(2))
    async with running(directory={"path": folder, "settle_s": 0.3}):
        await receiver.has(telegram(1)[:50])
    assert receiver.raws == [telegram(2), telegram(1)[:50]]


async def test_temporary_files_links_and_pipes_are_left_alone(folder, receiver, running, tmp_path):
    for path in (folder / ".a.xml.x1", folder / "a.xml.tmp", tmp_path / "outside.xml"):
        path.write_bytes(telegram(1))
    (folder / "link.xml").symlink_to(tmp_path / "outside.xml")
    os.mkfifo(folder / "pipe.xml")
    async with running(directory={"path": folder}) as source:
        await until(lambda: source.health()[0].ok)
        assert not receiver.raws
        (folder / "a.xml.tmp").rename(folder / "a.xml")
        await receiver.has(telegram(1))


async def test_a_folder_that_is_away_is_told_and_not_read_again_on_return(
    folder, receiver, running, tmp_path
):
    (folder / "a.xml").write_bytes(telegram(1))
    async with running(directory={"path": folder}) as source:
        await receiver.has(telegram(1))
        folder.rename(tmp_path / "away")
        await until(lambda: "No such file" in source.health()[0].detail)
        assert metric("source_up", source="directory") == 0
        (tmp_path / "away").rename(folder)
        await until(lambda: source.health()[0].ok)
    assert receiver.raws == [telegram(1)]


async def test_a_half_written_file_that_begins_with_a_bch_is_waited_for(folder, receiver, running):
    raw = message(telegram(1), "zip")
    async with running(directory={"path": folder}):
        (folder / "a").write_bytes(raw[:-8])
        await until(lambda: waiting() == 1)
        (folder / "a").write_bytes(raw)
        await receiver.has(raw)
    assert receiver.raws == [raw]


async def test_a_backlog_is_shown_as_one_and_a_new_file_goes_ahead_of_it(folder, receiver, running):
    old = [telegram(number) for number in range(300)]
    for number, raw in enumerate(old):
        (folder / f"{number:03}.xml").write_bytes(raw)
    receiver.open.clear()
    async with running(directory={"path": folder}) as source:
        await until(lambda: receiver.waiting)
        (health,) = source.health()
        assert health.ok and health.backlog == waiting() == 300
        assert "a backlog of 300 files" in health.missing
        assert metric("source_catching_up", source="directory") == 1
        (folder / "new.xml").write_bytes(telegram("new"))
        receiver.delay_s = 0.02
        receiver.open.set()
        await receiver.has(telegram("new"))
        receiver.delay_s = 0
        await until(lambda: not source.health()[0].missing)
    assert receiver.raws.index(telegram("new")) < 100
    assert [raw for raw in receiver.raws if raw != telegram("new")] == old
