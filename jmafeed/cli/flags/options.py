"""Options that every command takes, and the settings and database that they lead to."""

import os
from collections.abc import Awaitable, Callable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

import jmafeed

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection
    from jmafeed.settings import Settings

T = TypeVar("T")

_WITH_A_VALUE = ("--config", "--log-format")


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def _show_version(asked: bool) -> None:
    if asked:
        print(f"jmafeed {jmafeed.__version__}")
        raise typer.Exit


def global_options(
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Settings in TOML; also JMAFEED_CONFIG.")
    ] = None,
    log_format: Annotated[
        LogFormat | None, typer.Option(help="The form of log lines on stderr.")
    ] = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """JMA's earthquake telegrams in; a PostgreSQL catalog, events and tested forecasts out.

    The options below may also follow the command. Example: jmafeed run --config jmafeed.toml
    """
    if config:
        os.environ["JMAFEED_CONFIG"] = str(config)
    if log_format:
        os.environ["JMAFEED_LOG_FORMAT"] = log_format


def global_options_first(arguments: list[str]) -> list[str]:
    """Move the global options in front of the command, which is where typer looks for them."""
    first, rest = [], []
    remaining: Iterator[str] = iter(arguments)
    for argument in remaining:
        if argument == "--":
            rest += [argument, *remaining]
        elif argument in _WITH_A_VALUE:
            value = next(remaining, None)
            if value is None:
                return [argument]
            first += [argument, value]
        elif argument.partition("=")[0] in _WITH_A_VALUE:
            first.append(argument)
        else:
            rest.append(argument)
    return first + rest


def settings() -> "Settings":
    """Load the settings, and start logging as they say."""
    from jmafeed.service.logs import configure_logging
    from jmafeed.settings import load_settings

    # For what is said of the settings themselves.
    configure_logging(os.environ.get("JMAFEED_LOG_FORMAT", "text"), "info")
    loaded = load_settings()
    configure_logging(loaded.log_format, loaded.log_level)
    return loaded


def with_catalog(work: Callable[["Connection"], Awaitable[T]], *, writes: bool = False) -> T:
    """Run `work` on a connection to the configured catalog, whether or not a daemon is up."""
    import asyncio

    from jmafeed.database.connections import open_database

    async def run() -> T:
        async with (
            open_database(*settings().database_location) as database,
            database.writer() if writes else database.connection() as connection,
        ):
            return await work(connection)

    return asyncio.run(run())
