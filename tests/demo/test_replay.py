import asyncio
import re
import signal

import aiohttp

from jmafeed.synthetic import telegram
from tests.support.catalog import table
from tests.support.commands import Jmafeed
from tests.support.waiting import until


async def test_a_folder_is_replayed_past_its_broken_files_and_nothing_is_left(tmp_path):
    folder, scratch = tmp_path / "files", tmp_path / "scratch"
    folder.mkdir()
    scratch.mkdir()
    (folder / "1.csv").write_text(table(("2020-01-01T00:00Z", "north", 139, 10, 3)))
    (folder / "2.xml").write_bytes(b"<Report>")
    (folder / "3.csv").write_text(table(("2020-01-02T00:00Z", 35, 139, 10, 3.3)))
    (folder / "4.xml").write_bytes(telegram("VXSE53", "20240101161010", magnitude=4.4))
    log = tmp_path / "log"
    with log.open("wb") as stderr:
        jmafeed = Jmafeed(tmp_path / "unused")
        demo = await jmafeed.start("demo", folder, env={"TMPDIR": str(scratch)}, stderr=stderr)
    try:
        await until(lambda: "replay is over" in log.read_text() or demo.returncode is not None, 120)
        url = re.search(r"http://[\d.:]+", log.read_text())[0]

        async def magnitudes():
            async with aiohttp.request("GET", f"{url}/page/earthquakes") as response:
                found = [row["magnitude"] for row in (await response.json())["earthquakes"]]
            return len(found) > 1 and found

        assert await until(magnitudes) == [4.4, 3.3]
    finally:
        demo.send_signal(signal.SIGINT)
        code = await asyncio.wait_for(demo.wait(), 60)
    assert code == 0
    assert re.search(r"passed over: .*1\.csv", log.read_text())
    assert not list(scratch.iterdir())
    assert not jmafeed.data_dir.exists()
