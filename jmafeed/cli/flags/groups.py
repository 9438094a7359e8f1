"""Giving several commands the same group of flags."""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import Any

Command = Callable[..., None]


def flag_group(
    parameter: str, build: Callable[..., object], only: Collection[str] | None = None
) -> Callable[[Command], Command]:
    """A decorator that gives a command the flags of `build`, and its result as `parameter`.

    It goes under `@app.command()`. With `only`, the other flags are left out.
    """
    every = inspect.signature(build).parameters
    flags = {name: flag for name, flag in every.items() if only is None or name in only}

    def add_flags(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            built = build(**{name: arguments.pop(name) for name in flags})
            command(**arguments, **{parameter: built})

        own = inspect.signature(command).parameters.values()
        merged = [
            each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for each in (*own, *flags.values())
            if each.name != parameter
        ]
        # typer reads both of these.
        run.__signature__ = inspect.Signature(merged)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in merged}
        return run

    return add_flags
