"""Every public name, one to a line. A line in `surface.txt` is a promise to keep it."""

import inspect
from enum import Enum
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import typer
from prometheus_client import REGISTRY
from prometheus_client.metrics import MetricWrapperBase
from pydantic import BaseModel

import jmafeed
import jmafeed.daemon  # registers every metric
from jmafeed.catalog.event_types import CONTENT_BY_TYPE
from jmafeed.cli import app
from jmafeed.service.http_settings import HttpSettings
from jmafeed.web.server import application
from schemas.pages.settings import leaves

RECORD = Path(__file__).with_name("surface.txt")

_SQL = """
SELECT format('column %s.%s %s', relname, attname, format_type(atttypid, atttypmod))
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
WHERE relnamespace = 'jmafeed'::regnamespace
UNION ALL
SELECT format('function %s(%s)', proname, pg_get_function_identity_arguments(oid))
FROM pg_proc WHERE pronamespace = 'jmafeed'::regnamespace
"""


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


async def current(connection):
    return {
        *_commands(typer.main.get_command(app), "jmafeed"),
        *(f"setting {key}" for key, _ in leaves()),
        *_routes(),
        *(row[0] for row in await connection.fetch(_SQL)),
        *(
            x
            for type, model in CONTENT_BY_TYPE.items()
            for x in _fields(f"event {type} data", model)
        ),
        *_metrics(),
        *_exports(),
    }


def _commands(command, path):
    yield f"command {path}"
    positions = (each for each in command.params if each.param_type_name == "argument")
    yield from (f"command {path} argument {n}" for n, _ in enumerate(positions, 1))
    for parameter in command.params:
        flags = [*parameter.opts, *parameter.secondary_opts]
        for name in flags if parameter.param_type_name == "option" else [""]:
            values = _choices(parameter.type_descriptor.annotation)
            yield from (" ".join(f"command {path} {name} {x}".split()) for x in ("", *values))
    for name, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from _commands(inner, f"{path} {name}")


def _choices(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return [each.value for each in annotation]
    if isinstance(annotation, str):
        return [annotation]
    return [value for inner in get_args(annotation) for value in _choices(inner)]


def _routes():
    context = SimpleNamespace(database=None, child_environment={})
    for route in application(HttpSettings(), context).router.routes():
        path = route.resource.canonical
        if route.method == "GET" and not path.startswith("/page/"):
            yield f"route {path}"


def _metrics():
    for collector in list(REGISTRY._collector_to_names):
        labels = collector._labelnames if isinstance(collector, MetricWrapperBase) else ()
        for family in collector.collect():
            yield f"metric {family.name} {family.type} {{{','.join(labels)}}}"


def _exports():
    for name in jmafeed.__all__:
        exported = getattr(jmafeed, name)
        yield f"python {name}"
        if inspect.isfunction(exported):
            for position, each in enumerate(inspect.signature(exported).parameters, 1):
                yield f"python {name} argument {position} {each}"
        elif issubclass(exported, BaseModel):
            yield from _fields(f"python {name}", exported)
        else:
            yield from (f"python {name}.{field}" for field in getattr(exported, "_fields", ()))


def _fields(prefix, model):
    for name, field in model.model_fields.items():
        path = f"{prefix}.{field.alias or name}"
        yield path
        for inner in (field.annotation, *get_args(field.annotation)):
            exported = getattr(inner, "__name__", None) in jmafeed.__all__
            if isinstance(inner, type) and issubclass(inner, BaseModel) and not exported:
                yield from _fields(path, inner)
