"""Tables of the fields of pydantic models, for the pages of events and of Python."""

import ast
import inspect
from enum import Enum
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from schemas.pages.markdown import code, table


def type_name(annotation, named=()):
    """A type as its source would spell it. An enum is spelt as its values, unless it is `named`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return type_name(arguments[0], named)
    if origin in (Union, UnionType):
        return " | ".join(type_name(each, named) for each in arguments)
    if origin is Literal:
        return " | ".join(map(_literal, arguments))
    if origin:
        return f"{origin.__name__}[{', '.join(type_name(each, named) for each in arguments)}]"
    if isinstance(annotation, type) and issubclass(annotation, Enum) and annotation not in named:
        return " | ".join(map(_literal, annotation))
    if annotation in (NoneType, ...):
        return "..." if annotation is ... else "None"
    return getattr(annotation, "__name__", str(annotation))


def field_table(model, names=None, described_elsewhere=(), columns=None):
    """The fields in `names`, or all of them, with those of nested records under dotted names.

    A field with no description of its own takes that of its namesake in `columns`.
    """
    rows = [
        (code(name), code(type), description or (columns or {}).get(name.split(".")[-1]))
        for name, type, description in _rows(model, names, described_elsewhere)
    ]
    if any(description for *_, description in rows):
        return table(("Field", "Type", "Meaning"), rows)
    return table(("Field", "Type"), (row[:2] for row in rows))


def _literal(value):
    return repr(value.value if isinstance(value, Enum) else value)


def _rows(record, names, described_elsewhere, prefix=""):
    for name, annotation, description in _fields(record):
        if names is None or name in names:
            yield prefix + name, type_name(annotation, described_elsewhere), description
            for inner in _records(annotation):
                if inner not in described_elsewhere:
                    yield from _rows(inner, None, described_elsewhere, f"{prefix}{name}.")


def _fields(record):
    if issubclass(record, BaseModel):
        fields = record.model_fields.items()
        return [(each.alias or name, each.annotation, each.description) for name, each in fields]
    body = ast.parse(inspect.getsource(record)).body[0].body
    docstrings = {
        field.target.id: after.value.value
        for field, after in pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }
    return [(name, record.__annotations__[name], docstrings.get(name)) for name in record._fields]


def is_record(annotation):
    """Whether it is a pydantic model or a named tuple."""
    return isinstance(annotation, type) and (
        issubclass(annotation, BaseModel) or hasattr(annotation, "_fields")
    )


def nested_records(record):
    """The records in the fields of this one, at any depth."""
    for _, annotation, _ in _fields(record):
        for inner in _records(annotation):
            yield inner
            yield from nested_records(inner)


def _records(annotation):
    if is_record(annotation):
        return [annotation]
    return [record for inner in get_args(annotation) for record in _records(inner)]
