"""Options that every command takes."""

import os
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import jmafeed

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
