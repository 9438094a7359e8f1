"""The JSON Schema of an event: the CloudEvents envelope, with `data` by `type`."""

import json

from pydantic.json_schema import models_json_schema

from jmafeed.catalog.event_types import CONTENT_BY_TYPE, Event


def event_schema():
    contents = [(model, "serialization") for model in dict.fromkeys(CONTENT_BY_TYPE.values())]
    references, definitions = models_json_schema(contents)
    by_type = [
        {
            "if": {"properties": {"type": {"const": type}}},
            "then": {"properties": {"data": references[model, "serialization"]}},
        }
        for type, model in CONTENT_BY_TYPE.items()
    ]
    schema = Event.model_json_schema(mode="serialization") | {"allOf": by_type} | definitions
    # Generated clients use the published name, which in Python belongs to the report.
    return json.loads(json.dumps(schema).replace("RealtimeIntensityData", "RealtimeIntensity"))
