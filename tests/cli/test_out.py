"""`--out` means the same to every command that has it."""

import asyncio
import stat
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from jmafeed.cli import app
from tests.support.experiment import add_history
from tests.support.forecasts import START

FORECAST = (
    "forecast --model uniform --region kanto --class 1day --start 2024-02-01 --cell-degrees 1"
)


@pytest.mark.parametrize(
    ("command", "beginning"),
    [
        ("export --format geojson", b"{"),
        ("plot cumulative-energy --format svg", b"<?xml"),
        (FORECAST, b"<?xml"),
        ("forecasts 1", b"<?xml"),
    ],
    ids=["export", "plot", "forecast", "forecasts"],
)
async def test_out_appends_to_stdout_and_replaces_a_file_whole(
    command, beginning, jmafeed, connection, tmp_path, monkeypatch
):
    async def run(line):
        runner, env = CliRunner(), jmafeed.environment()
        result = await asyncio.to_thread(runner.invoke, app, line.split(), env=env)
        assert result.exit_code == 0, result.output
        return result.stdout_bytes

    (folder := tmp_path / "out").mkdir()
    monkeypatch.chdir(folder)
    await add_history(connection, end=START)
    if command == "forecasts 1":
        await run(f"{FORECAST} --out ../submitted.xml")
        await run("submit ../submitted.xml")

    assert (await run(f"{command} --out -")).startswith(beginning)
    assert list(folder.iterdir()) == []

    (private := Path("private")).write_bytes(b"old")
    private.chmod(0o600)
    Path("link").symlink_to(private)
    with private.open("rb") as reader:
        await run(f"{command} --out link")
        assert reader.read() == b"old"
    assert private.read_bytes().startswith(beginning)
    assert (stat.S_IMODE(private.stat().st_mode), Path("link").is_symlink()) == (0o600, True)

    Path("all").write_bytes(b"old\n")
    with Path("all").open("ab") as appended:
        arguments = [*jmafeed.program, *command.split(), "--out", "/dev/stdout"]
        subprocess.run(arguments, env=jmafeed.environment(), stdout=appended, check=True)
    assert Path("all").read_bytes().startswith(b"old\n" + beginning)
    assert Path("all").read_bytes().rstrip()[-1:] == private.read_bytes().rstrip()[-1:]
