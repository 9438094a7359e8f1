"""Running the daemon, and checking its settings."""

import asyncio
import logging
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from jmafeed.api.admin.configuration import settings_problems
from jmafeed.cli.configured import settings
from jmafeed.daemon import run_daemon
from jmafeed.demo.replay import Replay, small_experiment
from jmafeed.settings import BadSettings

app = typer.Typer()
config = typer.Typer(
    no_args_is_help=True, help="Work with the settings. Example: jmafeed config check"
)
app.add_typer(config, name="config")


@app.command()
def run() -> None:
    """Run the daemon until SIGTERM or Ctrl-C.

    Example: jmafeed run --config /etc/jmafeed/jmafeed.toml
    """

    asyncio.run(run_daemon(settings()))


@app.command()
def demo(
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", exists=True, help="Telegrams or bulletins to replay."),
    ] = None,
) -> None:
    """Run the daemon offline, on a throw-away database and a synthetic sequence.

    Example: jmafeed demo
    """

    log = logging.getLogger(__name__)
    with TemporaryDirectory(prefix="jmafeed-demo-") as data_dir:
        isolated = settings().model_copy(update={"database_url": None, "data_dir": Path(data_dir)})
        if folder is None:
            experiment = small_experiment(isolated.experiment)
            isolated = isolated.model_copy(update={"experiment": experiment})
            log.warning("everything in this demo is SYNTHETIC: no such earthquakes occurred")
        log.info("to look at it from another shell: export JMAFEED_DATA_DIR=%s", data_dir)
        log.info("Ctrl-C stops the demo and deletes its database")
        asyncio.run(run_daemon(isolated, partial(Replay, folder)))


@config.command()
def check() -> None:
    """Check the settings, without connecting to anything. Exits 1 if they have a problem.

    Example: jmafeed config check --config /etc/jmafeed/jmafeed.toml
    """
    if problems := settings_problems(settings()):
        raise BadSettings("\n".join(problems))
    print("the settings are valid")
