"""What all commands have in common, and the event log's."""

import json
import subprocess
import sys

import typer
from typer.testing import CliRunner

from jmafeed.cli import app
from jmafeed.synthetic import telegram
from tests.support.catalog import add


def leaves(command):
    inner = getattr(command, "commands", {}).values()
    return [leaf for each in inner for leaf in leaves(each)] if inner else [command]


def test_every_command_has_an_example():
    commands = leaves(typer.main.get_command(app))
    assert len(commands) > 15
    assert [each.name for each in commands if "jmafeed " not in each.help] == []


def test_an_optional_argument_has_one_pair_of_brackets():
    assert " [DIR]\n" in CliRunner().invoke(app, ["demo", "--help"]).stdout


def test_help_loads_no_heavy_library():
    program = "import sys, jmafeed.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"aiohttp", "asyncpg", "lxml", "numpy", "pydantic"}.isdisjoint(loaded)


def test_light_commands_load_no_numpy():
    program = """import sys, typer, jmafeed.cli
commands = typer.main.get_command(jmafeed.cli.app).commands
for name in "run", "status", "db", "import", "export", "events", "parse", "fetch":
    commands[name]
print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "jmafeed.daemon" in loaded and "numpy" not in loaded


async def test_wrong_usage_exits_with_2_and_bad_settings_with_1(jmafeed):
    assert (await jmafeed("events", "--after", "x")).code == 2
    done = await jmafeed("events", "--config", "absent.toml")
    assert (done.code, done.out) == (1, "")
    assert "Traceback" not in done.err


async def test_events_prints_the_log_and_follows_it(jmafeed, connection):
    await add(connection, *(telegram("VXSE53", f"2030010{day}120000") for day in (1, 2)))
    done = await jmafeed("events", "--after", 3)
    assert [json.loads(line)["seq"] for line in done.out.splitlines()] == [4]

    follower = await jmafeed.start("events", "--after", 3, "--follow")
    try:
        assert json.loads(await follower.stdout.readline())["seq"] == 4
        await add(connection, b"no telegram")
        assert json.loads(await follower.stdout.readline())["type"] == "telegram.rejected"
    finally:
        follower.terminate()
    assert await follower.wait() == 0
