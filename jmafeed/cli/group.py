"""A group of commands, each of which is imported only when it is asked for."""

import functools
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from jmafeed.api.errors import ArgumentError
from jmafeed.cli.commands import COMMANDS


class _LazyCommands(Mapping[str, Any]):
    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)

    def __getitem__(self, name: str) -> Any:
        module = import_module(f"jmafeed.cli.commands.{COMMANDS[name][0]}")
        plain = typer.Typer(rich_markup_mode=None)
        plain.add_typer(module.app)
        return _with_usage_errors(typer.main.get_group(plain).commands[name])


class LazyGroup(TyperGroup):
    """Lists the commands from `COMMANDS`, so that `jmafeed --help` imports none of them."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.commands = _LazyCommands()  # type: ignore[assignment]

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])


def _with_usage_errors(command: Any) -> Any:
    """Make `command` and its subcommands report an `ArgumentError` as a wrong use of a flag."""
    for subcommand in getattr(command, "commands", {}).values():
        _with_usage_errors(subcommand)
    if (callback := command.callback) is None:
        return command

    @functools.wraps(callback)
    def run(*arguments: Any, **flags: Any) -> Any:
        try:
            return callback(*arguments, **flags)
        except ArgumentError as error:
            raise typer.BadParameter(error.cause, param_hint=error.argument) from None

    command.callback = run
    return command
