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


UNREAD = """
import logging, sys
from jmafeed.service.logs import configure_logging, never_blocking
configure_logging("text", "info")
dropped = []
with never_blocking(lambda: dropped.append(1)):
    for number in range(3000):
        logging.getLogger("jmafeed").info("%d %s", number, "x" * 1000)
    print(len(dropped), flush=True)
    sys.stdin.read()
"""


def flooding():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", UNREAD], text=True, **pipes)


def test_lines_that_nobody_reads_are_dropped_and_counted():
    with flooding() as process:
        dropped, numbers = int(process.stdout.readline()), []
        while "dropped" not in (line := process.stderr.readline()):
            numbers.append(int(line.split()[2]))
    assert line.endswith(f"took no more: {dropped}\n")
    assert numbers == sorted(numbers)
    assert 0 < dropped == 3000 - len(numbers)


def test_a_log_that_nobody_reads_does_not_keep_a_process_from_ending():
    with flooding() as process:
        process.stdin.close()
        assert process.wait(60) == 0
