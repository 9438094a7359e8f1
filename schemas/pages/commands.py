"""The page of commands, from their help texts."""

import re

import typer

from jmafeed.cli import app
from schemas.pages.filters import filter_flags
from schemas.pages.markdown import page
from schemas.pages.parameters import parameter_table, usage_name


def commands_page():
    return page(
        "Commands",
        "the commands' help texts",
        "`jmafeed COMMAND --help` prints the same text.",
        *_sections(typer.main.get_command(app), "jmafeed"),
    )


def _sections(command, path):
    filters = {each.name for each in filter_flags()}
    takes_filters = filters <= {each.name for each in command.params}
    own = [each for each in command.params if not (takes_filters and each.name in filters)]
    arguments = [usage_name(each) for each in own if each.param_type_name == "argument"]
    yield f"## {path}"
    yield f"`{' '.join([path, *arguments])}`" if arguments else ""
    yield from map(_paragraph, (command.help or "").split("\n\n"))
    yield parameter_table(own)
    yield from map(_paragraph, (command.epilog or "").split("\n\n"))
    yield "It also takes the [filters](filters.md)." if takes_filters else ""
    for name, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from _sections(inner, f"{path} {name}")


def _paragraph(text):
    if text.startswith("\b"):  # Click's mark for lines that must not be wrapped.
        return f"```text{text[1:]}\n```"
    return re.sub(r"(?s)^Example: (.*)", lambda found: f"Example: `{found[1]}`", text)
