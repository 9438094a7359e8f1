"""The manual's `sh`, `sql` and `python` blocks run, page by page, on the demo's synthetic data."""

import asyncio
import os
import re
import sys
from pathlib import Path

import asyncpg
import pytest

from jmafeed.demo.loading import load_demo
from jmafeed.synthetic import telegram

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|sql|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
DAEMON = "http://127.0.0.1:9747"
INTERPRETERS = {"sh": ("bash", "-euo", "pipefail", "-c"), "python": (sys.executable, "-c")}


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


async def run(language, code, jmafeed, folder):
    if language == "sql":
        connection = await asyncpg.connect(jmafeed.database_url)
        try:
            await connection.execute(code)
        finally:
            await connection.close()
        return
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    process = await asyncio.create_subprocess_exec(
        *INTERPRETERS[language],
        code,
        cwd=folder,
        env=jmafeed.environment({"PATH": path}),
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
    )
    _, said = await process.communicate()
    assert process.returncode == 0, f"{code}\n{said.decode()}"


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.stem)
async def test_examples_run(page, database, jmafeed, tmp_path):
    async with database.writer() as connection:
        await load_demo(connection)
    (tmp_path / "telegram.xml").write_bytes(telegram("VXSE47", "20300101120000"))
    for language, code in blocks(page):
        if DAEMON in code:
            async with jmafeed.daemon() as daemon:
                await run(language, code.replace(DAEMON, daemon.url), jmafeed, tmp_path)
        else:
            await run(language, code, jmafeed, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]
