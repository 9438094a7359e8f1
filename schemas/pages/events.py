"""The page of events, from the models of their data."""

from jmafeed.catalog.event_types import CONTENT_BY_TYPE, Event
from schemas.pages.fields import field_table
from schemas.pages.markdown import docstring, page

INTRODUCTION = """\
[The event log](../concepts/event-log.md) says when each type of event is emitted, and
[`schemas/event.json`](../../schemas/event.json) has the same fields as a JSON Schema. Types are
written as in Python. In JSON, `None` is `null` and a `datetime` is ISO 8601 text.

The first table is the envelope of every event. The others are its `data`, by `type`.
"""

# The view whose columns describe the fields that an event does not describe itself.
_VIEWS = {
    "earthquake.created": "earthquakes",
    "early_warning.reported": "predicted_intensities",
    "catalog.imported": "bulletins",
    "forecast.issued": "forecasts",
    "evaluation.completed": "evaluations",
    "outlook.issued": "outlooks",
}


def events_page(column_meanings):
    blocks = ["## The envelope", docstring(Event), field_table(Event)]
    for model in dict.fromkeys(CONTENT_BY_TYPE.values()):
        types = [type for type, content in CONTENT_BY_TYPE.items() if content is model]
        fields = field_table(model, columns=column_meanings.get(_VIEWS.get(types[0])))
        blocks += [f"## {', '.join(types)}", docstring(model), fields]
    return page("Events", "the models of the events", INTRODUCTION, *blocks)
