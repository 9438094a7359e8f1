import csv
import io
import json

from tests.support.small_catalog import fill


async def test_export_takes_the_shared_filters_and_as_of(jmafeed, connection):
    between = await fill(connection)
    done = await jmafeed("export", "--format", "csv", "--minmagnitude", 5, "--as-of", between)
    assert [row["magnitude"] for row in csv.DictReader(io.StringIO(done.out))] == ["7.4", "5.0"]
    assert (done.code, done.err) == (0, "exported 2 earthquakes\n")


async def test_export_says_what_a_format_cannot_hold(jmafeed, connection):
    await fill(connection)
    done = await jmafeed("export", "--format", "zmap")
    assert len(done.out.splitlines()) == 7
    assert done.err == "exported 7 earthquakes; left out 1 with no location\n"


async def test_a_failed_export_leaves_the_older_file(jmafeed, connection, tmp_path):
    await fill(connection)
    (folder := tmp_path / "out").mkdir()
    command = ("export", "--format", "geojson", "--out", folder / "all.json")
    assert (await jmafeed(*command))[:2] == (0, "")
    failed = await jmafeed(*command, database_url=f"postgresql:///none?host={tmp_path}")
    assert failed.code == 1
    assert "cannot reach the database" in failed.err
    [file] = folder.iterdir()
    assert len(json.loads(file.read_text())["features"]) == 8


async def test_export_names_a_file_that_it_cannot_write(jmafeed, tmp_path):
    path = tmp_path / "missing" / "all.csv"
    done = await jmafeed("export", "--format", "csv", "--out", path)
    assert (done.code, done.err) == (
        1,
        f"jmafeed: cannot write {path}: No such file or directory\n",
    )
