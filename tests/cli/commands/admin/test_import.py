"""`jmafeed import` as a user meets it. Every file written here is synthetic."""

import asyncio
import os
import pty
import tarfile
import zipfile
from contextlib import suppress

from tests.bulletin.reading import jst, record
from tests.support.invoking import invoke
from tests.support.telegram_edits import edited

TABLE = "time,lat,lon,depth,mag\n2024-03-05 01:02:03,35.5,139.75,12,3.1\n"
RECORDS = record() + record(jst(2020, 1, 3), c25="6x12") + record(jst(2020, 1, 4))


async def times(connection):
    rows = await connection.fetch("SELECT time FROM jmafeed.earthquakes ORDER BY time")
    return [row["time"] for row in rows]


async def test_folders_and_archives_are_counted_and_a_second_import_changes_nothing(
    jmafeed, connection, tmp_path
):
    folder = tmp_path / "in"
    folder.mkdir()
    (folder / "report.csv").write_bytes(edited("VXSE53"))
    (folder / "copy.xml").write_bytes(edited("VXSE53").decode().encode("utf-16"))
    (folder / "other.xml").write_bytes(edited("VXSE52", {"震源に関する情報": "噴火速報"}))
    (folder / "cut.xml").write_bytes(edited("VXSE53")[:500])
    (folder / "notes").write_text("To do\n")
    with zipfile.ZipFile(folder / "h2020.zip", "w") as archive:
        archive.writestr("h2020", record())
    with tarfile.open(tmp_path / "in.tgz", "w:gz") as archive:
        archive.add(folder, "in")

    code, out, err = await jmafeed("import", folder)
    assert (code, out) == (1, "2 new, 1 repeated, 1 ignored, 2 rejected\n")
    cut, bulletin, coverage, notes = err.splitlines()
    assert cut.startswith(f"{folder}/cut.xml: cut off")
    assert bulletin.startswith(f"{folder}/h2020.zip/h2020: jma-final, 1 final origin from 2020-")
    assert coverage == "  covers no day"
    assert notes.startswith(f"{folder}/notes: not XML")
    assert "nor is it a catalog" in notes
    events = await connection.fetchval("SELECT max(seq) FROM jmafeed.events")

    code, out, _ = await invoke(jmafeed, "import", tmp_path / "in.tgz")
    assert (code, out) == (1, "0 new, 4 repeated, 0 ignored, 2 rejected\n")
    assert await connection.fetchval("SELECT max(seq) FROM jmafeed.events") == events
    assert len(await times(connection)) == 2


async def test_bad_line_keeps_its_whole_file_out_unless_skipped(jmafeed, connection, tmp_path):
    file = tmp_path / "h2020"
    file.write_text(RECORDS)
    cause = f"{file} line 2: latitude minutes '6x12' is not a number (columns 25-28)\n"

    code, _, err = await jmafeed("import", file)
    assert code == 1
    assert err == cause + "Correct the file, or give --skip-bad-lines to read the rest.\n"
    assert await times(connection) == []

    code, _, err = await jmafeed("import", file, "--skip-bad-lines")
    assert code == 0
    assert err.startswith(cause)
    assert len(await times(connection)) == 2


async def test_assumed_zone_is_told_and_the_flag_puts_it_right(jmafeed, connection, tmp_path):
    file = tmp_path / "catalog.csv"
    file.write_text(TABLE)
    _, _, err = await invoke(jmafeed, "import", file)
    assert err.startswith(f"{file}: its times are taken as UTC")
    assert await times(connection) == [jst(2024, 3, 5, 10, 2, 3)]

    _, _, err = await invoke(jmafeed, "import", file, "--time-zone", "JST")
    assert "superseded, as it lacks them: 1" in err
    assert await times(connection) == [jst(2024, 3, 5, 1, 2, 3)]


async def test_pipe_is_read(jmafeed, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    process = await jmafeed.start("import", pipe)
    await asyncio.to_thread(pipe.write_text, TABLE)
    out, _ = await process.communicate()
    assert out == b"1 new, 0 repeated, 0 ignored, 0 rejected\n"


async def test_folder_with_no_file_is_a_failure(jmafeed, tmp_path):
    (folder := tmp_path / "empty").mkdir()
    assert await jmafeed("import", folder) == (
        1,
        "",
        f"jmafeed: there is no file to import in {folder}\n",
    )


async def test_terminal_shows_a_bar_and_no_control_code_from_a_files_name(jmafeed, tmp_path):
    file = tmp_path / "[red]\x1b[2J.csv"
    file.write_text(TABLE)
    screen, terminal = pty.openpty()
    process = await jmafeed.start("import", file, stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # how a terminal says that its program has ended
        while more := await asyncio.to_thread(os.read, screen, 1 << 16):
            shown += more
    os.close(screen)
    out, _ = await process.communicate()
    assert out.startswith(b"1 new")
    assert b"%" in shown
    assert rb"ing [red]\x1b[2J.csv" in shown
    assert b"\x1b[2J" not in shown


async def test_joined_downloads_and_foreign_formats_get_advice(jmafeed, tmp_path):
    (folder := tmp_path / "mine").mkdir()
    rows = [f"2024-01-0{day}T00:00:01Z,35,139,10,3\n" for day in (1, 2, 3, 2, 3, 4)]
    (folder / "joined.csv").write_text("time,lat,lon,depth,mag\n" + "".join(rows))
    (folder / "a.xml").write_text('<?xml version="1.0"?>\n<q:quakeml xmlns:q="urn:synthetic"/>')
    (folder / "b.json").write_text('{"type": "FeatureCollection", "features": []}')
    done = await jmafeed("import", folder)
    assert "joined.csv line 5 repeats line 3; repeats in all: 2." in done.err
    assert "a.xml: this QuakeML has no eventParameters" in done.err
    assert "b.json: JSON is not imported" in done.err
