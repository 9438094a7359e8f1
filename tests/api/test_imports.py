"""Importing and withdrawing synthetic files by their paths."""

import gzip
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from jmafeed.api.admin.imports import import_paths
from jmafeed.api.data import CatalogData
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.errors import JmafeedError
from jmafeed.synthetic import telegram
from tests.support.catalog import earthquakes, table


@pytest.fixture
def imported(database_url, tmp_path, monkeypatch):
    """Import paths under the working directory, and return each file's outcome."""
    monkeypatch.chdir(tmp_path)
    data = CatalogData(SimpleNamespace(database_location=(database_url, tmp_path)))

    def run(*paths):
        outcomes = []
        paths = [*map(Path, paths)]
        import_paths(data, paths, ReadOptions(), lambda _, result: outcomes.append(result.outcome))
        return outcomes

    return run


def save(path, magnitude, day=1):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(table((f"2030-01-0{day}T03:00:05.5Z", 35, 139, 10, magnitude)))


async def magnitudes(connection):
    return [row["magnitude"] for row in await earthquakes(connection)]


async def test_a_then_b_then_a_leaves_a_in_force(imported, connection):
    save("in/a.csv", 1.1)
    save("in/b.csv", 1.2)
    assert imported("in") == ["accepted"] * 2
    assert imported("in") == ["repeated"] * 2
    assert await magnitudes(connection) == [1.2]
    assert imported("in/a.csv", "in/a.csv") == ["accepted", "repeated"]
    assert await magnitudes(connection) == [1.1]
    Path("b16.csv").write_text(Path("in/b.csv").read_text(), encoding="utf-16")
    assert imported("b16.csv") == ["accepted"]
    assert await magnitudes(connection) == [1.2]


async def test_withdraw_takes_the_path_that_import_took(imported, connection, tmp_path):
    for day, path in enumerate(("a/x.csv", "b/x.csv", "c/1.csv", "c/2.csv", "d/3", "e/4"), 1):
        save(path, day, day)
    shutil.make_archive("d", "zip", "d")
    imported("a/x.csv", tmp_path / "b/x.csv", "c", "d.zip", "e")
    save("never/x.csv", 1, day=9)
    for given, cause in (("x.csv", "bulletins 1, 2"), ("never/x.csv", "no bulletin in force")):
        with pytest.raises(JmafeedError, match=cause):
            await withdraw_bulletin(connection, given)
    save("a/x.csv", 7)  # changed since
    Path("d.zip").unlink()
    Path("e").rename("moved")
    for given, left in (
        (tmp_path / "a/x.csv", [2, 3, 4, 5, 6]),
        ("./b/x.csv", [3, 4, 5, 6]),
        ("c/", [5, 6]),
        ("d.zip", [6]),
        ("moved", []),
    ):
        await withdraw_bulletin(connection, str(given))
        assert await magnitudes(connection) == left


async def test_a_stray_file_is_reported_and_only_a_damaged_telegram_is_kept(imported, connection):
    whole = telegram("VXSE53", "20300101120010")
    stray = {"README": b"Dear colleague", "pom.xml": b"<project/>", "a.png": b"\x89PNG\0\1"}
    damaged = {
        "cut": whole[:400],
        "cut16": whole.decode().encode("utf-16")[:800],
        "cut.gz": gzip.compress(whole)[:-30],
        "missing.xml": b"<html>Not found</html>",
        "20300101_VXSE53_0": b"\0" * 99,
    }
    Path("in").mkdir()
    for name, content in (stray | damaged).items():
        Path("in", name).write_bytes(content)
    assert imported("in") == ["rejected"] * 8
    kept = await connection.fetch("SELECT reference FROM jmafeed.telegrams")
    assert {Path(row["reference"]).name for row in kept} == damaged.keys()
