"""The page of the Python interface, from the docstrings of what `jmafeed` exports."""

import inspect
from enum import Enum
from typing import get_args

from numpy.typing import ArrayLike

import jmafeed
from schemas.pages.fields import field_table, is_record, nested_records, type_name
from schemas.pages.markdown import code, docstring, page

INTRODUCTION = """\
These names, imported from `jmafeed`, are the Python interface. Every other module may change
between releases. For examples, see [Use the catalog from Python](../how-to/use-python.md) and
[Write your own model](../how-to/write-a-model.md). `jmafeed.__version__` is the installed version.
The last section has the records that are found only [inside reports](#records-inside-reports).
"""


def python_page():
    names = sorted(jmafeed.__all__, key=lambda name: (name[0].isupper(), name))  # functions first
    exports = {name: getattr(jmafeed, name) for name in names}
    classes = [each for each in exports.values() if inspect.isclass(each)]
    nested = {inner for each in classes if is_record(each) for inner in nested_records(each)}
    inner_records = sorted(nested - set(classes), key=lambda record: record.__name__)
    classes += inner_records
    blocks = []
    for name, exported in exports.items():
        blocks.append(f"## {name}")
        if inspect.isfunction(exported):
            blocks += [_signature(name, exported), docstring(exported)]
        elif inspect.isclass(exported):
            blocks += _class_blocks(exported, classes)
        else:
            blocks.append(f"The type {code(type_name(exported))}.")
    blocks.append("## Records inside reports")
    for record in inner_records:
        blocks += [f"### {record.__name__}", *_class_blocks(record, classes)]
    return page("Python", "the docstrings", INTRODUCTION, *blocks)


def _class_blocks(cls, exported):
    bases = [base for base in cls.__mro__[1:] if base in exported]
    yield docstring(cls) if not (cls.__doc__ or "").startswith(f"{cls.__name__}(") else ""
    yield f"It is a kind of [`{bases[0].__name__}`](#{bases[0].__name__.lower()})." if bases else ""
    if issubclass(cls, Enum):
        yield f"Its values are {code(*(each.value for each in cls))}."
        return
    inherited = {name for base in bases for name in getattr(base, "model_fields", ())}
    if is_record(cls):
        names = getattr(cls, "_fields", None) or cls.model_fields
        yield field_table(cls, set(names) - inherited, exported)
    elif fields := getattr(cls, "__dataclass_fields__", None):
        yield f"Its attributes are {code(*(name for name in fields if name[0] != '_'))}."
    for owner in cls.__mro__:
        if owner.__module__.startswith("jmafeed.") and owner not in bases:
            yield from _members(cls.__name__, owner)


def _members(class_name, owner):
    """The public methods and properties that have a docstring."""
    for name, member in vars(owner).items():
        is_method = inspect.isfunction(member)
        if name[0] != "_" and (is_method or isinstance(member, property)) and member.__doc__:
            yield f"### {class_name}.{name}"
            yield _signature(name, member) if is_method else ""
            yield docstring(member)


def _signature(name, function):
    signature = inspect.signature(function)
    parameters = [
        each.replace(annotation=each.empty, default=_shown(each.default))
        for each in signature.parameters.values()
        if each.name != "self"
    ]
    returns = signature.return_annotation
    arrow = "" if returns is signature.empty else f" -> {_return_type(returns)}"
    return f"```py\n{name}{inspect.Signature(parameters)}{arrow}\n```"


def _return_type(annotation):
    """numpy's `ArrayLike` is a union of private types, which would tell a reader nothing."""
    is_array_like = set(get_args(ArrayLike)) <= set(get_args(annotation))
    return "ArrayLike" if is_array_like else type_name(annotation)


def _shown(default):
    """A default whose `repr` is the same in every run: a function's holds its address."""
    if isinstance(default, Enum):
        return default.value
    return ... if inspect.isfunction(default) else default
