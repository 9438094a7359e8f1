import asyncio
import json
import re
import sys
from pathlib import Path

import pytest
from aiohttp import web

from tests.support.feed import serve

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_what_the_build_copies_exists_and_is_not_ignored():
    lines = re.findall(r"(?m)^COPY (?!--from)(.*) \S+$", DOCKERFILE)
    copied = set(" ".join(lines).split())
    assert copied == set(re.findall(r"(?m)^!(.*)", (ROOT / ".dockerignore").read_text()))
    assert [name for name in copied if not (ROOT / name).exists()] == []


@pytest.mark.parametrize(("status", "code"), [(200, 0), (503, 1)])
async def test_the_health_check_follows_healthz(status, code):
    async def healthz(_):
        return web.Response(status=status)

    _, *arguments = json.loads(re.search(r"(?m)^HEALTHCHECK .*? CMD (.*)", DOCKERFILE)[1])
    app = web.Application()
    app.router.add_get("/healthz", healthz)
    async with serve(app) as origin:
        environment = {"JMAFEED_HTTP__LISTEN": origin.removeprefix("http://")}
        check = await asyncio.create_subprocess_exec(sys.executable, *arguments, env=environment)
        assert await check.wait() == code
