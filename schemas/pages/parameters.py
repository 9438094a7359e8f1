"""Tables of flags and arguments, for the pages of commands and of filters."""

from enum import Enum
from typing import get_args

from schemas.pages.markdown import code, table


def parameter_table(parameters):
    shown = (each for each in parameters if not each.hidden)
    return table(
        ("Parameter", "Meaning"), ((code(usage_name(each)), _meaning(each)) for each in shown)
    )


def usage_name(parameter):
    if parameter.param_type_name == "argument":
        name = parameter.metavar or parameter.name.upper()
        return name if parameter.required or name.startswith("[") else f"[{name}]"
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'VALUE'}"


def choices(annotation):
    """The values that an enum or a `Literal` allows, wherever it is nested in the annotation."""
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return [each.value for each in annotation]
    if isinstance(annotation, str):
        return [annotation]
    return [value for inner in get_args(annotation) for value in choices(inner)]


def _meaning(parameter):
    sentences = [parameter.help or ""]
    if values := choices(parameter.type_descriptor.annotation):
        sentences.append(f"One of {code(*values)}.")
    default = parameter.default
    if parameter.required and parameter.param_type_name == "option":
        sentences.append("Required.")
    elif isinstance(default, Enum | str | int | float) and default is not False and default != "":
        sentences.append(f"Default: {code(getattr(default, 'value', default))}.")
    return " ".join(sentences)
