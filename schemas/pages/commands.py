"""The page of commands, from their help texts."""

import re

import typer

from jmafeed.cli import app
from schemas.pages.filters import filter_flags
from schemas.pages.markdown import page
from schemas.pages.parameters import parameter_table, usage_name

FILTERS = "It also takes the [filters](filters.md)."
READING = "It also takes the flags of [`jmafeed import`](#jmafeed-import), for `--catalog` files."


def commands_page():
    root = typer.main.get_command(app)
    shared = {
        FILTERS: {each.name for each in filter_flags()},
        READING: {"catalog", *(each.name for each in _options(root.commands["import"]))},
    }
    return page(
        "Commands",
        "the commands' help texts",
        "`jmafeed COMMAND --help` prints the same text.",
        *_sections(root, "jmafeed", shared),
    )


def _options(command):
    return [each for each in command.params if each.param_type_name == "option"]


def _sections(command, path, shared):
    """`shared` has each group of flags that is described once, under the sentence that says so."""
    names = {each.name for each in command.params}
    taken = {sentence: group for sentence, group in shared.items() if group <= names}
    elsewhere = set().union(*taken.values()) - {"catalog"}
    own = [each for each in command.params if each.name not in elsewhere]
    arguments = [usage_name(each) for each in own if each.param_type_name == "argument"]
    yield f"## {path}"
    yield f"`{' '.join([path, *arguments])}`" if arguments else ""
    yield from map(_paragraph, (command.help or "").split("\n\n"))
    yield parameter_table(own)
    yield from map(_paragraph, (command.epilog or "").split("\n\n"))
    yield from taken
    for name, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from _sections(inner, f"{path} {name}", shared)


def _paragraph(text):
    if text.startswith("\b"):  # Click's mark for lines that must not be wrapped.
        return f"```text{text[1:]}\n```"
    return re.sub(r"(?s)^Example: (.*)", lambda found: f"Example: `{found[1]}`", text)
