"""Lets a model hold thousands of named tuples that are validated fast and are objects in JSON.

Pydantic takes a third of the time for a plain tuple that it takes for a model or a dataclass, and
a great earthquake's telegram has 4,000 stations and regions.
"""

import inspect
from itertools import repeat
from typing import Any, get_args, get_type_hints

from pydantic import GetCoreSchemaHandler, GetPydanticSchema
from pydantic_core import core_schema


def _schema(source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
    row = get_args(source)[0]
    hints = get_type_hints(row, include_extras=True)
    columns = {name: handler.generate_schema(hint) for name, hint in hints.items()}
    objects = core_schema.list_schema(
        core_schema.typed_dict_schema(
            {name: core_schema.typed_dict_field(column) for name, column in columns.items()},
            metadata={
                "pydantic_js_updates": {"title": row.__name__, "description": inspect.getdoc(row)}
            },
        )
    )
    from_objects = core_schema.no_info_after_validator_function(
        lambda rows: tuple(row(**each) for each in rows), objects
    )
    from_tuples = core_schema.no_info_after_validator_function(
        lambda rows: tuple(map(tuple.__new__, repeat(row), rows)),
        core_schema.list_schema(core_schema.tuple_schema(list(columns.values()))),
    )
    return core_schema.json_or_python_schema(
        json_schema=from_objects,
        python_schema=core_schema.union_schema([from_tuples, from_objects], mode="left_to_right"),
        serialization=core_schema.plain_serializer_function_ser_schema(
            lambda rows: [each._asdict() for each in rows], return_schema=objects
        ),
    )


# For use as `Annotated[tuple[SomeNamedTuple, ...], ROWS]`.
ROWS = GetPydanticSchema(_schema)
