"""The manual's `sh`, `sql` and `python` blocks run, page by page, on the demo's synthetic data."""

import asyncio
import os
import re
import shlex
import sys
from contextlib import chdir
from pathlib import Path

import pytest

from jmafeed.database.connections import Database
from jmafeed.demo.loading import load_demo
from jmafeed.synthetic import telegram
from tests.conftest import execute, url_of
from tests.support.invoking import invoke

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|sql|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A block that starts with a comment such as `# my_model.py` is a file for later blocks to use.
FILE_NAME = re.compile(r"# (\w+\.py)\n")
DAEMON = "http://127.0.0.1:9747"
# These spend most of their time on starting, so a block that needs no shell runs in this process.
PLAIN_COMMANDS = re.compile(r"(jmafeed (export|layers|outlook|plot|stats) [^\n$<>|&;#*\\]*\n)+")
INTERPRETERS = {"sh": ("bash", "-euo", "pipefail", "-c"), "python": (sys.executable, "-c")}


@pytest.fixture(scope="session")
def demo_template(server):
    """The name of a database that holds the demo. Copying it is far quicker than loading it."""

    async def load():
        await execute(server.url, "CREATE DATABASE demo TEMPLATE migrated")
        async with Database(url_of(server, "demo")).writer() as connection:
            await load_demo(connection)

    asyncio.run(load())
    return "demo"


@pytest.fixture
async def database_url(demo_template, new_database_url):
    return await new_database_url(demo_template)


def name_of(page):
    return page.relative_to(ROOT).with_suffix("").as_posix()


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


async def run(language, code, jmafeed, folder):
    if language == "sql":
        await execute(jmafeed.database_url, code)
        return
    if PLAIN_COMMANDS.fullmatch(code):
        for line in code.splitlines():
            with chdir(folder):
                done = await invoke(jmafeed, *shlex.split(line)[1:])
            assert done.code == 0, f"{line}\n{done.err}"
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


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=name_of)
async def test_examples_run(page, jmafeed, tmp_path):
    (tmp_path / "telegram.xml").write_bytes(telegram("VXSE47", "20300101120000"))
    for language, code in blocks(page):
        if file := FILE_NAME.match(code):
            (tmp_path / file[1]).write_text(code, encoding="utf-8")
        elif DAEMON in code:
            async with jmafeed.daemon() as daemon:
                await run(language, code.replace(DAEMON, daemon.url), jmafeed, tmp_path)
        else:
            await run(language, code, jmafeed, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


def test_the_index_lists_every_page():
    listed = re.findall(r"\]\(([^)#]+)\)", (DOCS / "README.md").read_text("utf-8"))
    assert set(DOCS.rglob("*.md")) - {DOCS / name for name in listed} == {DOCS / "README.md"}
