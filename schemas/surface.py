"""Every public name, one to a line. A line in `surface.txt` is a promise to keep it."""

import inspect
from enum import Enum
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import typer
from pydantic import BaseModel

import jmafeed
import jmafeed.daemon  # registers every metric
from jmafeed.api.filters import FILTERS
from jmafeed.catalog.event_types import CONTENT_BY_TYPE
from jmafeed.cli import app
from jmafeed.database.connections import Database
from jmafeed.domain.coverage import Coverage
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.registry import ENTRY_POINT_GROUP
from jmafeed.service.http_settings import HttpSettings
from jmafeed.service.status import DaemonStatus
from jmafeed.sources.source import Health
from jmafeed.web.server import application
from schemas.json_keys import json_keys
from schemas.pages.metrics import metric_families
from schemas.pages.parameters import choices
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

# What a model may rely on in the objects that it is given, beyond the exported classes.
_MODEL_IS_GIVEN = {
    "round.region": (
        ForecastRegion,
        "name longitude latitude depth_edges_km nodes layers shape area_km2 locate",
    ),
    "round.window": (Window, "start end days"),
    "round.magnitudes": (MagnitudeBins, "first width centres locate gutenberg_richter"),
    "past.coverage[]": (Coverage, "spans min_magnitude max_depth_km area"),
}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


async def current(database, connection):
    """The names that the code has today. `database` is new, and is filled with samples."""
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
        *_model_contract(),
        *await json_keys(database, connection),
        *_fields("json status daemon", DaemonStatus),
        *(f"json status daemon.sources[].{name}" for name in inspect.get_annotations(Health)),
    }


def _commands(command, path):
    yield f"command {path}"
    positions = (each for each in command.params if each.param_type_name == "argument")
    yield from (f"command {path} argument {n}" for n, _ in enumerate(positions, 1))
    for parameter in command.params:
        flags = [*parameter.opts, *parameter.secondary_opts]
        for name in flags if parameter.param_type_name == "option" else [""]:
            values = choices(parameter.type_descriptor.annotation)
            yield from (" ".join(f"command {path} {name} {x}".split()) for x in ("", *values))
    for name, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from _commands(inner, f"{path} {name}")


def _routes():
    context = SimpleNamespace(database=Database(""), child_environment={})
    for route in application(HttpSettings(), context).router.routes():
        path = route.resource.canonical
        if route.method == "GET" and not path.startswith("/page/"):
            yield f"route {path}"


def _metrics():
    for family, labels in metric_families():
        yield f"metric {family.name} {family.type} {{{','.join(labels)}}}"


def _exports():
    for name in jmafeed.__all__:
        exported = getattr(jmafeed, name)
        yield f"python {name}"
        if inspect.isfunction(exported):
            yield from _arguments(f"python {name}", exported)
        elif issubclass(exported, BaseModel):
            yield from _fields(f"python {name}", exported)
        elif issubclass(exported, Enum):
            yield from (f"python {name}.{each.name} {each.value}" for each in exported)
        else:
            yield from _members(f"python {name}", exported, _own_names(exported))
    yield from (f"python {name}" for name in dir(jmafeed) if name not in jmafeed.__all__)
    yield from (f"python filter {name}" for name in FILTERS)


def _model_contract():
    yield f"model entry point {ENTRY_POINT_GROUP}"
    for path, (owner, names) in _MODEL_IS_GIVEN.items():
        yield from _members(f"model {path}", owner, _own_names(owner) & set(names.split()))


def _own_names(cls):
    """The public fields and methods that our own classes give `cls`."""
    ours = [each for each in cls.__mro__ if each.__module__.startswith("jmafeed.")]
    names = {name for each in ours for name in (*vars(each), *inspect.get_annotations(each))}
    return {name for name in names if not name.startswith("_")}


def _members(prefix, cls, names):
    for name in names:
        yield f"{prefix}.{name}"
        if inspect.isfunction(method := getattr(cls, name, None)):
            yield from _arguments(f"{prefix}.{name}", method)


def _arguments(prefix, function):
    parameters = [x for x in inspect.signature(function).parameters.values() if x.name != "self"]
    for position, each in enumerate(parameters, 1):
        if each.kind is each.KEYWORD_ONLY:
            yield f"{prefix} keyword {each.name}"
        elif each.kind is not each.VAR_KEYWORD:
            yield f"{prefix} argument {position} {each.name}"


def _fields(prefix, model):
    for name, field in model.model_fields.items():
        path = f"{prefix}.{field.alias or name}"
        yield path
        for inner in (field.annotation, *get_args(field.annotation)):
            exported = getattr(inner, "__name__", None) in jmafeed.__all__
            if isinstance(inner, type) and issubclass(inner, BaseModel) and not exported:
                yield from _fields(path, inner)
