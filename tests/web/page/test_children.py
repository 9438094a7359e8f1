import asyncio
import os
from pathlib import Path

import pytest
from aiohttp import web

from jmafeed.web.page import children
from jmafeed.web.page.children import MAX_JOBS, Children
from tests.support.waiting import until

# Notes its pid, waits for a file to appear, and prints its own niceness.
PROGRAM = """
import os, pathlib, sys, time
folder = pathlib.Path(sys.argv[1])
(folder / f"{os.getpid()}.pid").touch()
while not (folder / "go").exists():
    time.sleep(0.02)
print(os.nice(0))
"""


@pytest.fixture
def queue(tmp_path):
    (tmp_path / "waiting.py").write_text(PROGRAM)
    return Children({"PYTHONPATH": str(tmp_path)})


def started(folder: Path):
    return [int(path.stem) for path in folder.glob("*.pid")]


async def test_one_child_runs_niced_a_few_wait_and_more_are_turned_away(queue, tmp_path):
    jobs = [asyncio.create_task(queue.output_of("waiting", tmp_path)) for _ in range(MAX_JOBS)]
    await until(lambda: started(tmp_path), 120)
    with pytest.raises(web.HTTPServiceUnavailable):
        await queue.output_of("waiting", tmp_path)
    [first] = started(tmp_path)

    jobs[0].cancel()  # as when the reader leaves the page
    await until(lambda: len(started(tmp_path)) == 2, 120)
    with pytest.raises(ProcessLookupError):
        os.kill(first, 0)

    (tmp_path / "go").touch()
    for output in await asyncio.gather(*jobs[1:], queue.output_of("waiting", tmp_path)):
        with output:
            assert output.read() == b"10\n"


async def test_a_child_that_overruns_is_given_up(queue, tmp_path, monkeypatch):
    monkeypatch.setattr(children, "TIME_LIMIT_S", 0.2)
    with pytest.raises(web.HTTPGatewayTimeout):
        await queue.output_of("waiting", tmp_path)


async def test_a_refusal_reaches_the_reader_whole(jmafeed):
    drawing = Children(jmafeed.environment())
    with pytest.raises(web.HTTPUnprocessableEntity) as raised:
        await drawing.output_of("jmafeed.web.page.chart_process", "count", "png", "{}")
    assert raised.value.text.startswith("nothing to draw: the catalog is empty")


async def test_a_crash_goes_to_the_log_and_not_to_the_reader(queue, caplog):
    with pytest.raises(web.HTTPInternalServerError) as raised:
        await queue.output_of("waiting")
    assert "IndexError" in caplog.text
    assert "IndexError" not in raised.value.text
