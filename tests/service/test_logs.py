import json
import subprocess
import sys

PROGRAM = """
import logging, sys
from jmafeed.service.logs import configure_logging
configure_logging(sys.argv[1], "debug")
logging.getLogger("aiohttp").info("a URL with a ticket")
try:
    raise ValueError("bad\\nforged")
except ValueError:
    logging.getLogger("jmafeed.x").exception("%s", "震度\\nforged \\x1b[2J")
"""


def logged(format):
    command = [sys.executable, "-X", "utf8", "-c", PROGRAM, format]
    return subprocess.run(command, capture_output=True, check=True).stderr.decode().splitlines()


def test_outside_text_can_neither_start_a_line_nor_steer_the_terminal():
    first, *rest = logged("text")
    assert first.endswith(r"Z ERROR   震度\nforged \x1b[2J")
    assert rest
    assert all(line.startswith("    ") for line in rest)


def test_json_is_one_object_for_each_entry():
    [entry] = map(json.loads, logged("json"))
    assert (entry["level"], entry["message"]) == ("error", "震度\nforged \x1b[2J")
    assert "ValueError" in entry["exception"]
