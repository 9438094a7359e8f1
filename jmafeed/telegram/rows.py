"""Lets a model hold thousands of named tuples that are validated fast and are objects in JSON.

Pydantic validates a few long columns in a third of the time that it takes for as many small
models, and a great earthquake's telegram has 4,000 stations and regions.
"""

import inspect
from functools import partial
from typing import Any, get_args, get_type_hints

from pydantic import GetCoreSchemaHandler, GetPydanticSchema
from pydantic_core import core_schema as schemas


def _schema(source: Any, handler: GetCoreSchemaHandler) -> schemas.CoreSchema:
    row = get_args(source)[0]
    hints = get_type_hints(row, include_extras=True)
    fields = {name: handler.generate_schema(hint) for name, hint in hints.items()}
    about = {"title": row.__name__, "description": inspect.getdoc(row)}
    objects = schemas.list_schema(
        schemas.typed_dict_schema(
            {name: schemas.typed_dict_field(field) for name, field in fields.items()},
            metadata={"pydantic_js_updates": about},
        )
    )
    columns = schemas.typed_dict_schema(
        {
            name: schemas.typed_dict_field(
                schemas.list_schema(field), required=name not in row._field_defaults
            )
            for name, field in fields.items()
        },
        extra_behavior="forbid",
    )

    def from_columns(given: dict[str, list[Any]]) -> tuple[Any, ...]:
        absent = [None] * len(given[row._fields[0]])
        rows = zip(*[given.get(name, absent) for name in fields], strict=True)
        return tuple(map(partial(tuple.__new__, row), rows))  # `_make`, at half the cost

    def from_objects(given: list[dict[str, Any]]) -> tuple[Any, ...]:
        return tuple(row(**each) for each in given)

    def to_objects(rows: Any) -> Any:
        if not isinstance(rows, list | tuple):
            return rows
        return [each._asdict() if isinstance(each, row) else each for each in rows]

    by_object = schemas.no_info_after_validator_function(from_objects, objects)
    return schemas.json_or_python_schema(
        json_schema=by_object,
        python_schema=schemas.union_schema(
            [
                schemas.no_info_after_validator_function(from_columns, columns),
                schemas.no_info_before_validator_function(to_objects, by_object),
            ],
            mode="left_to_right",
        ),
        serialization=schemas.plain_serializer_function_ser_schema(
            to_objects, return_schema=objects
        ),
    )


# For `Annotated[tuple[SomeNamedTuple, ...], ROWS]`, where every optional field defaults to None.
# Such a field takes named tuples, objects, or a dict of columns.
ROWS = GetPydanticSchema(_schema)
