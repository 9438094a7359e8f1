import os
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from jmafeed.domain.vocabulary import JST
from jmafeed.ingest.spool import Spool
from jmafeed.sources.source import Arrival

ARRIVAL = Arrival(
    b"\n<any>\r\n\0\xff</bytes>\n", "directory", datetime(2031, 1, 1, 9, 0, 0, 7, JST), "a\n\udc80"
)


@pytest.fixture
def spool(tmp_path):
    return Spool(tmp_path / "spool")


def contents(spool):
    return [spool.read(path) for path in spool.waiting()]


def test_arrivals_come_back_whole_and_oldest_first_after_a_restart(spool):
    later = Arrival(b"", "atom", ARRIVAL.received_at.astimezone(UTC) + timedelta(seconds=1))
    for arrival in (later, ARRIVAL, ARRIVAL):
        spool.put(arrival)
    assert contents(Spool(spool.folder)) == [ARRIVAL, ARRIVAL, later]


def test_the_file_and_the_way_to_it_are_synced(spool, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    spool.put(ARRIVAL)
    paths = [spool.folder.parent, *spool.waiting(), spool.folder]
    assert synced == [path.stat().st_ino for path in paths]


@pytest.mark.parametrize(("length", "kept"), [(None, [ARRIVAL]), (-1, []), (10, []), (0, [])])
def test_a_file_that_a_crash_interrupted_is_kept_only_if_whole(spool, length, kept):
    spool.put(ARRIVAL)
    [path] = spool.waiting()
    path.rename(path.with_suffix(".part")).write_bytes(
        path.with_suffix(".part").read_bytes()[:length]
    )
    assert contents(Spool(spool.folder)) == kept
    assert len(list(spool.folder.iterdir())) == len(kept)


@pytest.mark.parametrize(
    "damaged", [b"", b"[]\nx", b"\xff\n", b'{"source": 1}\nx', b"[" * 10**5], ids=len
)
def test_a_damaged_file_is_handed_on_as_it_is(spool, damaged):
    spool.put(replace(ARRIVAL, reference=None))
    spool.waiting()[0].write_bytes(damaged)
    assert [(each.raw, each.source) for each in contents(spool)] == [(damaged, "spool")]
