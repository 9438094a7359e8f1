import asyncio
import json
import os
import pty

from jmafeed.synthetic import telegram
from tests.support.catalog import add

STEERING = "能登\x9b2J"


async def test_json_is_printed_with_its_controls_escaped(jmafeed, connection, tmp_path):
    raw = telegram("VXSE53", "20240101161010", region_name=STEERING)
    (tmp_path / "a.xml").write_bytes(raw)
    await add(connection, raw)
    parsed, events = await asyncio.gather(jmafeed("parse", tmp_path / "a.xml"), jmafeed("events"))
    assert "\x9b" not in parsed.out + events.out
    assert "能登\\u009b2J" in parsed.out
    assert json.loads(events.out.splitlines()[0])["data"]["region_name"] == STEERING


async def test_an_export_to_a_terminal_cannot_steer_it(jmafeed, connection):
    await add(connection, telegram("VXSE53", "20240101161010", region_name=STEERING))
    screen, terminal = pty.openpty()
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal):
        command = (*jmafeed.program, "export", "--format", "csv")
        export = await asyncio.create_subprocess_exec(
            *command, env=jmafeed.environment(), stdout=terminal
        )
        assert await export.wait() == 0
        assert "能登\\u009b2J" in shown.read(4096).decode()
