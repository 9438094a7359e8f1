"""The manual's page of settings, from their descriptions in the code."""

from typing import get_args, get_origin

from pydantic import BaseModel
from pydantic_core import to_json

from jmafeed.settings import Settings
from schemas.pages.markdown import code, page, table

INTRODUCTION = """\
Settings come from a TOML file, named by `--config` or `JMAFEED_CONFIG`, and from the environment,
which outranks the file. The variable for `atom.interval` is `JMAFEED_ATOM__INTERVAL`; a list or a
table in a variable is written as JSON, and the experiment's lists also take commas. An unknown key
in the file is an error that names the nearest known one.
[`schemas/settings.json`](../../schemas/settings.json) is a JSON Schema with which an editor can
check the file.

```toml
database_url = "postgresql://jmafeed@db1.example.org,db2.example.org/jmafeed"

[http]
listen = "127.0.0.1:9747"
```
"""


def leaves(model=Settings, prefix=""):
    """Each dotted key with its field."""
    for name, field in model.model_fields.items():
        named = get_origin(field.annotation) is dict
        inner = get_args(field.annotation)[1] if named else field.annotation
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            yield from leaves(inner, f"{prefix}{name}.{'<name>.' * named}")
        else:
            yield prefix + name, field


def _default(field):
    if field.is_required():
        return "required"
    if field.default_factory or field.default in (None, ()):
        return ""
    return f"`{to_json(field.default).decode().replace(',', ', ')}`"


def settings_page():
    fields = sorted(leaves(), key=lambda leaf: leaf[0].rpartition(".")[0])
    rows = ((code(key), _default(field), field.description) for key, field in fields)
    return page(
        "Settings",
        "the settings' descriptions",
        INTRODUCTION,
        table(("Key", "Default", "Meaning"), rows),
    )
