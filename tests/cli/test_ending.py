"""Commands that fail or are stopped say why, and leave nothing running."""

import json
import os
import signal
import socket

import pytest

from jmafeed.database.embedded.launcher import is_in_use
from jmafeed.database.embedded.server import prepare_data_dir
from jmafeed.errors import JmafeedError
from tests.support.commands import Jmafeed
from tests.support.waiting import until


async def test_sigterm_stops_the_embedded_database_that_a_command_started(tmp_path):
    jmafeed = Jmafeed(tmp_path / "data")
    process = await jmafeed.start("db", "rebuild")
    assert b"creating the embedded database" in await process.stderr.readline()
    await until((jmafeed.data_dir / "postgresql" / "16.new").exists)
    process.terminate()
    assert (await process.communicate(), process.returncode) == ((b"", b""), -signal.SIGTERM)
    assert (jmafeed.data_dir / "postgresql" / "16").exists()
    assert not is_in_use(jmafeed.data_dir / "postgresql")


@pytest.mark.parametrize("command", ["run", "status", "events"])
async def test_a_data_dir_that_cannot_be_used_is_named(tmp_path, command):
    (file := tmp_path / "file").touch()
    done = await Jmafeed(file)(command)
    assert (done.code, done.err) == (
        1,
        f"jmafeed: data_dir {file} is not a folder: choose another\n",
    )


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
@pytest.mark.parametrize(("below", "words"), [("", "written"), ("new", "created")])
def test_a_data_dir_that_is_not_ours_to_write_is_named(tmp_path, below, words):
    (folder := tmp_path / "closed").mkdir(0o555)
    with pytest.raises(JmafeedError, match=f"data_dir .* cannot be {words}"):
        prepare_data_dir(folder / below)


async def test_json_logs_hold_warnings_about_settings_and_the_last_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        jmafeed = Jmafeed(tmp_path, f"postgresql://me@127.0.0.1:{closed.getsockname()[1]}/db")
        done = await jmafeed("events", "--log-format", "json", log_levl="info")
    warning, error = (json.loads(line)["message"] for line in done.err.splitlines())
    assert done.code == 1
    assert "did you mean 'log_level'" in warning
    assert error.endswith("Connection refused)")
