import asyncio
import os
import pwd
import re
import socket
import subprocess
import sys
import sysconfig
import threading
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from jmafeed import daemon as daemon_module
from jmafeed.domain.vocabulary import utc_now
from jmafeed.ingest import pipeline
from jmafeed.service import systemd
from jmafeed.settings import Settings, load_settings
from jmafeed.sources.source import Arrival
from jmafeed.synthetic import telegram
from tests.support.commands import Jmafeed
from tests.support.needs import program
from tests.support.waiting import until

ROOT = Path(__file__).parents[2]
UNIT = ROOT / "systemd" / "jmafeed.service"


def analyze(*arguments):
    command = [program("systemd-analyze"), *arguments, UNIT]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_the_unit_verifies():
    verified = analyze("verify")
    assert (verified.returncode, UNIT.name in verified.stdout) == (0, False), verified.stdout


def test_the_unit_scores_at_most_2():
    scored = analyze("security", "--offline=true").stdout
    assert float(re.search(r"exposure level for \S+: ([\d.]+)", scored)[1]) <= 2


def test_the_example_settings_load_with_every_line_turned_on(tmp_path):
    example = UNIT.with_name("jmafeed.toml").read_text()
    (file := tmp_path / "jmafeed.toml").write_text(re.sub(r"(?m)^#(?=[\w\[])", "", example))
    settings = load_settings(file)
    assert settings.database_url
    assert settings.data_dir == Path("/var/lib/jmafeed")


class Manager:
    """The end of the notify socket that systemd holds."""

    def __init__(self, address):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(address.replace("@", "\0"))
        self.socket.setblocking(False)
        self.environment = {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "600000"}
        self._told = []
        asyncio.get_running_loop().add_reader(self.socket, self._read)

    def told(self, assignment):
        self._read()
        return self._told.count(assignment)

    def _read(self):
        with suppress(BlockingIOError):
            while True:
                self._told += self.socket.recv(4096).decode().splitlines()


@pytest.fixture
def folder():
    """Not under pytest's own, which only its user may enter."""
    with TemporaryDirectory(prefix="jmafeed-test-") as name:
        yield Path(name)


def unprivileged_python(folder):
    """How to run Python as an ordinary user, who is given the folder."""
    if os.geteuid():
        return [sys.executable]
    nobody = pwd.getpwnam("nobody")
    for path in (folder, *folder.iterdir()):
        os.chown(path, nobody.pw_uid, nobody.pw_gid)
    drop = [program("setpriv"), f"--reuid={nobody.pw_uid}", f"--regid={nobody.pw_gid}"]
    drop += ["--clear-groups", "--bounding-set=-all"]
    drop += ["env", f"PYTHONPATH={ROOT}:{sysconfig.get_path('purelib')}", f"HOME={folder}"]
    for python in (sys.executable, "/usr/bin/python{}.{}".format(*sys.version_info)):
        probe = [*drop, python, "-c", "import asyncpg, jmafeed.errors"]
        if subprocess.run(probe, capture_output=True).returncode == 0:
            return [*drop, python]
    return pytest.skip("only root can read this checkout or its Python")


async def test_database_and_worker_run_unprivileged_in_the_sandbox_and_systemd_is_told(folder):
    program("systemd-analyze")
    manager = Manager(str(folder / "notify"))
    (folder / "dmdata_api_key").write_text("\n")
    (inbox := folder / "inbox").mkdir()
    (inbox / "a.xml").write_bytes(telegram("VXSE53", "20310101090000"))
    *_, python = launch = unprivileged_python(folder)
    sandboxed = [*launch, Path(__file__).with_name("sandbox.py"), UNIT, python, "-m", "jmafeed"]
    async with Jmafeed(folder / "state", program=sandboxed).daemon(
        env=manager.environment | {"CREDENTIALS_DIRECTORY": str(folder)},
        directory__path=inbox,
        experiment__enabled=True,
    ) as daemon:
        await until(lambda: manager.told("WATCHDOG=1") > 1 and manager.told("READY=1"))
        await until(lambda: daemon.metric("jmafeed_telegrams_total", outcome="accepted"))
        await until(lambda: daemon.metric("jmafeed_experiment_workers"))
        assert "Seccomp:\t2" in Path(f"/proc/{daemon.process.pid}/status").read_text()
        assert (manager.told("READY=1"), manager.told("STOPPING=1")) == (1, 0)
        assert await daemon.stop() == 0
    assert manager.told("STOPPING=1") == 1
    assert " ERROR " not in daemon.log.read_text()
    assert not list(folder.glob("state/postgresql/*/postmaster.pid"))


async def test_the_watchdog_starves_while_the_pipeline_is_stuck(
    database_url, tmp_path, monkeypatch, caplog
):
    manager = Manager(f"@jmafeed-test-{os.getpid()}")
    for name, value in manager.environment.items():
        monkeypatch.setenv(name, value)
    hung, freed, examine = asyncio.Event(), threading.Event(), pipeline.examine_safely
    loop = asyncio.get_running_loop()

    def hang(raw):
        loop.call_soon_threadsafe(hung.set)
        freed.wait()
        return examine(raw)

    class Source:
        name, health = "test", list

        def __init__(self, deliver, *_):
            self.deliver = deliver

        async def run(self):
            await until(lambda: manager.told("STATUS=running"))
            await self.deliver(Arrival(b"parsed in a thread", self.name, utc_now()))
            await asyncio.Event().wait()

    monkeypatch.setattr(pipeline, "examine_safely", hang)
    monkeypatch.setattr(daemon_module, "STUCK_S", 0.2)
    settings = Settings(
        database_url=database_url,
        data_dir=tmp_path,
        http={"listen": "127.0.0.1:0"},
        experiment={"enabled": False},
    )
    running = asyncio.create_task(daemon_module.run_daemon(settings, Source))
    try:
        await hung.wait()
        await until(lambda: caplog.text.count("the pipeline is stuck") >= 1)
        fed = manager.told("WATCHDOG=1")
        await until(lambda: caplog.text.count("the pipeline is stuck") >= 3)
        assert manager.told("WATCHDOG=1") == fed
        freed.set()
        await until(lambda: manager.told("WATCHDOG=1") > fed)
    finally:
        freed.set()
        running.cancel()
        await asyncio.wait([running])


def test_a_watchdog_that_is_meant_for_another_process_is_not_fed(monkeypatch):
    monkeypatch.setenv("WATCHDOG_USEC", "30000000")
    monkeypatch.setenv("WATCHDOG_PID", str(os.getpid()))
    assert systemd.watchdog_interval_s() <= 15
    monkeypatch.setenv("WATCHDOG_PID", str(os.getppid()))
    assert systemd.watchdog_interval_s() is None
